import { expect, test } from "vitest";
import { runModel } from "../testing/station-model/model.ts";

test("random, overlapping use gives nobody another sweep's data or a false PASS, and leaves RF off", async () => {
  const counts = await runModel(Number(process.env.FUZZ_SEED ?? 1), 500);
  for (const check of ["data checked", "failing devices checked", "RF off after Stop", "RF off with nobody there"])
    expect(counts[check], check).toBeGreaterThan(0);
});
