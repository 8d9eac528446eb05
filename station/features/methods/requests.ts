import { z } from "zod";
import { compareCorrections } from "../../../core/methods/comparison.ts";
import type { Context } from "../../context.ts";
import { openCalibrationInput } from "../../measuring/calibration-input.ts";
import { readUploadedLoad } from "../../project/paths.ts";
import { noParams, request, upload } from "../../ground/request.ts";
import { measureFromS21 } from "./from-s21.ts";
import { ShimSeries } from "./shims.ts";

export function methodRequests(context: Context) {
  const { project, live, events } = context;
  const shims = new ShimSeries(context);
  return {
    /** The sweeps so far, joined, and the shim to use next. */
    "methods.shims": request(noParams, () => shims.view()),

    /** Sweeps the device behind a shim of this length, in metres. 0 is the device alone. */
    "methods.sweepBehindShim": request(z.number().min(0).max(1), (length) => shims.sweep(length)),

    "methods.clearShims": request(noParams, () => shims.clear()),

    "methods.fromS21": request(noParams, () => measureFromS21(context)),

    /** The last whole sweep against a reference, before and after correction. */
    "methods.compare": request(upload, async (file) => {
      const reference = readUploadedLoad(file, events.warn);
      const { channels } = await live.finished();
      return compareCorrections(
        await openCalibrationInput(project, events.warn),
        "the sweep",
        channels[0].readings,
        reference,
        events.warn,
      );
    }),
  };
}
