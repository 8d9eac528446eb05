import type { ReactElement } from "react";
import { SAMPLE_NAMES, SAMPLES } from "../../core/materials/samples.ts";
import {
  MOST_LAYERS,
  parseBacking,
  parsePermittivity,
  parseThickness,
  QUANTITIES,
} from "../../core/materials/stack.ts";
import { SHOWN_AS } from "../../core/materials/wording.ts";
import { writeLength } from "../../core/units.ts";
import type { Params, ProjectSettings } from "../../station/api.ts";
import { call, send, useStation } from "../link/connection.ts";
import { Button, EditButton } from "../ui/Button.tsx";
import { NumberField, OptionalNumberField, SelectField, TextField } from "../ui/fields.tsx";
import { Section } from "../ui/Panel.tsx";
import { limitOn, setLimit } from "./limits.ts";

type Material = ProjectSettings["material"];

const set = (change: Params<"material.set">): Promise<void> => call("material.set", change);

export function SampleForm(): ReactElement {
  const material = useStation(({ project }) => project.settings.material);
  const simulated = useStation(({ project: { settings } }) => settings.bench.kind === "simulated" && !settings.opened);
  return (
    <>
      {simulated && <SimulatedSample />}
      <SelectField
        label="Fixture"
        value={material.fixture}
        choices={[
          { value: "filled", label: "The layers fill the line" },
          { value: "probe", label: "A flanged guide is pressed on them" },
        ]}
        onCommit={(fixture) => set({ fixture })}
      />
      <Plane />
      <Layers material={material} />
      <Backing material={material} />
      {material.layers.length > 0 && <Limits material={material} />}
    </>
  );
}

/** The guide and the reference plane decide the result as much as the layers do. */
function Plane(): ReactElement {
  const { opened, bench, display } = useStation(({ project }) => project.settings);
  const guide = (opened ?? bench).guide;
  return (
    <>
      <div className="pairs">
        <div className="stack guide" title={opened ? "As it was chosen when the file was opened" : "The bench’s"}>
          <span className="muted">Guide</span>
          <span className="ellipsis">{guide === "tem" ? "Coaxial (TEM)" : guide}</span>
        </div>
        <NumberField
          label="Port extension (mm)"
          hint="The length of guide from the port to the first layer. The Measure screen uses the same setting"
          unit={1e-3}
          value={display.extension}
          onCommit={(extension) => call("display.set", { extension })}
        />
      </div>
      {display.fixture && <p className="muted ellipsis">De-embedded: {display.fixture.name}</p>}
    </>
  );
}

function SimulatedSample(): ReactElement {
  const load = useStation(({ project }) => project.settings.simulation.load);
  const present = SAMPLE_NAMES.find((name) => load.includes(`/${SAMPLES[name].title},`));
  return (
    <SelectField
      label="Simulated sample"
      hint="Puts the sample on the simulated port, fills in its layers, and sweeps"
      value={present ?? "none"}
      choices={[
        { value: "none", label: "Choose one to try…", disabled: true },
        ...SAMPLE_NAMES.map((value) => ({ value, label: SAMPLES[value].title })),
      ]}
      onCommit={async (name) => {
        if (name !== "none") await call("material.simulate", name);
        if (useStation.getState().measure.sweeping === undefined) await call("measure.single");
      }}
    />
  );
}

function Layers({ material: { layers, limits } }: { material: Material }): ReactElement {
  const change = (at: number, values: Partial<Material["layers"][number]>): Promise<void> =>
    set({ layers: layers.with(at, { ...layers[at], ...values }) });
  const remove = (at: number): Promise<void> =>
    set({
      layers: layers.toSpliced(at, 1),
      limits: limits.flatMap((limit) =>
        limit.layer === at ? [] : { ...limit, layer: limit.layer - Number(limit.layer > at) },
      ),
    });
  return (
    <Section title="Layers, from the port outward">
      {layers.map(({ thickness, permittivity }, at) => (
        <div key={at} className="layer">
          <span className="muted">{at + 1}</span>
          <TextField
            label={`Thickness of layer ${at + 1}`}
            caption="Thickness"
            labelHidden={at > 0}
            hint="3mm, 3±0.05mm, ~3mm for about that, or fit"
            value={thickness}
            onCommit={(text) => change(at, { thickness: /^[~\d.,±+\-\s]+$/.test(text) ? `${text.trim()}mm` : text })}
          />
          <TextField
            label={`Permittivity of layer ${at + 1}`}
            caption="Permittivity"
            labelHidden={at > 0}
            hint="air, 2.6-0.02j, ~2.6 for about that, or fit"
            value={permittivity}
            onCommit={(text) => change(at, { permittivity: text })}
          />
          <EditButton kind="quiet" aria-label={`Remove layer ${at + 1}`} onEdit={() => remove(at)}>
            ✕
          </EditButton>
        </div>
      ))}
      <div className="row">
        <EditButton
          disabled={layers.length >= MOST_LAYERS}
          onEdit={() =>
            set({
              layers: [
                ...layers,
                layers.length > 0
                  ? { thickness: "1mm", permittivity: "air" }
                  : { thickness: "fit", permittivity: "fit" },
              ],
            })
          }
        >
          Add a layer
        </EditButton>
        <span className="muted">Type 3mm, ~3mm for about that, or fit</span>
      </div>
    </Section>
  );
}

function Backing({ material: { backing, kept, layers } }: { material: Material }): ReactElement {
  const { kind, shim } = parseBacking(backing);
  const swept = useStation(
    ({ measure, project }) => measure.last !== undefined || project.settings.opened !== undefined,
  );
  return (
    <Section title="Behind the layers">
      <div className="pairs">
        <SelectField
          label="Backing"
          value={shim > 0 ? "shim" : kind}
          choices={[
            { value: "short", label: "Metal" },
            { value: "shim", label: "A shim, then metal" },
            { value: "match", label: "A matched load" },
            { value: "air", label: "Air" },
          ]}
          onCommit={(value) => set({ backing: value === "shim" ? "shim:5mm" : value })}
        />
        {shim > 0 && (
          <NumberField
            label="Shim (mm)"
            unit={1e-3}
            value={shim}
            onCommit={(length) => set({ backing: `shim:${writeLength(length)}` })}
          />
        )}
      </div>
      {kept.map(({ name, file, backing }, at) => (
        <div key={file} className="row">
          <span className="grow ellipsis">
            Sweep {at + 1}: {name}, {backing}
          </span>
          <Button kind="quiet" aria-label={`Remove sweep ${at + 1}`} onClick={() => send("material.drop", file)}>
            ✕
          </Button>
        </div>
      ))}
      <div className="row">
        <Button
          disabled={!swept || layers.length === 0}
          title="Keeps it for a joint fit. Then change the backing, and sweep the same sample again"
          onClick={() => send("material.keep")}
        >
          Keep this sweep
        </Button>
      </div>
    </Section>
  );
}

function Limits({ material: { layers, limits } }: { material: Material }): ReactElement {
  const rows = layers.flatMap(({ thickness, permittivity }, layer) => {
    const given = { thickness: parseThickness(thickness), ...parsePermittivity(permittivity) };
    return QUANTITIES.map((quantity) => limitOn(limits, { layer, quantity })).filter(
      (limit) => given[limit.quantity].how !== "known" || limits.includes(limit),
    );
  });
  return (
    <Section title="Limits">
      {rows.map((row) => {
        const { heading, unit } = SHOWN_AS[row.quantity];
        const name = layers.length > 1 ? `${row.layer + 1}: ${heading}` : heading;
        return (
          <div key={name} className="bounds">
            <span className="ellipsis">{name}</span>
            {(["min", "max"] as const).map((side) => (
              <OptionalNumberField
                key={side}
                labelHidden
                label={`${side === "min" ? "Minimum" : "Maximum"} ${name}`}
                placeholder={side}
                unit={unit}
                value={row[side]}
                onCommit={(bound) => setLimit(limits, { ...row, [side]: bound })}
              />
            ))}
          </div>
        );
      })}
    </Section>
  );
}
