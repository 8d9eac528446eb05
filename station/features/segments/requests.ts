// Requests that build a segmented sweep. Edits to its table go through `project.setSweep`.
import * as z from "zod";
import { readSegments } from "../../../core/formats/segments.ts";
import { LIMITS } from "../../../core/limits.ts";
import { segmentsFromLimits } from "../../../core/traces/sweep-from-limits.ts";
import { parseFile } from "../../ground/inputs.ts";
import { noParams, request, upload } from "../../ground/request.ts";
import type { Services } from "../services.ts";
import { adaptSweep, type AdaptiveServices } from "./adaptive.ts";

export function segmentRequests(services: AdaptiveServices & Pick<Services, "warn">) {
  const { project, warn } = services;
  return {
    /** A table of segments, or a list of frequencies. */
    "segments.import": request(upload, async (file) => {
      const segments = await parseFile(file, warn, readSegments);
      await project.update(({ sweep }) => void (sweep.segments = segments));
    }),

    /** Keeps the sweep's number of points. In single-frequency mode, it uses the number that the previous sweep had. */
    "segments.fromLimits": request(noParams, () =>
      project.update(({ sweep, display }) => {
        sweep.segments = segmentsFromLimits(display, (sweep.points === 1 && display.resume) || sweep);
      }),
    ),

    /** Sweeps, and adds points where Γ changes quickly, up to this many in all. */
    "segments.adapt": request(z.int().min(1).max(LIMITS.segments), (most) => adaptSweep(services, most)),
  };
}
