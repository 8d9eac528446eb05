import { type ReactElement, useState } from "react";
import type { MethodOutcome } from "../../station/api.ts";
import { call } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { useWork } from "../ui/work.tsx";
import { Outcome } from "./Outcome.tsx";

export function FromS21(): ReactElement {
  const [outcome, setOutcome] = useState<MethodOutcome>();
  const { busy, complaint, start } = useWork();
  const measure = (): void => {
    setOutcome(undefined);
    start(() => call("methods.fromS21").then(setOutcome));
  };
  return (
    <>
      <p className="muted">
        Connect the coherent VNA&apos;s port 1 to P1 and its port 2 to P3, with the device on P2. The analytic Γ uses
        the phase of S21, and the iterative one only its size.
      </p>
      <Button kind="primary" disabled={busy} onClick={measure}>
        Measure S21
      </Button>
      {complaint}
      {outcome && <Outcome outcome={outcome} />}
    </>
  );
}
