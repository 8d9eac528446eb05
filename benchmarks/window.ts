// The built window in Chromium, on a station in this process.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { startServer } from "../cli/server.ts";
import { virtualClock } from "../drivers/clock.ts";
import { findChromium } from "../scripts/tools.mjs";
import { openStation } from "../station/station.ts";

/**
 * Without `paced` or a `clock`, the simulator never waits. `traces` is the live trace plus the memory traces. `script`
 * runs in the page before the app.
 */
export async function withWindow(
  { points, traces = 1, paced, clock = paced ? undefined : virtualClock(), args = [], script },
  work,
) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", ...args] });
  const home = (process.env.STANDWAVE_HOME = mkdtempSync(join(tmpdir(), "standwave-bench-")));
  const station = await openStation({ browser: true, simulationClock: clock });
  const server = await startServer(station, 0, "dist/renderer");
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  try {
    await station.call("project.setSweep", { points });
    for (let trace = 1; trace < traces; trace++) {
      await station.call("measure.single");
      await station.call("display.memorize");
    }
    if (script) await page.addInitScript(script);
    await page.goto(server.url);
    await page.locator(".js-plotly-plot").nth(3).waitFor();
    return await work(station, page);
  } finally {
    await browser.close();
    await server.close();
    await station.close();
    rmSync(home, { recursive: true });
  }
}
