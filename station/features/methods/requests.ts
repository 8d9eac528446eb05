import { z } from "zod";
import { noParams, query, request, upload } from "../../ground/request.ts";
import type { Services } from "../services.ts";
import { measureFromS21 } from "./from-s21.ts";
import { compareWith } from "./computations.ts";
import { ShimSeries } from "./shims.ts";

export function methodRequests(services: Pick<Services, "project" | "bench" | "live" | "maths">) {
  const { live, maths } = services;
  const shims = new ShimSeries(services);
  return {
    /** The sweeps so far, joined, and the shim to use next. */
    "methods.shims": query(noParams, () => shims.view()),

    /** Sweeps the device behind a shim of this length, in metres. 0 is the device alone. */
    "methods.sweepBehindShim": request(z.number().min(0).max(1), (length) => shims.sweep(length)),

    "methods.clearShims": request(noParams, () => shims.clear()),

    "methods.fromS21": request(noParams, () => measureFromS21(services)),

    /** The last whole sweep against a reference, before and after correction. */
    "methods.compare": query(upload, async (file) => {
      const [{ readings }] = (await live.finished()).sweep.channels;
      return maths.run(compareWith, [readings, file], { label: "Comparing" });
    }),
  };
}
