import * as z from "zod";
import { noParams, query, request } from "../../ground/request.ts";
import type { Services } from "../services.ts";
import { measureFromS21 } from "./from-s21.ts";
import { ShimSeries } from "./shims.ts";

export function methodRequests(services: Pick<Services, "project" | "kept" | "bench" | "maths">) {
  const shims = new ShimSeries(services);
  return {
    /** The sweeps so far, joined, and the shim to use next. */
    "methods.shims": query(noParams, () => shims.view()),

    /** Sweeps the device behind a shim of this length, in metres. 0 is the device alone. */
    "methods.sweepBehindShim": request(z.number().min(0).max(1), (length) => shims.sweep(length)),

    "methods.clearShims": request(noParams, () => shims.clear()),

    "methods.fromS21": request(noParams, () => measureFromS21(services)),
  };
}
