// Memory traces and dropped files. Each is a Touchstone file in the project.
import { InputError, type Warn } from "../../core/errors.ts";
import { readResult } from "../../core/formats/result.ts";
import { readUncertainty } from "../../core/formats/uncertainty.ts";
import { sameGrid } from "../../core/network/grid.ts";
import type { Overlay } from "../../core/traces/scene.ts";
import { isFile } from "../ground/disk.ts";
import { parseFile } from "../ground/inputs.ts";
import type { StoredProject } from "./stored.ts";

/** Where a memory trace keeps its uncertainty. */
export const uncertaintyPath = (file: string): string => `${file.replace(/\.s1p$/i, "")}.uncertainty.csv`;

/** One that cannot be read is left out, with a warning. */
export async function openOverlays(project: StoredProject, warn: Warn): Promise<Overlay[]> {
  const overlays: Overlay[] = [];
  for (const { number, name, file, visible, processed } of project.settings.display.overlays) {
    try {
      const { gamma } = await parseFile(project.path(file), warn, (text, warn) => readResult(text, file, warn));
      const beside = project.path(uncertaintyPath(file));
      const stated = (await isFile(beside)) ? await parseFile(beside, warn, readUncertainty) : undefined;
      const covariance = stated && sameGrid(stated.frequencies, gamma.frequencies) ? stated.covariance : undefined;
      overlays.push({
        name: `M${number} ${name}`,
        symbol: `M${number}`,
        trace: { ...gamma, covariance },
        processed,
        hidden: !visible,
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`M${number} is not shown: ${error.message}`);
    }
  }
  return overlays;
}
