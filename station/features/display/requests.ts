import { about, InputError } from "../../../core/errors.ts";
import { readLimitLines } from "../../../core/formats/limit-lines.ts";
import { decodeText } from "../../../core/formats/text.ts";
import { type Display, MOST } from "../../../core/traces/display.ts";
import { noParams, request, upload, type Upload } from "../../ground/request.ts";
import { readUploadedLoad, storeLoadFile } from "../../project/loads.ts";
import { openOverlays, uncertaintyPath } from "../../project/overlays.ts";
import { displayShape } from "../../project/schema/display.ts";
import { hertz as hertzSchema } from "../../project/schema/quantities.ts";
import type { Services } from "../services.ts";
import { extensionOf, memoryOf } from "./computations.ts";

export function displayRequests({ project, live, warn }: Pick<Services, "project" | "live" | "warn">) {
  const set = (change: Partial<Display>): Promise<void> =>
    project.update(({ display }) => void Object.assign(display, change));

  const addOverlay = async (file: Upload, name: string, processed: boolean, uncertainty?: string): Promise<void> => {
    if (project.settings.display.overlays.length >= MOST.overlays) {
      throw new InputError(`there can be at most ${MOST.overlays} memory traces; remove one first`);
    }
    const path = await storeLoadFile(project, file);
    if (uncertainty) await project.writeFile(uncertaintyPath(path), uncertainty);
    await project.update(({ display: { overlays } }) => {
      let number = 1;
      while (overlays.some((overlay) => overlay.number === number)) number++;
      overlays.push({ number, name, file: path, visible: true, processed });
    });
  };

  return {
    "display.set": request(displayShape.omit({ resume: true }).partial(), set),

    "display.overlays": request(noParams, async () => {
      const warnings: string[] = [];
      return { overlays: await openOverlays(project, (message) => warnings.push(message)), warnings };
    }),

    /** Keeps the last whole sweep as a memory trace. */
    "display.memorize": request(noParams, async () => {
      const { sweep, compute } = await live.finished();
      const { touchstone, uncertainty } = await compute(memoryOf);
      const file = { name: "memory.s1p", bytes: new TextEncoder().encode(touchstone) };
      await addOverlay(file, new Date(sweep.takenAt).toTimeString().slice(0, 8), true, uncertainty);
    }),

    "display.addOverlay": request(upload, (file) => {
      readUploadedLoad(file, warn);
      return addOverlay(file, file.name, false);
    }),

    "display.importLimits": request(upload, ({ name, bytes }) =>
      set({ limits: about(name, warn, (warn) => readLimitLines(decodeText(bytes), warn)) }),
    ),

    /** Moves the reference plane to the short that the last sweep measured. */
    "display.fitExtension": request(noParams, async () =>
      set({ extension: await (await live.finished()).compute(extensionOf) }),
    ),

    /** Measures at this one frequency; with null, goes back to the sweep before. */
    "display.singleFrequency": request(hertzSchema.nullable(), (hertz) =>
      project.update(({ sweep, display }) => {
        const { startHz, stopHz, points } = sweep;
        if (hertz === null && !display.resume)
          throw new InputError("there is no earlier sweep to go back to; set Start, Stop and Points");
        Object.assign(sweep, hertz === null ? display.resume : { startHz: hertz, stopHz: hertz, points: 1 });
        display.resume = hertz === null ? null : points > 1 ? { startHz, stopHz, points } : display.resume;
      }),
    ),
  };
}
