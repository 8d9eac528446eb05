import type { ReactElement } from "react";
import { call } from "../link/connection.ts";
import { useKept } from "../link/kept.ts";
import { Button } from "../ui/Button.tsx";
import { Outdated } from "../ui/status.tsx";
import { useWork } from "../ui/work.tsx";
import { Outcome } from "./Outcome.tsx";

export function FromS21(): ReactElement {
  const last = useKept("fromS21");
  const { busy, complaint, start } = useWork();
  return (
    <>
      <p className="muted">
        Connect the coherent VNA&apos;s port 1 to P1 and its port 2 to P3, with the device on P2. The analytic Γ uses
        the phase of S21, and the iterative one only its magnitude.
      </p>
      <Button kind="primary" disabled={busy} onClick={() => start(() => call("methods.fromS21"))}>
        Measure S21
      </Button>
      {complaint}
      <Outdated reason={last?.outdated} />
      {last && !busy && !complaint && <Outcome outcome={last.value} />}
    </>
  );
}
