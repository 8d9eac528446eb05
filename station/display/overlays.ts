// Memory traces and dropped files. Each is a Touchstone file in the project.
import { InputError, type Warn } from "../../core/errors.ts";
import { readResult } from "../../core/formats/result.ts";
import type { Overlay } from "../../core/traces/scene.ts";
import { parseFile } from "../files/inputs.ts";
import type { Project } from "../project/project.ts";

/** One that cannot be read is left out, with a warning. */
export async function openOverlays(project: Project, warn: Warn): Promise<Overlay[]> {
  const overlays: Overlay[] = [];
  for (const { number, name, file, visible, processed } of project.settings.display.overlays) {
    try {
      const { gamma } = await parseFile(project.path(file), warn, (text, warn) => readResult(text, file, warn));
      overlays.push({ name: `M${number} ${name}`, symbol: `M${number}`, trace: gamma, processed, hidden: !visible });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`M${number} is not shown: ${error.message}`);
    }
  }
  return overlays;
}
