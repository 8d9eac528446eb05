import { writeTrace } from "../core/formats/result.ts";
import { writeSystem } from "../core/formats/system.ts";
import { add, complex, mul } from "../core/math/complex.ts";
import { traceOf, valueAt } from "../core/network/trace.ts";
import { workbookOf, zipOf } from "../testing/archives.ts";
import { TRACE_FORMS } from "../testing/file-forms.ts";
import { makeReadings, makeSystem, shim, spiral, worstError, X_BAND } from "../testing/forward.ts";
import { expect, test } from "./app.ts";

const frequencies = X_BAND(41);
const truth = spiral(frequencies, 0.25, 1.2);

test("dropped files are previewed, corrected, shown and reported, with no instrument", async ({ app }) => {
  const { page } = app;
  await app.stop();
  const system = makeSystem({ frequencies, states: 7 });
  const biases = ["-1V", "-400mV", "0V", "0p5V", "900mV", "1.2V", "10V"];
  const { values } = makeReadings(system, truth, { noise: 2e-4 });
  const rows = Array.from(frequencies, (hertz, point) => [
    hertz / 1e9,
    30,
    ...values.subarray(7 * point, 7 * point + 7).map((volts) => volts * 1e3),
  ]);
  rows[3][4] = "OVLD";
  await app.drop({
    "vna.zip": zipOf(Object.fromEntries(writeSystem(system).map(({ text }, state) => [`${biases[state]}.s3p`, text]))),
    "horn.xlsx": workbookOf({ Run: [["Frequency (GHz)", "RBW (kHz)", ...biases], ...rows] }),
    "pna.csv": TRACE_FORMS.Keysight(Array.from(frequencies, (hertz, point) => ({ hertz, ...valueAt(truth, point) }))),
    "limits.csv": "Start (GHz),Stop (GHz),Max (dB)\n8.2,12.4,-6\n",
  });

  const dialog = page.getByRole("dialog", { name: "Open data files" });
  const horn = dialog.getByRole("listitem", { name: "horn.xlsx" });
  await expect(dialog.getByRole("list", { name: "States in their order" })).toHaveText(new RegExp(biases.join(".*")));
  await expect(horn).toContainText("set “Reading unit”");
  await expect(dialog.getByRole("button", { name: "Open", exact: true })).toBeDisabled();
  await app.screenshot("files-unclear");
  await horn.getByLabel("Reading unit").selectOption("mV");
  await expect(horn).toContainText("7 states, 41 points");
  await expect(horn).toContainText(/RBW.*ignored.*state 3/s);
  await app.expectAccessible();
  await app.screenshot("files");
  await app.press("Open");

  const verdict = page.getByRole("status", { name: "Limit test" });
  await expect(verdict).toHaveText(/PASS.*From horn.xlsx/s);
  await expect.poll(() => app.drawnSize()).toBeCloseTo(0.25, 2);
  expect(Object.keys(await app.drawn("Smith chart"))).toContain("M1 pna.csv");
  await page.getByLabel("Format of plot 2").selectOption("distance");
  await app.expectAccessible();
  await app.screenshot("measure-file");
  const { text, gamma } = await app.exported();
  expect(worstError(gamma, truth)).toBeLessThan(0.01);
  expect(text).not.toContain("SIMULATED");

  await page.keyboard.press("Control+P");
  const report = await app.saved(() => page.getByRole("dialog").getByRole("button", { name: /^Save/ }).click());
  expect(report.name).toBe("horn-standwave.html");
  expect(report.bytes.toString()).toMatch(/class="verdict pass".*horn\.xlsx/s);

  await app.press("Correct…");
  await expect(horn).toContainText("Written in mV");
  // Escape takes back the typing, and then goes to the cross: it discards no file.
  const typing = page.getByRole("dialog").locator("input[data-settled]:visible").first();
  await typing.fill("mistyped");
  await typing.press("Escape");
  await expect(typing).not.toHaveValue("mistyped");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("button", { name: "Close", exact: true })).toBeFocused();
  await expect(horn).toBeVisible();
  await page.keyboard.press("Enter");
  await app.single();
  await expect(verdict).not.toContainText("horn.xlsx");
  await expect(page.getByLabel("Start", { exact: true })).toBeVisible();
});

test("files of the same names are kept, standards that disagree are named, and an ambiguous limit is settled", async ({
  app,
}) => {
  const { page } = app;
  const kit = { short: shim(frequencies, 0.001), open: shim(frequencies, 0.01), match: spiral(frequencies, 0.03) };
  const files = (traces, see = (gamma) => gamma) =>
    Object.fromEntries(
      Object.entries(traces).map(([name, trace]) => {
        const seen = traceOf(frequencies, (_, point) => see(valueAt(trace, point)));
        return [`${name}.s1p`, writeTrace(seen, 50, ["Guide: tem"])];
      }),
    );
  await app.drop({
    ...files({ ...kit, horn: truth }, (gamma) => add(complex(0.1, 0.05), mul(complex(0.6, -0.3), gamma))),
    "limits.csv": "Start (GHz),Stop (GHz),Max (dB)\n8.2,12.4,15\n",
  });
  const dialog = page.getByRole("dialog", { name: "Open data files" });
  await expect(dialog).toContainText("three-term");
  await app.drop(files(kit));
  await expect(dialog).toContainText("same names: short.s1p, open.s1p, match.s1p");
  await app.screenshot("files-same-names");
  await app.press("Keep both");
  await expect(dialog).toContainText("The standards disagree");
  await app.screenshot("files-disagree");
  for (const load of Object.keys(kit))
    await app.enter("Load", `set 2/${load}.s1p`, dialog.getByRole("listitem", { name: `${load}.s1p`, exact: true }));
  await expect(dialog).toContainText("error terms from set 2/short.s1p, set 2/open.s1p, set 2/match.s1p)");
  await expect(dialog).not.toContainText("disagree");
  await app.press("Open");

  const verdict = page.getByRole("status", { name: "Limit test" });
  await expect(verdict).toContainText(/CANNOT SAY.*ambiguous/s);
  // The bench was sweeping until now.
  await expect(page.getByRole("group", { name: "Status" })).toContainText("RF off");
  await app.expectAccessible();
  await app.screenshot("measure-ambiguous");
  await app.press("A return loss: Max -15 dB");
  await expect(verdict).toContainText("FAIL");
  expect(worstError((await app.exported()).gamma, truth)).toBeLessThan(1e-4);
});
