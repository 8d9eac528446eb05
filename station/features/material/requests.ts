import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { SAMPLE_NAMES } from "../../../core/materials/samples.ts";
import { noParams, query, request, type Upload } from "../../ground/request.ts";
import { memoryOf } from "../../measuring/computations.ts";
import { storeTrace } from "../../project/overlays.ts";
import { materialShape } from "../../project/schema/material.ts";
import type { Services } from "../services.ts";
import { materialView, permittivityFile, sampleFile } from "./computations.ts";

const fileOf = (name: string, text: string): Upload => ({ name, bytes: new TextEncoder().encode(text) });

export function materialRequests({ project, live, maths }: Pick<Services, "project" | "live" | "maths">) {
  return {
    "material.set": request(materialShape.omit({ kept: true }).partial(), (change) =>
      project.update(({ material, opened }) => {
        Object.assign(material, change);
        // A sample that is described while a file is open is taken to be that file's sample.
        if (opened) material.file = opened.result;
        if (material.limits.some(({ layer }) => layer >= material.layers.length))
          throw new InputError("a limit is on a layer that is not there");
      }),
    ),

    /** The fit of the active trace, together with the sweeps that were kept. */
    "material.view": query(noParams, () => live.onActiveTrace(materialView)),

    /** The same fit's permittivity against frequency, as CSV. */
    "material.csv": query(noParams, () => live.onActiveTrace(permittivityFile)),

    /** Keeps the active trace with the present backing, to be fitted together with later sweeps. */
    "material.keep": request(noParams, async () => {
      const { name, touchstone, uncertainty } = await live.onActiveTrace(memoryOf);
      const file = await storeTrace(project, fileOf("sample.s1p", touchstone), uncertainty);
      await project.update(({ material }) => {
        if (material.kept.some((each) => each.file === file))
          throw new InputError("this sweep has been kept; change the backing, and sweep again");
        material.kept.push({ name: name.slice(-255), file, backing: material.backing });
      });
    }),

    "material.drop": request(z.string().max(1000), (file) =>
      project.update(({ material }) => void (material.kept = material.kept.filter((each) => each.file !== file))),
    ),

    /** Puts a sample on the simulated port, and describes it as a user would. */
    "material.simulate": request(z.enum(SAMPLE_NAMES), async (sample) => {
      const { name, text, description } = await maths.run(sampleFile, [sample], { label: "Working out the sample" });
      const load = await storeTrace(project, fileOf(name, text));
      await project.update(({ simulation, material }) => {
        simulation.load = load;
        const same = JSON.stringify(material.layers) === JSON.stringify(description.layers);
        Object.assign(material, description, same || { limits: [], kept: [] });
      });
      // The last sweep is of another sample. Fitting it with these layers would be wrong, and can take seconds.
      live.last.forget();
    }),
  };
}
