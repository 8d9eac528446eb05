import type { Context } from "../../context.ts";
import { noParams, request } from "../../ground/request.ts";

export function benchRequests({ bench }: Context) {
  return {
    /** Ends whatever the bench is doing, and answers once RF is off. */
    "bench.stop": request(noParams, () => bench.stop()),
    /** Goes on after an instrument's fault. */
    "bench.resume": request(noParams, () => bench.resume()),
  };
}
