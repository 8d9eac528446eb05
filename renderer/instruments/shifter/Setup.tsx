// What to put on the port, and which control values to read.
import { type ReactElement, useState } from "react";
import { formatControls, parseControls } from "../../../core/characterization/controls.ts";
import { rounded } from "../../../core/units.ts";
import type { Params, RequestResult } from "../../../station/api.ts";
import { call, useStation } from "../../link/connection.ts";
import { useKept } from "../../link/kept.ts";
import { Button } from "../../ui/Button.tsx";
import { Checkbox, NumberField, TextField } from "../../ui/fields.tsx";
import { Section } from "../../ui/Panel.tsx";
import { useWork } from "../../ui/work.tsx";

export function Setup({ drive }: { drive: RequestResult<"shifter.drive"> }): ReactElement {
  const activity = useStation(({ bench }) => bench.activity);
  const hasOperator = useStation(
    ({ project: { settings } }) =>
      settings.bench.kind === "simulated" || settings.instruments.controlPort !== undefined,
  );
  const explored = useKept("shifter");
  const current = explored?.outdated ? undefined : explored?.value;
  const [typed, setTyped] = useState<Partial<Params<"shifter.explore">>>({});
  const [typedShim, setShim] = useState<number>();
  const { busy, complaint, start } = useWork();
  const { controls, codes } = { ...drive.usual, ...current, ...typed };
  const shims = current?.sweeps.slice(1).map(({ shim }) => rounded(shim * 1e3, 6)) ?? [];
  const shim = typedShim ?? current?.shim;
  const forYou = hasOperator && " The simulator puts it on for you.";
  return (
    <>
      <p>Put a flat plate (a flush short) on the port.{forYou}</p>
      <p className="muted">
        The bench need not be characterized.{" "}
        {drive.byHand
          ? "You will be asked to turn the shifter up through these values without overshooting, and then down through four of them."
          : "The shifter is stepped back and forth to find its settling time, and then swept at frequencies across the band."}
      </p>
      <TextField
        label="Control values to explore"
        hint="Write 0 to 10 in 41, or list them with spaces. They may reach beyond the present states, as far as the shifter may safely go"
        value={formatControls(controls)}
        onCommit={(text) => setTyped({ ...typed, controls: parseControls(text) })}
      />
      <Checkbox
        label="Digital codes, with no values between"
        value={codes || drive.digital}
        disabled={drive.digital}
        onCommit={(codes) => setTyped({ ...typed, codes })}
      />
      <Button kind="primary" disabled={busy} onClick={() => start(() => call("shifter.explore", { controls, codes }))}>
        Explore with the plate
      </Button>
      {busy && (
        <progress
          aria-label="Exploring"
          max={activity?.total || 1}
          value={activity?.total ? activity.done : undefined}
        />
      )}
      {complaint}
      {current && (shim !== undefined || shims.length > 0) && (
        <Section title="Another position of the plate">
          <p className="muted">
            A shim between the port and the plate separates the shifter&apos;s own reflections from the plate&apos;s. A
            narrow band needs one or two.{forYou}
          </p>
          {shim !== undefined && (
            <div className="pairs" style={{ alignItems: "end" }}>
              <NumberField label="Shim length (mm)" unit={1e-3} value={shim} onCommit={setShim} />
              <Button
                disabled={busy}
                onClick={() => start(() => call("shifter.addShim", shim).then(() => setShim(undefined)))}
              >
                Sweep behind it
              </Button>
            </div>
          )}
          {shims.length > 0 && (
            <div className="row">
              <p className="grow">Swept behind {shims.join(", ")} mm.</p>
              <Button disabled={busy} onClick={() => start(() => call("shifter.dropShims"))}>
                Leave out
              </Button>
            </div>
          )}
        </Section>
      )}
    </>
  );
}
