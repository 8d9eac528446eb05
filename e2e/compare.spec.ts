import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { writeTrace } from "../core/formats/result.ts";
import { lineProject } from "../testing/batches.ts";
import { shim, worstError, X_BAND } from "../testing/forward.ts";
import { gammaIn } from "../testing/traces.ts";
import { expect, test } from "./app.ts";

test.use({ simulationSpeed: 10 });

const agreement = (page) => page.getByRole("status", { name: "Agreement" });
const save = async (app, name) => (await app.saved(() => app.press(name))).bytes.toString();

test("a device is compared with a VNA's file, whose plane is found, and all is there after a reload", async ({
  launch,
  home,
}) => {
  const app = await launch(lineProject(home, 21));
  const { page } = app;
  await app.stop();
  await app.show("Compare");
  await expect(page.getByRole("main")).toContainText("No device yet");
  await page.getByLabel("On the port").selectOption("shim");
  await app.single();
  await app.press("Add the active trace");
  await expect(agreement(page)).toContainText("shim:9mm (simulated): AGREES");

  // The VNA's plane lies 3 mm nearer the short.
  const buffer = Buffer.from(writeTrace(shim(X_BAND(201), 6e-3), 50, []));
  await app.upload(() => app.press("Reference…"), { name: "pna.s1p", mimeType: "text/plain", buffer });
  await expect(agreement(page)).toContainText(/CANNOT SAY.*the reference states no uncertainty/);
  await page.getByLabel("VNA's uncertainty").selectOption("residuals");
  for (const [label, value] of Object.entries({ Directivity: 0.01, Tracking: 0.05, Match: 35 }))
    await app.enter(`${label} (dB)`, value);
  await expect(page.getByRole("alert")).toContainText("in dB, and at least 10");
  await app.enter("Directivity (dB)", 40);
  await app.enter("Match (dB)", 35);
  await expect(agreement(page)).toContainText("DISAGREES");
  await app.screenshot("compare-disagrees");
  await page.getByLabel("Find a difference of reference planes").check();
  await expect(agreement(page)).toContainText(": AGREES");

  await page.reload();
  await app.show("Compare");
  const plane = /port extension of 3\.0 ± [\d.]+ mm of WR-90/;
  await expect(page.getByRole("status", { name: "Reference planes" })).toContainText(plane);
  await expect(page.getByLabel("Match (dB)")).toHaveValue("35");
  await app.tab("Differences");
  await expect.poll(async () => Object.keys(await app.drawn("Normalized error")).join()).toContain("plane fitted");
  await app.screenshot("compare");
  await app.expectAccessible();
  await app.tab("Tables");
  await expect(page.getByRole("table", { name: "Agreement" }).getByRole("cell").last()).toHaveText(/^(3\.00|2\.99)\d$/);
  for (const button of ["Save every point…", "Save Agreement as CSV", "Save Errors as CSV"])
    expect(await save(app, button)).toMatch(new RegExp(`SIMULATED.*${plane.source}`));
  await app.screenshot("compare-tables");
});

const COAX = fileURLToPath(new URL("../../shared/measured/coax-40ghz-oneport-calibration/", import.meta.url));

test("a real coaxial calibration gives its published result, which agrees with the maker's values", async ({
  launch,
}) => {
  test.skip(!existsSync(COAX), "the measured data is not beside the project");
  const app = await launch();
  const { page } = app;
  const read = (name) => readFileSync(COAX + name);
  const kit = ["open", "short", "match"];
  const devices = { mismatch: ["0.0013", "0.0032"], offsetshort: ["0.0027", "0.0168"] };
  const names = [
    ...[...kit, ...Object.keys(devices)].map((name) => `raw/${name}.s1p`),
    ...kit.map((name) => `standards/${name}.s1p`),
  ];
  await app.drop(Object.fromEntries(names.map((name) => [name, read(name)])));
  const item = (name) => page.getByRole("listitem", { name: `raw/${name}.s1p`, exact: true });
  for (const load of kit) await app.enter("Load", `standards/${load}.s1p`, item(load));
  await item("offsetshort").getByLabel("Use").selectOption("unused");

  for (const name of Object.keys(devices)) {
    if (name !== "mismatch") {
      await app.show("Measure");
      await app.press("Correct…");
      await item(name).getByLabel("Use").selectOption("device");
    }
    await expect(page.getByRole("status", { name: "What will be done" })).toContainText(
      new RegExp(`Shows raw/${name}.s1p.*from standards/open.s1p, standards/short.s1p, standards/match.s1p\\)\\.$`),
    );
    await app.press("Open");
    await expect(page.getByRole("dialog")).toBeHidden();
    expect(worstError((await app.exported()).gamma, gammaIn(read(`corrected/${name}.s1p`).toString()))).toBeLessThan(
      1e-9,
    );
    await app.show("Compare");
    await app.press("Add the active trace");
    await expect(page.getByLabel("Name", { exact: true })).toHaveValue(name);
    await app.upload(() => app.press("Reference…"), `${COAX}reference/${name}.csv`);
    await expect(agreement(page)).toContainText(`${name}: AGREES`);
    await expect(page.getByRole("tabpanel")).toContainText("the covariance in its file");
    await app.screenshot(`compare-coax-${name}`);
  }

  await app.tab("All devices");
  await app.screenshot("compare-coax-all");
  await app.tab("Tables");
  for (const [name, [median, largest]] of Object.entries(devices))
    await expect(page.getByRole("table", { name: "Agreement" })).toContainText(`${name}AGREES81${median}${largest}`);
  expect(await save(app, "Save every point…")).not.toContain("SIMULATED");
  await app.screenshot("compare-coax-tables");
});
