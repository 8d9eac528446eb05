// The steps of docs/first-measurement.md, by the labels that the page gives in bold.
import { readFileSync } from "node:fs";
import { rmsError, shim } from "../testing/forward.ts";
import { expect, test } from "./app.ts";

const PAGE = readFileSync("docs/first-measurement.md", "utf8");

/** A control's label, which the page must also use. */
function label(text) {
  expect(PAGE).toContain(`**${text}**`);
  return text;
}

test("the first measurement goes as its page says", async ({ app }) => {
  const { page } = app;
  const status = page.getByRole("group", { name: "Status" });
  const exportedError = async () => {
    const { gamma } = await app.exported();
    return rmsError(gamma, shim(gamma.frequencies, 0.009));
  };
  await expect(status).toContainText(/Simulated X band bench.*RF on/);
  await page.getByLabel(label("On the port")).selectOption({ label: label("Shim") });
  await expect.poll(() => app.drawnSize()).toBeCloseTo(1, 1);
  await app.press(label("Stop"));

  const plot = page.getByRole("img", { name: "Magnitude", exact: true }).locator(".nsewdrag");
  const { width, height } = await plot.boundingBox();
  await plot.click({ position: { x: 0.2 * width, y: height / 2 }, force: true });
  await expect(page.getByRole("region", { name: "Standing wave" })).toContainText("at 9.04 GHz");
  label("Export Touchstone");
  expect((await app.exported()).text).toMatch(/^! Bench: Simulated X band[^]*^! Correction: [^]*^! Data: SIMULATED/m);

  await app.show(label("Diagnose"));
  await page.getByRole("checkbox", { name: label("Lived-in") }).check();
  await app.single();
  await app.show("Measure");
  await page.getByText(label("Uncertainty by source")).click();
  await expect(page.getByRole("region", { name: "Uncertainty by source" })).toContainText("Would help most");
  const uncorrected = await exportedError();

  await app.show("Diagnose");
  await expect(page.getByLabel(label("Load on the port"))).toHaveValue("short");
  await app.press(label("Measure standard"));
  await expect(page.getByRole("status", { name: "Verdict" })).toContainText("drifted");
  await app.show("Measure");
  expect(await exportedError()).toBeLessThan(0.5 * uncorrected);

  await app.show("Diagnose");
  await page.getByRole("checkbox", { name: label("Stuck shifter") }).check();
  await app.press(label("Single"));
  await expect(status).toContainText("Shifter stuck");
});
