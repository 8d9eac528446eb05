import { type ReactElement, useState } from "react";
import { describeSuggestion } from "../../core/methods/shims.ts";
import { rounded } from "../../core/units.ts";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { useKept } from "../link/kept.ts";
import { Button } from "../ui/Button.tsx";
import { NumberField } from "../ui/fields.tsx";
import { Callout, Outdated } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";
import { useWork } from "../ui/work.tsx";
import { Outcome } from "./Outcome.tsx";

export function Shims(): ReactElement | undefined {
  const series = useKept("shimSweeps");
  const calibration = useStation(({ measure }) => measure.calibration.number);
  const { value: view, problem, stale } = useAnswer(() => call("methods.shims"), [series, calibration]);
  const { busy, complaint, start } = useWork();
  const [typed, setTyped] = useState<number>();
  const change = (work: () => Promise<unknown>): unknown => start(() => work().then(() => setTyped(undefined)));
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
  const { lengths, outdated, suggestion, outcome } = view;
  const swept = `Swept behind ${lengths.map((each) => rounded(each * 1e3, 6)).join(", ")} mm.`;
  if (outdated) {
    return (
      <>
        <p>{swept}</p>
        <Outdated reason={outdated}>Undo that change to go on, or start over.</Outdated>
        {outcome && <Outcome outcome={outcome} />}
        {startOver}
      </>
    );
  }
  if (!suggestion || !outcome) {
    return (
      <>
        <p className="muted">
          If the shifter has too little phase shift, a shim between the port and the device adds more. First connect the
          device alone.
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
        {swept} {describeSuggestion(suggestion)}
      </p>
      <div className="pairs" style={{ alignItems: "end" }}>
        <NumberField label="Shim length (mm)" unit={1e-3} value={length} onCommit={setTyped} />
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
