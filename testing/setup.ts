import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, vi } from "vitest";

// Properties are seeded and quick. FUZZ_RUNS and FUZZ_SEED make a longer or another run, and FUZZ_SECONDS ends each in time.
fc.configureGlobal({
  seed: Number(process.env.FUZZ_SEED ?? 2013),
  numRuns: Number(process.env.FUZZ_RUNS ?? 100),
  ...(process.env.FUZZ_SECONDS && { interruptAfterTimeLimit: 1000 * Number(process.env.FUZZ_SECONDS) }),
});

// A thread cannot load the TypeScript source, so it gets the bundle that `bundle-worker.ts` made for this run.
vi.mock("node:worker_threads", async (original) => {
  const threads = await original();
  class Worker extends threads.Worker {
    static started = [];
    constructor(script, options) {
      super(String(script).endsWith("/maths.worker.js") ? "./dist/test/maths.worker.js" : script, options);
      Worker.started.push(this);
    }
  }
  return { ...threads, Worker };
});

// No test sees or touches the user's own projects.
const home = mkdtempSync(join(tmpdir(), "standwave-home-"));
process.env.STANDWAVE_HOME = home;
afterAll(() => rmSync(home, { recursive: true, force: true }));
