import * as z from "zod";
import { noParams, query, upload } from "../../ground/request.ts";
import { slottedLineShape } from "../../project/schema/slotted-line.ts";
import type { Services } from "../services.ts";
import { lineView, patternText } from "./computations.ts";

export function slottedLineRequests({ project, maths }: Pick<Services, "project" | "maths">) {
  const set = (change: Partial<z.output<typeof slottedLineShape>>): Promise<void> =>
    project.updateView(({ slottedLine }) => void Object.assign(slottedLine, change));
  return {
    "slottedLine.set": query(slottedLineShape.partial(), set),

    "slottedLine.open": query(z.strictObject({ as: z.enum(["load", "short"]), file: upload }), async ({ as, file }) =>
      set({ [as]: await maths.run(patternText, [file]) }),
    ),

    "slottedLine.view": query(noParams, () => maths.run(lineView, [])),
  };
}
