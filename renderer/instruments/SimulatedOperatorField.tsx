import type { ReactElement } from "react";
import { call, useStation } from "../link/connection.ts";
import { TextField } from "../ui/fields.tsx";

/** Shown only where the source is on this computer, as `standwave simulate`'s is. */
export function SimulatedOperatorField(): ReactElement | undefined {
  const { assignments, controlPort } = useStation(({ project }) => project.settings.instruments);
  if (controlPort === undefined && !assignments.source?.resource.includes("127.0.0.1")) return undefined;
  return (
    <TextField
      label="Simulated operator's address"
      hint="The address that standwave simulate prints on its line named hands. The simulator then connects the wizard's loads for you"
      placeholder="As simulate prints it"
      value={controlPort === undefined ? "" : `TCPIP::127.0.0.1::${controlPort}::SOCKET`}
      onCommit={(address) => call("instruments.setSimulatedOperator", address)}
    />
  );
}
