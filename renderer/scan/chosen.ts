// Which of the project's scans the screen shows.
import { create } from "zustand";
import type { Upload } from "../../station/api.ts";
import type { ScanSummary } from "../../station/project/scans/scans.ts";
import { call, useStation } from "../link/connection.ts";

const useChoice = create<{ id?: string }>()(() => ({}));

/** Undefined follows the one that is being taken, or else the newest. */
export function chooseScan(id: string | undefined): void {
  useChoice.setState({ id });
}

/** Its `done` rises as pixels reach the disk, so ask for its image with `useFollowing(ask, [id, done])`. */
export function useChosenScan(): ScanSummary | undefined {
  const chosen = useChoice(({ id }) => id);
  return useStation(({ scans: { list, taking } }) => list.find(({ id }) => id === (chosen ?? taking)) ?? list.at(0));
}

export async function openScan(files: Upload[], positionUnit = ""): Promise<void> {
  chooseScan(await call("imaging.open", { files, positionUnit }));
}
