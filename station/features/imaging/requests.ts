import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { metresIn } from "../../../core/formats/scan/positions.ts";
import { MAP_QUANTITIES, type MapQuantity } from "../../../core/imaging/maps.ts";
import { LIMITS } from "../../../core/limits.ts";
import { query, request, upload } from "../../ground/request.ts";
import type { ReservedThread, Workers } from "../../ground/workers.ts";
import { scanId } from "../../project/scans/record.ts";
import type { StoredProject } from "../../project/stored.ts";
import type { Services } from "../services.ts";
import {
  fittedThickness,
  focused,
  focusedFile,
  mapAt,
  opened,
  scanFile,
  thicknessFile,
  traceAt,
} from "./computations.ts";
import { storedThickness, thicknessPath } from "./thickness.ts";

const SLOW = { focus: "Focusing", thickness: "Mapping the thickness" };
type Slow = keyof typeof SLOW;

const index = z.int().min(0);
const quantity = z.enum(Object.keys(MAP_QUANTITIES) as MapQuantity[]);
const positionUnit = z
  .string()
  .max(30)
  .refine((text) => text === "" || metresIn(text) !== undefined, "give a unit such as mm, or a step such as 2.5mm");

export function imagingRequests({
  project,
  scans,
  maths,
}: Pick<Services, "project" | "scans"> & { maths: Pick<Workers<StoredProject>, "reserve" | "run"> }) {
  /** A worker that keeps the displayed scan in memory, so that a click or another frequency does not read it again. */
  let viewer: ReservedThread<StoredProject> | undefined;
  project.watch([], () => (viewer = undefined));
  const viewing = (): ReservedThread<StoredProject> =>
    viewer && !viewer.isDead() ? viewer : (viewer = maths.reserve());

  const running = new Map<Slow, AbortController>();
  /** The options for a slow computation, which cancels the previous one of its kind. */
  const alone = (kind: Slow) => {
    running.get(kind)?.abort();
    return { label: SLOW[kind], signal: running.set(kind, new AbortController()).get(kind)!.signal };
  };

  function doneOf(id: string): number {
    const done = scans.doneOf(id);
    if (done === undefined) throw new InputError("this scan is not in the project");
    return done;
  }

  return {
    /** Keeps a scan from files in the project, and answers with its id. */
    "imaging.open": request(
      z.strictObject({ files: z.array(upload).min(1).max(LIMITS.scanPixels), positionUnit }),
      async ({ files, positionUnit }) =>
        scans.add(
          await maths.run(opened, [files, { positionUnit: positionUnit || undefined }], { label: "Reading the scan" }),
        ),
    ),

    "imaging.map": query(z.strictObject({ id: scanId, point: index, quantity }), ({ id, point, quantity }) =>
      viewing().run(mapAt, [id, doneOf(id), point, quantity]),
    ),

    "imaging.pixel": query(z.strictObject({ id: scanId, pixel: index }), ({ id, pixel }) =>
      viewing().run(traceAt, [id, doneOf(id), pixel]),
    ),

    "imaging.focus": query(scanId, (id) => maths.run(focused, [id], alone("focus"))),

    "imaging.cancel": query(z.enum(["focus", "thickness"]), (kind) => running.get(kind)?.abort()),

    "imaging.mapThickness": request(scanId, async (id) => {
      const map = await maths.run(fittedThickness, [id], alone("thickness"));
      // This throws if the scan was deleted meanwhile.
      doneOf(id);
      await project.writeFile(thicknessPath(id), JSON.stringify(map));
    }),

    "imaging.thickness": query(scanId, (id) => storedThickness(project, id, doneOf(id))),

    "imaging.saveScan": query(scanId, (id) => maths.run(scanFile, [id], { label: "Saving the scan" })),

    "imaging.saveImage": query(
      z.strictObject({ id: scanId, ending: z.enum(["csv", "npz", "html"]) }),
      ({ id, ending }) => maths.run(focusedFile, [id, ending], { label: "Saving the image" }),
    ),

    "imaging.saveThickness": query(z.strictObject({ id: scanId, ending: z.enum(["csv", "html"]) }), ({ id, ending }) =>
      maths.run(thicknessFile, [id, ending]),
    ),
  };
}
