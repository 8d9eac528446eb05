import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["**/*.test.{ts,tsx}"],
    globalSetup: ["testing/bundle-worker.ts"],
    setupFiles: ["testing/setup.ts"],
    // No test measures speed; this only ends one that hangs.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
