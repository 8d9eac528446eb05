// Which of the project's scans the screen shows.
import { create } from "zustand";
import type { Upload } from "../../station/api.ts";
import type { ScanSummary } from "../../station/project/scans/scans.ts";
import { call, useStation } from "../link/connection.ts";

const useChoice = create<{ id?: string }>()(() => ({}));

/** With no id, the screen shows the scan that is being taken, or else the newest. */
export function chooseScan(id: string | undefined): void {
  useChoice.setState({ id });
}

/** The scan on the screen. Its `done` rises as pixels reach the disk. */
export function useChosenScan(): ScanSummary | undefined {
  const chosen = useChoice(({ id }) => id);
  return useStation(({ scans: { list, taking } }) => list.find(({ id }) => id === (chosen ?? taking)) ?? list.at(0));
}

export async function openScan(files: Upload[], positionUnit = ""): Promise<void> {
  chooseScan(await call("imaging.open", { files, positionUnit }));
}
