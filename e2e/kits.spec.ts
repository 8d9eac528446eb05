// A kit is typed in from its sheet, kept, and used to correct a trace; another calibrates the bench.
import { readFileSync } from "node:fs";
import { expect, test } from "./app.ts";

test("a kit is defined from its sheet, kept and used, and its revision goes into the result", async ({ app }) => {
  const { page } = app;
  const dialog = (name) => page.getByRole("dialog", { name, exact: true });
  const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
  const [kit, editor, load] = ["Kit", "New kit", "Define a load"].map(dialog);
  await app.stop();
  await app.show("Characterize");
  await page
    .getByRole("button", { name: /\bStandards\b/ })
    .first()
    .click();
  await app.press("Edit the kit…");
  await app.press("New kit…");
  await app.enter("Kit's name", "ZV-Z135");
  await press(editor, "Define a new one");

  // R&S's numbers, taken for Keysight's.
  await load.getByLabel("Data sheet's units").selectOption("keysight");
  await app.enter("C0 (fF)", 60);
  await app.enter("C1 (1e-27 F/Hz)", -1.2);
  await expect(load).toContainText("the sheet is in R&S's units");
  await load.getByLabel("Data sheet's units").selectOption("rs");
  await app.enter("Offset length (mm)", 4.344);
  await app.enter("Offset loss (dB/√GHz)", 0.0033);
  await expect(load).toContainText("open:units=rs,length=4.344mm,loss=0.0033,C0=60,C1=-1.2");
  await expect
    .poll(async () => (await app.drawn("Capacitance of the definition")).Capacitance?.y.at(-1))
    .toBeCloseTo(60 - 1.2 * 26.5, 3);
  await app.screenshot("kit-sheet");
  await app.expectAccessible();
  await app.press("Use this load");
  await app.enter("Add a load", "match:R=51.5", editor);
  await expect(editor.getByLabel("Name of match")).toBeVisible();
  await app.screenshot("kit-editor");
  await app.press("Save the kit");
  await app.press("Use ZV-Z135 rev 1");
  await expect(kit.getByRole("alert")).toContainText("coaxial");

  const buffer = readFileSync("testing/fixtures/kit-v1.json");
  await app.upload(() => app.press("Import…"), { name: "kit.json", mimeType: "application/json", buffer });
  await app.press("Use WR-90 kit rev 1");
  await expect(kit).toContainText("In this project, from WR-90 kit rev 1");
  await expect(kit.getByLabel("Tolerance of Fixed load")).toHaveAttribute("placeholder", "as its file states");
  await app.screenshot("kits");
  await app.press("Define Fixed load");
  await expect(load.getByRole("img", { name: "Standard uncertainty of the definition" })).toBeVisible();
  await app.screenshot("kit-data-file");
  await page.keyboard.press("Escape");
  await press(kit, "Close");
  await app.screenshot("kit-standards");

  // A perfect reflectometer, whose 50 Ω load is said to be of 51.5 Ω.
  const trace = (re) => `# GHz S RI R 50\n1 ${re} 0.001\n2 ${re} 0.001\n`;
  await app.drop({ "dut.s1p": trace(0), "open.s1p": trace(1), "short.s1p": trace(-1), "match.s1p": trace(0) });
  await press(page.getByRole("listitem", { name: "match.s1p" }), "Define match");
  await load.getByLabel("Kind of load").selectOption("kit");
  await load.getByLabel("Kit", { exact: true }).selectOption("ZV-Z135 rev 1");
  await load.getByLabel("Standard", { exact: true }).selectOption("match");
  await expect(load).toContainText("match:R=51.5");
  await app.screenshot("kit-in-files");
  await app.press("Use this load");
  await expect(page.getByRole("dialog")).toContainText("match of the kit ZV-Z135 rev 1");
  await app.screenshot("kit-files");
  await press(page.getByRole("dialog"), "Open");
  await expect(page.getByRole("dialog")).toBeHidden();
  const { text, gamma } = await app.exported();
  expect(text).toContain("match of the kit ZV-Z135 rev 1");
  expect(gamma.re[0]).toBeCloseTo(1.5 / 101.5, 5);
});
