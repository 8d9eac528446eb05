import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** These mock a module, or count worker threads. All other tests share their loaded modules, and V8's compiled code. */
const ISOLATED = [
  "station/bench/faults.test.ts",
  "station/features/production/production.test.ts",
  "station/features/sweeps/requests.test.ts",
  "station/ground/drive-root.test.ts",
  "station/workers.test.ts",
];

const shared = {
  setupFiles: ["testing/setup.ts"],
  // No test measures speed; this only ends one that hangs.
  testTimeout: 240_000,
  hookTimeout: 240_000,
};

export default defineConfig({
  test: {
    globalSetup: ["testing/bundle-worker.ts"],
    // Tests of instruments mostly wait, so even two cores have room for three.
    maxWorkers: Math.max(3, availableParallelism() >> 1),
    projects: [
      { test: { ...shared, name: "isolated", include: ISOLATED } },
      {
        test: {
          ...shared,
          name: "shared",
          include: ["**/*.test.{ts,tsx}"],
          exclude: [...ISOLATED, "**/node_modules/**"],
          isolate: false,
        },
      },
    ],
  },
});
