import { defineConfig } from "@playwright/test";
import { findChromium } from "./scripts/tools.mjs";

export default defineConfig({
  testDir: "e2e",
  // No spec measures speed; these only end one that hangs.
  timeout: 240_000,
  expect: { timeout: 45_000 },
  workers: 2,
  reporter: process.env.CI ? "dot" : "list",
  forbidOnly: Boolean(process.env.CI),
  use: {
    actionTimeout: 45_000,
    viewport: { width: 1280, height: 720 },
    colorScheme: "dark",
    launchOptions: {
      executablePath: findChromium(),
      // A page lives for seconds, which is too short to repay V8's top-tier compiler.
      args: ["--disable-gpu", "--font-render-hinting=none", "--js-flags=--no-turbofan"],
    },
  },
  projects: [
    { name: "chromium", testIgnore: "packed.spec.ts", use: { host: "browser" } },
    { name: "electron", testIgnore: ["install.spec.ts", "packed.spec.ts"], use: { host: "electron" } },
    // STANDWAVE_PACKED names the packed app's program.
    ...(process.env.STANDWAVE_PACKED ? [{ name: "packed", testMatch: "packed.spec.ts" }] : []),
  ],
});
