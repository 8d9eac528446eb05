import { polar } from "../core/math/complex.ts";
import { rmsError, shim } from "../testing/forward.ts";
import { asCsv, slottedLine } from "../testing/slotted-line.ts";
import { idleProject } from "../testing/idle-project.ts";
import { expect, test } from "./app.ts";

test.use({ simulationSpeed: 10 });

test("a plate and a sliding short take a bare lived-in bench to a verified analyzer", async ({ launch, home }) => {
  // The opening Run draws random numbers until it is stopped, so each connection's error would depend on the moment of
  // Stop. A project that opens on instruments does not run, and leaves the simulated bench at its seed.
  const app = await launch(idleProject(home, { points: 21, kind: "instruments" }));
  const { page } = app;
  await app.show("Instruments");
  await page.getByLabel("Measure with").selectOption("simulated");
  await app.show("Diagnose");
  await page.getByLabel(/lived-in/i).check();
  await app.show("Characterize");
  await page
    .getByRole("navigation", { name: "Steps" })
    .getByRole("button", { name: /Detector/ })
    .click();
  await page.getByRole("button", { name: /^Read steps/ }).click();
  await expect(page.getByRole("navigation", { name: "Steps" })).toContainText("Table");
  await app.press("Next: System");
  await expect(page.getByLabel("Route")).toHaveValue("slide");

  const verdict = page.getByRole("status", { name: "Verdict" });
  await expect(verdict).toContainText(/a flat plate, a match and a sliding short with 2\d mm of travel/);
  await page.getByText("Choose the loads").click();
  await expect(page.getByRole("checkbox", { name: "match" })).toBeChecked();
  await app.screenshot("wizard-slide-plan");
  await page.getByText("Choose the loads").click();
  for (const step of ["match", "plate", "position 1", "position 2"]) await app.press(`Measure ${step}`);
  await expect(page.getByText(/Move it about 3\.2 mm further/).first()).toBeVisible();
  await expect(page.getByRole("button", { name: "Measure position 3" })).toBeEnabled();
  await page.getByLabel("Simulated operator").selectOption("backwards");
  await app.press("Measure position 3");
  await expect(verdict).toContainText("moved backwards");
  await app.screenshot("wizard-slide-mistake");
  await app.press("Measure position 3 again");
  for (const index of [4, 5]) await app.press(`Measure position ${index}`);
  await expect(page.getByRole("button", { name: "Measure position 6" })).toBeEnabled();
  await expect(verdict).toContainText("not yet enough");
  for (const name of ["Readings of position 5", "The accuracy reached"])
    await expect(page.getByRole("img", { name })).toBeVisible();
  await app.expectAccessible();
  await app.screenshot("wizard-slide");
  await app.press("Compute the system from these");
  await expect(verdict).toContainText("is in use");
  await app.press("Measure position 6");
  await expect(page.getByRole("button", { name: "Verify on a new position" })).toBeVisible();
  await expect(page.getByRole("status", { name: "News" })).toHaveAttribute("data-busy", "false");
  await expect(verdict).toContainText("is in use");
  await page.getByText("What the readings showed").click();
  await expect(page.getByRole("table", { name: "Assumed and learned" })).toContainText("Noise of a reading");
  await app.screenshot("wizard-slide-done");

  await app.press("Verify on a new position");
  await expect(verdict).toContainText(/Verified: the slide, at \d\d\.\d\d mm/);
  await app.press("Go to Measure");
  await page.getByLabel("On the port").selectOption("short");
  await app.single();
  const { text, gamma } = await app.exported();
  expect(rmsError(gamma, shim(gamma.frequencies, 0))).toBeLessThan(0.02);
  expect(text).toContain("the system's own uncertainty");
});

test("a slotted line's pasted and opened readings give Γ, and are kept", async ({ launch, home }) => {
  const app = await launch(idleProject(home, { points: 5 }));
  const { page } = app;
  await app.show("Slotted line");
  const pasted = slottedLine(polar(0.45, 1)).map(([position, millivolts]) =>
    `${position.toFixed(2)}\t${millivolts.toFixed(2)}`.replaceAll(".", ","),
  );
  await page.getByLabel("With the load").fill(pasted.join("\n"));
  await expect(page.getByRole("img", { name: "The load" })).toBeVisible();
  await page.getByLabel("With a short").fill("30 1\n31 two");
  await expect(page.getByRole("alert")).toContainText(/short: line 2: "two"/);
  const buffer = Buffer.from(
    asCsv(slottedLine(polar(1, Math.PI), { seed: 2 }).map((row) => row.map((each) => each.toFixed(2)))),
  );
  await app.upload(() => app.press("Open the short's file"), { name: "short.csv", mimeType: "text/csv", buffer });

  const result = page.getByRole("table", { name: "Result" });
  await expect(result.getByRole("row", { name: /^\|Γ\|/ })).toContainText(/0\.4[45]/);
  await expect(result.getByRole("row", { name: /^Phase/ })).toContainText(/5[678]\./);
  // The short stands at 3 mm, and half a guide wavelength is 22 mm.
  await expect(page.getByText(/at (46\.9|47\.0)\d, (68\.9|69\.0)\d mm with the short/)).toBeVisible();
  await app.expectAccessible();
  await app.screenshot("slotted-line");

  await page.getByLabel("The scale grows toward the load").check();
  await page.reload();
  await app.show("Slotted line");
  await expect(result.getByRole("row", { name: /^Phase/ })).toContainText(/−5[678]\./);

  const shorted = slottedLine(polar(1, Math.PI));
  const both = slottedLine(polar(0.25, 1)).map((row, i) =>
    [...row, shorted[i][1]].map((each) => each.toFixed(2)).join("\t"),
  );
  await page.getByLabel("With a short").fill("");
  await page.getByLabel("With the load").fill(["Position (mm)\tLoad (µA)\tShort (µA)", ...both].join("\n"));
  await expect(result.getByRole("row", { name: /^\|Γ\|/ })).toContainText(/0\.2[45]/);
  await app.screenshot("slotted-line-one-table");
});
