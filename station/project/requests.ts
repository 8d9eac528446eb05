import type { Context } from "../context.ts";
import { request } from "../request.ts";
import { sweepShape } from "./settings.ts";

export function projectRequests({ project }: Context) {
  return {
    "project.setSweep": request(sweepShape.partial(), (change) =>
      project.update(({ sweep }) => void Object.assign(sweep, change)),
    ),
  };
}
