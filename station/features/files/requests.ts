// Files in the window, with no bench: a preview of how they are understood, and their result as the active trace.
import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { baseName } from "../../../core/formats/system.ts";
import { LIMITS } from "../../../core/limits.ts";
import { noParams, query, request, upload } from "../../ground/request.ts";
import { readOpened } from "../../project/opened-files.ts";
import { addOverlay, uncertaintyPath } from "../../project/overlays.ts";
import { rawPath, safeFileName } from "../../project/paths.ts";
import { fileChoices } from "../../project/schema/opened.ts";
import type { Services } from "../services.ts";
import { openedTrace, previewFiles, resultOfFiles } from "./computations.ts";

const chosenFiles = z.strictObject({
  files: z.array(upload).min(1).max(LIMITS.archiveFiles),
  choices: fileChoices.prefault({}),
});

export function fileRequests(
  { project, bench, live, maths }: Pick<Services, "project" | "bench" | "live" | "maths">,
  showLastSweep: () => Promise<unknown>,
) {
  return {
    "files.preview": query(chosenFiles, ({ files, choices }) => maths.run(previewFiles, [files, choices])),

    /** Stores the files in the project beside their result. If one of them is the device, this stops the bench. */
    "files.open": request(chosenFiles, async ({ files, choices }) => {
      const { active, memories, limits } = await maths.run(resultOfFiles, [files, choices], {
        label: "Opening the files",
      });
      if (active) {
        await bench.halt();
        const folder = rawPath("files", baseName(active.opened.name).replace(/\.\w*$/, ""));
        const kept = files.map(({ name }, i) => ({ name, path: `${folder}/${i + 1}-${safeFileName(baseName(name))}` }));
        for (const [i, { path }] of kept.entries()) await project.writeFile(path, files[i].bytes);
        const result = `${folder}/result.s1p`;
        await project.writeFile(result, active.touchstone);
        if (active.uncertainty) await project.writeFile(uncertaintyPath(result), active.uncertainty);
        await project.update((settings) => void (settings.opened = { ...active.opened, result, files: kept }));
        live.last.forget();
        live.trace.clear();
      }
      for (const { name, touchstone } of memories)
        await addOverlay(project, { name: "memory.s1p", bytes: new TextEncoder().encode(touchstone) }, baseName(name));
      if (limits) await project.update(({ display }) => void (display.limits = limits));
    }),

    "files.trace": query(noParams, () => (project.settings.opened ? maths.run(openedTrace, []) : undefined)),

    /** The open files and choices, as they were given to `files.open`. */
    "files.opened": query(noParams, async () => {
      const { opened } = project.settings;
      if (!opened) throw new InputError("no file is open");
      return { files: await readOpened(project, opened.files), choices: opened.choices };
    }),

    "files.close": request(noParams, async () => {
      await live.closeFiles();
      await showLastSweep();
    }),
  };
}
