import { type ReactElement, useState } from "react";
import { describeSuggestion } from "../../core/methods/shims.ts";
import { rounded } from "../../core/units.ts";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { NumberField } from "../ui/fields.tsx";
import { Callout } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";
import { useWork } from "../ui/work.tsx";
import { Outcome } from "./Outcome.tsx";

export function Shims(): ReactElement | undefined {
  const settings = useStation(({ project }) => project.settings);
  const basis = JSON.stringify({ ...settings, display: undefined });
  const { value: view, problem, stale, refresh } = useAnswer(() => call("methods.shims"), [basis]);
  const { busy, complaint, start } = useWork();
  const [typed, setTyped] = useState<number>();
  const change = (work: () => Promise<unknown>): unknown =>
    start(() =>
      work()
        .then(() => setTyped(undefined))
        .then(refresh),
    );
  const startOver = (
    <Button disabled={busy} onClick={() => change(() => call("methods.clearShims"))}>
      Start over
    </Button>
  );

  if (problem)
    return (
      <>
        <Callout tone="bad">{sentence(problem)}</Callout>
        {startOver}
      </>
    );
  if (!view) return undefined;
  const { lengths, suggestion, outcome } = view;
  if (!suggestion || !outcome) {
    return (
      <>
        <p className="muted">
          Where the shifter turns the wave too little, a shim between the port and the device turns it further. First
          connect the device alone.
        </p>
        <Button kind="primary" disabled={busy} onClick={() => change(() => call("methods.sweepBehindShim", 0))}>
          Sweep the device alone
        </Button>
        {complaint}
      </>
    );
  }
  const length = typed ?? suggestion.length;
  return (
    <>
      <p>
        Swept behind {lengths.map((each) => rounded(each * 1e3, 6)).join(", ")} mm. {describeSuggestion(suggestion)}
      </p>
      <div className="pairs" style={{ alignItems: "end" }}>
        <NumberField label="Shim put in (mm)" unit={1e-3} value={length} onCommit={setTyped} />
        <Button kind="primary" disabled={busy} onClick={() => change(() => call("methods.sweepBehindShim", length))}>
          Sweep behind it
        </Button>
      </div>
      {complaint}
      {!stale && <Outcome outcome={outcome} />}
      {startOver}
    </>
  );
}
