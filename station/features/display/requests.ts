import { z } from "zod";
import { about, InputError } from "../../../core/errors.ts";
import { readLimitLines } from "../../../core/formats/limit-lines.ts";
import { writeResult } from "../../../core/formats/result.ts";
import { decodeText } from "../../../core/formats/text.ts";
import { writeUncertainty } from "../../../core/formats/uncertainty.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { type Display, MOST } from "../../../core/traces/display.ts";
import { fitExtension } from "../../../core/traces/extension.ts";
import type { Context } from "../../context.ts";
import { resultOf } from "../../measuring/result.ts";
import { readUploadedLoad, storeLoadFile } from "../../project/paths.ts";
import { noParams, request, upload, type Upload } from "../../ground/request.ts";
import { openOverlays, uncertaintyPath } from "../../project/overlays.ts";
import { displayShape } from "../../project/schema/display.ts";

export function displayRequests({ project, live, events }: Context) {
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

    "display.overlays": request(noParams, () => openOverlays(project, events.warn)),

    /** Keeps the last whole sweep as a memory trace. */
    "display.memorize": request(noParams, async () => {
      const finished = await live.finished();
      const result = resultOf(finished);
      const bytes = new TextEncoder().encode(writeResult(result));
      await addOverlay(
        { name: "memory.s1p", bytes },
        new Date(finished.takenAt).toTimeString().slice(0, 8),
        true,
        writeUncertainty(result.gamma),
      );
    }),

    "display.addOverlay": request(upload, (file) => {
      readUploadedLoad(file, events.warn);
      return addOverlay(file, file.name, false);
    }),

    "display.importLimits": request(upload, ({ name, bytes }) =>
      set({ limits: about(name, events.warn, (warn) => readLimitLines(decodeText(bytes), warn)) }),
    ),

    /** Moves the reference plane to the short that the last sweep measured. */
    "display.fitExtension": request(noParams, async () => {
      const { measurement } = await live.finished();
      await set({ extension: Number(fitExtension(measurement, parseGuide(project.settings.bench.guide)).toFixed(6)) });
    }),

    /** Measures at this one frequency; with null, goes back to the sweep before. */
    "display.singleFrequency": request(z.number().positive().nullable(), (hertz) =>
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
