// Each preset as a new user meets it: simulated instruments, an empty project, typed addresses, and the wizard.
import { join } from "node:path";
import { readUncertainty } from "../core/formats/uncertainty.ts";
import { mean } from "../core/math/statistics.ts";
import { requireNamedLoad } from "../core/standards/load.ts";
import { realClock } from "../drivers/clock.ts";
import { socketResource } from "../drivers/loopback.ts";
import { serveRig, simulatedRig } from "../drivers/simulation/rig.ts";
import { coverage, rmsError, shim } from "../testing/forward.ts";
import { expect, test } from "./app.ts";

test.use({ simulationSpeed: 10 });

const POINTS = 11;

/** `parts` gives each panel its driver, and the simulated instrument's name where that differs. */
const BENCHES = {
  "w-band": {
    shimMm: 0.7,
    width: 2.54e-3,
    parts: {
      Source: ["scpi-generator"],
      "Shifter control": ["scpi-supply"],
      Detector: ["scpi-dmm"],
      "Reference detector": ["scpi-dmm", "scpi-dmm-reference"],
    },
  },
  "six-port": {
    shimMm: 21,
    width: Infinity,
    parts: {
      Source: ["scpi-generator"],
      "Channel 1": ["scpi-dmm"],
      "Channel 2": ["scpi-dmm", "scpi-dmm-channel2"],
      "Channel 3": ["scpi-dmm", "scpi-dmm-channel3"],
      "Channel 4": ["scpi-dmm", "scpi-dmm-channel4"],
    },
  },
};

/** The defaults wait for slower instruments than these. */
const QUICKER = {
  "scpi-generator": ["Settling time (s)", 0],
  "scpi-supply": ["Settling time (s)", "3 ms"],
  "scpi-dmm": ["Integration (PLC)", 0.2],
};

/** The instruments tune and integrate in no time. The shifter still settles in real time. */
const INSTANT = { now: realClock.now, sleep: async () => {} };

async function newProject(app, home, preset) {
  const { page } = app;
  await page.getByRole("button", { name: /^Project: / }).click();
  await page.getByRole("menuitem", { name: "New…" }).click();
  await page.getByRole("dialog").getByLabel("Bench").selectOption(preset);
  await app.chooseFolder?.(join(home, "projects", preset));
  await app.enter("Name", preset);
  await expect(page.getByRole("button", { name: /^Project: / })).toContainText(preset);
  await app.enter("Points", POINTS);
}

async function typeAddresses(app, parts, resources) {
  const { page } = app;
  await app.show("Instruments");
  await page.getByLabel("Measure with").selectOption("instruments");
  for (const [title, [driver, name = driver]] of Object.entries(parts)) {
    const panel = page.getByRole("region", { name: title, exact: true });
    await panel.getByLabel("Instrument").selectOption(driver);
    await app.enter("Resource", resources[name], panel);
    await panel.getByText("Settings").click();
    await app.enter(...QUICKER[driver], panel);
  }
}

async function followTheWizard(app, preset) {
  const { page } = app;
  const verdict = page.getByRole("status", { name: "Verdict" });
  const shoot = async (name) => {
    await expect(page.locator(".outdated")).toHaveCount(0);
    await app.screenshot(`${preset}-${name}`);
  };
  await expect(verdict).toContainText("mm of travel");
  await app.press("Check the bench");
  await expect(verdict).toContainText("RF reaches every detector");
  await shoot("bench");
  await app.expectAccessible();

  await app.press("Next: Detector");
  await app.enter("Step (dB)", 5);
  await app.press("Read steps 1 to 7");
  await expect(verdict).toContainText("Square law holds");
  await shoot("detector");

  await app.press("Next: System");
  const next = page.getByRole("button", { name: /^(Measure |Verify on a new position)/ });
  for (let label = await next.innerText(); label.startsWith("Measure"); label = await next.innerText()) {
    await next.click();
    await expect(next).not.toHaveText(label);
    await expect(page.getByRole("status", { name: "News" })).toHaveAttribute("data-busy", "false");
  }
  await expect(verdict).toContainText("is in use");
  await shoot("system");

  await app.press("Next: Review");
  await app.press("Measure short");
  await expect(verdict).toContainText("The readings fit short");
  await shoot("review");
  await app.press("Next: Standards");
  await shoot("standards");

  await app.press("Next: Qualify");
  await app.press("Next: Verify");
  const load = page.getByLabel("Known load");
  await load.selectOption(await load.getByRole("option", { name: /^shim/ }).last().innerText());
  await page.getByRole("button", { name: /^Verify with shim/ }).click();
  await expect(verdict).toContainText("Verified: shim");
  await shoot("verify");
  await app.press("Go to Measure");
}

/** The standard uncertainty that Studies expects of a full reflection: before anything is bought, and on this bench. */
async function predictions(app) {
  const { page } = app;
  const shown = page.getByRole("status", { name: "Prediction" });
  await app.show("Studies");
  await app.enter("Points", POINTS);
  await app.enter("Return loss (dB)", 0);
  await expect(shown).toContainText("A return loss of 0 dB");
  const found = [];
  for (const from of ["From data sheets", "This project's"]) {
    await page.getByLabel("Bench", { exact: true }).selectOption(from);
    const last = found.at(-1)?.[1];
    await expect.poll(async () => Number(await shown.getAttribute("data-uncertainty")) || last).not.toBe(last);
    found.push([from, Number(await shown.getAttribute("data-uncertainty"))]);
  }
  return found;
}

for (const [preset, { shimMm, width, parts }] of Object.entries(BENCHES)) {
  test(`${preset}: from a new project to a known load within its predicted uncertainty`, async ({ app, home }) => {
    const { page } = app;
    const rig = simulatedRig(preset, INSTANT);
    rig.hardware.load = requireNamedLoad(`shim:${shimMm}mm`);
    const served = await serveRig(rig);
    try {
      await app.stop();
      await newProject(app, home, preset);
      await typeAddresses(app, parts, served.resources);
      if (preset === "w-band") {
        await expect(page.getByText("RF stays off until you type in the highest drive")).toBeVisible();
        await app.enter("Highest drive (dBm)", 13);
      }
      await app.enter("Simulated operator's address", socketResource(served.controlPort));
      await app.show("Characterize");
      await followTheWizard(app, preset);

      await app.single();
      if (preset === "w-band") await expect(page.getByText("Generator at 12.5 GHz to 18.333 GHz")).toBeVisible();
      else await expect.poll(async () => Object.keys(await app.drawn("Channels' circles"))).toContain("Channel 4");
      await app.screenshot(`${preset}-measure`);
      await app.press("More exports");
      const { bytes } = await app.saved(() => page.getByRole("menuitem", { name: "Export Uncertainty" }).click());
      const gamma = readUncertainty(bytes.toString());
      const truth = shim(gamma.frequencies, shimMm * 1e-3, width);
      expect(rmsError(gamma, truth)).toBeLessThan(0.02);
      // Of eleven 95 % regions, three or more miss by chance once in 65 times.
      expect(coverage(gamma, truth)).toBeGreaterThan((POINTS - 3) / POINTS);

      const variances = Array.from(
        gamma.re,
        (_, point) => gamma.covariance[3 * point] + gamma.covariance[3 * point + 2],
      );
      const stated = Math.sqrt(mean(variances));
      for (const [from, predicted] of await predictions(app)) {
        const figures = `stated ${stated.toPrecision(3)}, predicted ${predicted.toPrecision(3)} (${from})`;
        expect(Math.abs(stated / predicted - 1), figures).toBeLessThanOrEqual(1 / 3);
      }
    } finally {
      await served.close();
    }
  });
}
