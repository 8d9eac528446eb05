import { InputError } from "../../../core/errors.ts";
import { plateOf } from "../../../core/standards/kit-load.ts";
import { noParams, query, request } from "../../ground/request.ts";
import { checkedLoad, kitOf } from "../../project/kit.ts";
import { checksShape } from "../../project/schema/checks.ts";
import type { Services } from "../services.ts";
import type { Checker } from "./checker.ts";
import { usesStandards } from "./schedule.ts";

export function checkRequests(
  { project, live, maths, onClose }: Pick<Services, "project" | "live" | "maths" | "onClose">,
  checker: Checker,
  measureStandard: (load: string) => unknown,
) {
  onClose(() => checker.close());

  return {
    "checks.set": request(checksShape.partial(), async (change) => {
      if (change.load) change.load = await maths.run(checkedLoad, [change.load]);
      await project.update(({ checks }) => void Object.assign(checks, change));
    }),

    /** Reads the checks from disk. */
    "checks.open": query(noParams, async () => void (await checker.log())),

    /** Measures the check standard, and marks the units since the check before. */
    "checks.measure": request(noParams, () => checker.check()),

    /** Measures the plate as a standard. A check is then due, and a simulated bench makes it at once. */
    "checks.measurePlate": request(noParams, async () => {
      if (!usesStandards(project.settings))
        throw new InputError("the free correction uses no standard; set Correction to Automatic first");
      live.last.forget();
      await measureStandard(plateOf(kitOf(project.settings)));
      return checker.connectsLoads && project.settings.checks.load !== null ? checker.check() : undefined;
    }),

    "checks.endWarmUp": query(noParams, () => checker.warmUp.end()),
  };
}
