// The app as electron-builder packed it: its archive, its fuses, and the worker inside the archive.
// The fuses shut Node's inspector, by which Playwright drives Electron, so this connects to the window alone.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { chromium, expect, test } from "@playwright/test";

const { STANDWAVE_PACKED: packed } = process.env;

async function debuggingAddress({ stderr }) {
  let said = "";
  for await (const line of createInterface(stderr)) {
    const address = /DevTools listening on (ws:\S+)/.exec(line)?.[1];
    if (address) return address;
    said += `${line}\n`;
  }
  throw new Error(`${packed} ended: ${said}`);
}

test("the packed app starts, and measures the simulated bench's short", async () => {
  const home = mkdtempSync(join(tmpdir(), "standwave-packed-"));
  const app = spawn(packed, ["--remote-debugging-port=0", `--user-data-dir=${join(home, "chromium")}`], {
    env: { ...process.env, STANDWAVE_HOME: home },
  });
  const exited = once(app, "exit");
  try {
    const browser = await chromium.connectOverCDP(await debuggingAddress(app));
    app.stderr.resume();
    const [context] = browser.contexts();
    const page = context.pages().at(0) ?? (await context.waitForEvent("page"));
    await page.getByLabel("On the port").selectOption({ label: "Short" });
    const largestError = () =>
      page
        .getByRole("img", { name: "Smith chart", exact: true })
        .locator("canvas")
        .evaluate(({ figure }) => {
          const { x = [NaN], y = [] } = figure?.data.find(({ name }) => name === "Γ") ?? {};
          return Math.max(...Array.from(x, (re, i) => Math.hypot(re + 1, y[i])));
        });
    await expect.poll(largestError).toBeLessThan(0.1);
    await browser.close();
  } finally {
    app.kill();
    await exited;
  }
});
