import type { Params } from "../../../station/api.ts";
import { call, useStation } from "../../link/connection.ts";
import { chooseScan } from "../chosen.ts";

/** Whether a scan has the bench. */
export const useTaking = (): boolean => useStation(({ scans }) => scans.taking !== undefined);

export function takeScan(name?: string): Promise<string> {
  chooseScan(undefined);
  return call("scan.take", name);
}

export async function scanPanel(panel: Params<"scan.simulate">, name: string): Promise<void> {
  await call("scan.simulate", panel);
  await takeScan(name);
}
