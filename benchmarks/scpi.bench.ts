// The fuzz tests of the SCPI parser and server, for far longer than `npm test` runs them.
import { spawnSync } from "node:child_process";
import { target } from "./target.ts";

const TESTS = ["drivers/scpi", "station/features/remote/fuzz"];

export function run() {
  const env = { FUZZ_RUNS: "10000", FUZZ_SEED: "1", ...process.env };
  const args = ["node_modules/vitest/vitest.mjs", "run", ...TESTS, "--testTimeout=1800000"];
  const failures = spawnSync(process.execPath, args, { env, stdio: "inherit" }).status === 0 ? 0 : 1;
  target("the count of failed fuzz runs", failures, { most: 0 });
  return { scpi: { runs: Number(env.FUZZ_RUNS), seed: Number(env.FUZZ_SEED), failures } };
}
