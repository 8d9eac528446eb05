// Specs are written once, against `launch` or `app`, and run in Chromium through `serve` and under Electron.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { gammaIn } from "../testing/traces.ts";
import { findElectron, hasDisplay } from "../scripts/tools.mjs";
import { launchInBrowser, launchInElectron } from "./hosts.ts";

export { expect };

export const test = base.extend({
  host: ["browser", { option: true }],
  /** Above 1 for a spec that waits for many sweeps. A spec that leaves Run going would only cost more. */
  simulationSpeed: [1, { option: true }],

  /** A scratch folder, which is also where the app keeps its projects. */
  home: [
    async ({ host, simulationSpeed }, use) => {
      process.env.STANDWAVE_SIMULATION_SPEED = String(simulationSpeed);
      const missing = host === "electron" && !(findElectron() && hasDisplay());
      const reason = "Electron's binary or a display is missing";
      if (missing && process.env.STANDWAVE_REQUIRE_ELECTRON) throw new Error(reason);
      base.skip(missing, reason);
      const home = mkdtempSync(join(tmpdir(), "standwave-e2e-"));
      await use(home);
      rmSync(home, { recursive: true, force: true, maxRetries: 3 });
    },
    { auto: true },
  ],

  /** One browser for all of a worker's specs, started on first use, since the specs under Electron need none. */
  chromium: [
    async ({ playwright, launchOptions }, use) => {
      let browser;
      await use(() => (browser ??= playwright.chromium.launch(launchOptions)));
      await (await browser)?.close();
    },
    { scope: "worker" },
  ],

  /** Starts the app, on a project's folder if one is given. Any error in the page fails the test, a CSP violation included. */
  launch: async ({ host, home, chromium, viewport, colorScheme }, use) => {
    const context = host === "browser" && (await (await chromium()).newContext({ viewport, colorScheme }));
    const running = new Set();
    const errors = [];
    const watch = (page) =>
      page
        .on("pageerror", (error) => errors.push(error.stack))
        .on("console", (message) => message.type() === "error" && errors.push(message.text()));

    await use(async (project) => {
      const host = await (context ? launchInBrowser : launchInElectron)({
        context,
        home,
        project,
        watch,
        viewport,
        colorScheme,
      });
      const app = { ...host, ...helpers(host), quit: (signal) => running.delete(app) && host.quit(signal) };
      running.add(app);
      await expect(app.page.getByRole("group", { name: "Status" })).toBeVisible();
      return app;
    });

    for (const app of running) await app.quit();
    if (context) await context.close();
    expect(errors).toEqual([]);
  },

  app: async ({ launch }, use) => use(await launch()),
});

const AXE = readFileSync("node_modules/axe-core/axe.min.js", "utf8");

async function seriousFindings(page, theme) {
  // Loading axe-core costs more than running it, so each page loads it once.
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(AXE);
  // Only the colours differ between the themes.
  const rules = theme === "dark" && { runOnly: ["color-contrast", "link-in-text-block"] };
  const options = { preload: false, resultTypes: ["violations"], selectors: false, ...rules };
  const violations = await page.evaluate(
    async (options) => (await window.axe.run({ exclude: [".js-plotly-plot"] }, options)).violations,
    options,
  );
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${theme} ${id}: ${nodes.map(({ html }) => html.slice(0, 160)).join(" | ")}`);
}

function helpers({ page, saved }) {
  const sweep = (name) =>
    page.getByRole("group", { name: "Sweep", exact: true }).getByRole("button", { name, exact: true });
  const rfOff = () => expect(page.getByRole("group", { name: "Status" })).toContainText("RF off");
  const useTheme = async (colorScheme) => {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
  };

  return {
    /** Opens a screen by its tab, or from the More menu. */
    async show(screen) {
      const screens = page.getByRole("navigation", { name: "Screens" });
      const [tab, more] = [screen, "More screens"].map((name) => screens.getByRole("button", { name, exact: true }));
      // A tab comes and goes with what the project holds.
      await expect(async () => {
        const soon = { timeout: 10_000 };
        if (await tab.isVisible()) return tab.click(soon);
        if ((await more.getAttribute("aria-expanded", soon)) !== "true") await more.click(soon);
        await screens.getByRole("menuitem", { name: new RegExp(`^${screen}`) }).click(soon);
      }).toPass({ timeout: 45_000 });
    },

    tab: (name) => page.getByRole("tab", { name, exact: true }).click(),

    press: (name) => page.getByRole("button", { name, exact: true }).click(),

    async stop() {
      await sweep("Stop").click();
      await expect(sweep("Stop")).toBeDisabled();
      await rfOff();
    },

    /** Takes one whole sweep. It first waits until the window is idle or, with `amidWork`, until it is busy. */
    async single({ amidWork = false } = {}) {
      await expect(page.getByRole("status", { name: "News" })).toHaveAttribute("data-busy", String(amidWork));
      const whole = () =>
        page.getByRole("group", { name: "Sweep", exact: true }).getAttribute("data-sweeps").then(Number);
      const before = await whole();
      await sweep("Single").click();
      await expect.poll(whole).toBeGreaterThan(before);
      await expect(sweep("Stop")).toBeDisabled();
    },

    /** Presses Export Touchstone, and reads the file. */
    async exported() {
      const { bytes } = await saved(() => page.getByRole("button", { name: "Export Touchstone" }).click());
      return { text: bytes.toString(), gamma: gammaIn(bytes.toString()) };
    },

    /** Types into a field and presses Enter. */
    async enter(label, text, within = page) {
      const field = within.getByLabel(label, { exact: true }).and(page.locator("input"));
      // An update that arrives between the selecting and the typing leaves the old text in place.
      await expect(async () => {
        await field.fill(String(text));
        expect(await field.inputValue()).toBe(String(text));
      }).toPass({ timeout: 45_000 });
      await field.press("Enter");
    },

    /** The traces that a chart has drawn, by name. */
    drawn: (label) =>
      page
        .getByRole("img", { name: label, exact: true })
        .locator("canvas")
        .evaluate(({ figure: { data } = { data: [] } }) => {
          const plain = (trace) =>
            Object.entries(trace).map(([key, value]) => [key, ArrayBuffer.isView(value) ? [...value] : value]);
          return Object.fromEntries(data.map((trace) => [trace.name, Object.fromEntries(plain(trace))]));
        }),

    /** The mean magnitude of Γ on the Smith chart, or NaN until every point is there. */
    async drawnSize() {
      const { x, y } = (await this.drawn("Smith chart"))["Γ"] ?? { x: [] };
      return x.reduce((sum, re, i) => sum + Math.hypot(re, y[i]), 0) / x.length;
    },

    /** Chooses files in the dialog that `action` opens: paths, or `{name, mimeType, buffer}`. */
    async upload(action, files) {
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), action()]);
      await chooser.setFiles(files);
    },

    /** Drops files on the window. `files` maps a name to its content. */
    async drop(files) {
      const sent = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
      const dataTransfer = await page.evaluateHandle((sent) => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of sent) transfer.items.add(new File([Uint8Array.from(bytes)], name));
        return transfer;
      }, sent);
      await page.getByRole("main").dispatchEvent("drop", { dataTransfer });
    },

    /** No serious axe finding, and nothing off the edge of the window, in either theme. */
    async expectAccessible() {
      // An outdated plot is dimmed while it is recomputed. That can begin during a check, so the check is retried.
      for (const theme of ["light", "dark"]) {
        await useTheme(theme);
        await expect(async () => {
          await expect(page.locator(".outdated")).toHaveCount(0);
          expect(await seriousFindings(page, theme)).toEqual([]);
        }).toPass({ timeout: 60_000 });
      }
      const overflow = await page.evaluate(() => [
        document.documentElement.scrollWidth - innerWidth,
        document.documentElement.scrollHeight - innerHeight,
      ]);
      expect(overflow).toEqual([0, 0]);
    },

    /** With SCREENSHOTS set to a folder, saves NAME.png there; with SCREENSHOTS_ALL set too, also in both themes and sizes. */
    async screenshot(name) {
      const { SCREENSHOTS: folder, SCREENSHOTS_ALL: all } = process.env;
      if (!folder) return;
      const shoot = async (file) => {
        await page.waitForTimeout(600);
        await page.screenshot({ path: join(folder, `${file}.png`) });
      };
      await shoot(name);
      if (!all) return;
      for (const [width, height] of [
        [1920, 1080],
        [1280, 720],
        [1024, 768],
      ]) {
        await page.setViewportSize({ width, height });
        for (const theme of ["light", "dark"]) await useTheme(theme).then(() => shoot(`${name}-${width}-${theme}`));
      }
    },
  };
}
