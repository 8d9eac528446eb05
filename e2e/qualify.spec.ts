import { idleProject } from "../testing/idle-project.ts";
import { expect, test } from "./app.ts";

test.use({ simulationSpeed: 10 });

test("the guided step measures a bench's budget, and names a loose flange", async ({ launch, home }) => {
  const app = await launch(idleProject(home, { points: 11 }));
  await app.page.setViewportSize({ width: 1024, height: 768 });
  const { page } = app;
  await app.show("Characterize");
  const step = page.getByRole("navigation", { name: "Steps" }).getByRole("button", { name: /Qualify/ });
  const part = (name) => page.getByRole("group", { name: "Parts" }).getByRole("button", { name }).click();
  const verdict = page.getByRole("status", { name: "Verdict" });
  await step.click();
  for (const index of [1, 2]) await app.press(`Measure match ${index}`);
  await expect(verdict).toContainText("Too few repeats");
  await app.screenshot("qualify-begun");
  await app.press("Measure match 3");
  await expect(page.getByRole("button", { name: "Measure match 4" })).toBeEnabled();

  await part(/Plate, reconnected/);
  await page.getByLabel("Simulated operator").selectOption("loose");
  for (const index of [1, 2, 3, 4, 5, 6, 7]) await app.press(`Measure plate ${index}`);
  await expect(page.getByRole("button", { name: "Measure plate 8" })).toBeEnabled();
  await part(/Plate, untouched/);
  await app.press("Measure 4 repeats");
  for (const index of [1, 2]) await app.press(`Measure wait ${index}`);
  await expect(page.getByRole("button", { name: "Measure wait 3" })).toBeEnabled();
  await app.press("Use these values");
  await expect(step).toContainText(/In use, \d{4}-/);
  await expect(verdict).toContainText("The budget has these values");
  await expect(verdict).toContainText("Plate 1 is a bad connection");
  await expect(page.getByRole("table", { name: "Measured terms" })).toContainText("Phase drift per wait");
  await app.expectAccessible();
  await app.screenshot("qualify");

  await app.show("Diagnose");
  await expect(page.getByText(/5 terms measured on/)).toBeVisible();
  await app.press("Edit terms…");
  await expect(page.getByLabel("Step (dB down)")).toBeDisabled();
  await app.screenshot("qualify-budget");

  const buffer = Buffer.from('{ "flangeStep": 44 }');
  await app.upload(() => app.press("Open a budget…"), { name: "budget.json", mimeType: "application/json", buffer });
  await expect(page.getByLabel("Step (dB down)")).toHaveValue("44");
});
