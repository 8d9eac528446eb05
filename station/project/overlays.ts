// Memory traces. Each is a file in the project.
import { InputError, type Warn } from "../../core/errors.ts";
import type { TraceFile } from "../../core/formats/networks/read.ts";
import { readUncertainty } from "../../core/formats/uncertainty.ts";
import { sameGrid } from "../../core/network/grid.ts";
import { MOST } from "../../core/traces/display.ts";
import type { Overlay } from "../../core/traces/scene.ts";
import { isFile } from "../ground/disk.ts";
import { openTrace, parseFile } from "../ground/inputs.ts";
import type { Upload } from "../ground/request.ts";
import { storeLoadFile } from "./loads.ts";
import type { Project } from "./project.ts";
import type { StoredProject } from "./stored.ts";

/** Where a stored trace keeps its uncertainty. */
export const uncertaintyPath = (file: string): string => `${file.replace(/\.s1p$/i, "")}.uncertainty.csv`;

/** Opens a trace of the project, with the covariance from its uncertainty file if it has one. */
export async function openStoredTrace(
  project: StoredProject,
  file: string,
  warn: Warn,
): Promise<TraceFile & { gamma: { covariance?: Float64Array } }> {
  const trace = await openTrace(project.path(file), warn);
  const beside = project.path(uncertaintyPath(file));
  const stated = (await isFile(beside)) ? await parseFile(beside, warn, readUncertainty) : undefined;
  const covariance = stated && sameGrid(stated.frequencies, trace.gamma.frequencies) ? stated.covariance : undefined;
  return { ...trace, gamma: { ...trace.gamma, covariance } };
}

/** Keeps a trace in the project for `openStoredTrace`, and returns its path there. */
export async function storeTrace(project: Project, file: Upload, uncertainty?: string): Promise<string> {
  const path = await storeLoadFile(project, file);
  if (uncertainty) await project.writeFile(uncertaintyPath(path), uncertainty);
  return path;
}

/** A trace that cannot be read is left out, with a warning. */
export async function openOverlays(project: StoredProject, warn: Warn): Promise<Overlay[]> {
  const overlays: Overlay[] = [];
  for (const { number, name, file, visible, processed } of project.settings.display.overlays) {
    try {
      const { gamma: trace } = await openStoredTrace(project, file, warn);
      overlays.push({ name: `M${number} ${name}`, symbol: `M${number}`, trace, processed, hidden: !visible });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`M${number} is not shown: ${error.message}`);
    }
  }
  return overlays;
}

export function requireOverlayRoom({ settings }: StoredProject, count: number): void {
  if (settings.display.overlays.length + count > MOST.overlays)
    throw new InputError(`there can be at most ${MOST.overlays} memory traces; remove one first`);
}

/** With `processed`, the port extension and the gate apply to the memory trace too. */
export async function addOverlay(
  project: Project,
  file: Upload,
  name: string,
  processed = false,
  uncertainty?: string,
): Promise<void> {
  requireOverlayRoom(project, 1);
  const path = await storeTrace(project, file, uncertainty);
  await project.update(({ display: { overlays } }) => {
    let number = 1;
    while (overlays.some((overlay) => overlay.number === number)) number++;
    overlays.push({ number, name: name.slice(-255), file: path, visible: true, processed });
  });
}
