import { expect, test } from "vitest";
import { writeSheet, writeSheetWithOrigin } from "./csv/write.ts";
import { spreadsheetRows } from "./shown-table.ts";

const column = (...cells) =>
  writeSheet(spreadsheetRows(cells.map((cell) => [cell])))
    .trimEnd()
    .split("\n");

test.each([
  [
    ["Frequency", "10.3 GHz", "−250 MHz"],
    ["Frequency (Hz)", "10300000000", "-250000000"],
  ],
  [
    ["|Γ| (dB)", "−12.50 ±0.20", "–", "−40.1 ±3.0"],
    ["|Γ| (dB),|Γ| ± (dB)", "-12.5,0.20", ",", "-40.1,3.0"],
  ],
  [
    ["VSWR", "1.20 ±0.02", "31 +∞/−9"],
    ["VSWR,VSWR +,VSWR −", "1.20,0.02,0.02", "31,∞,9"],
  ],
  [
    ["Z (Ω)", "48.0 − j3.5"],
    ['Z (Ω),"Z, imaginary part (Ω)"', "48.0,-3.5"],
  ],
  [
    ["Size ± standard uncertainty", "−5.6 ± 0.2 mm", "3.0 ± 0.1°"],
    ['Size,"Size, standard uncertainty","Size, unit"', "-5.6,0.2,mm", "3.0,0.1,°"],
  ],
  [
    ["Phase", "±2.1°", "unknown"],
    ["Phase (°),Phase ± (°)", ",2.1", "unknown,"],
  ],
  [
    ["f₀", "10.30012 GHz ± 0.4 MHz"],
    ["f₀ (Hz),f₀ ± (Hz)", "10300120000,400000"],
  ],
  [
    ["Band", "8.2 to 12.4 GHz"],
    ['Band (Hz),"Band, to (Hz)"', "8200000000,12400000000"],
  ],
  [
    ["Readings", "1 mm to 2 m", "3 layers"],
    ["Readings", "1 mm to 2 m", "3 layers"],
  ],
])("%j becomes numbers under units", (shown, saved) => expect(column(...shown)).toEqual(saved));

test("a user's words stay as they were typed, and none is a formula", () => {
  expect(column("Unit", "0012", "1e5", { verbatim: "9 mm" }, "=1+1", "-2+3", { verbatim: "@A1" })).toEqual([
    "Unit",
    "0012",
    "1e5",
    "9 mm",
    `"'=1+1"`,
    `"'-2+3"`,
    `"'@A1"`,
  ]);
});

test("an empty column is left out, and the origin is the last", () => {
  const rows = spreadsheetRows([
    ["Load", "Move"],
    ["a", ""],
    ["b", ""],
  ]);
  expect(writeSheetWithOrigin(rows, ["One", "Two"])).toBe("Load,Origin\na,One | Two\nb,\n");
  expect(writeSheetWithOrigin(rows, ["Γ"])).toMatch(/^Load/);
  expect(writeSheetWithOrigin([["Γ"], [1]], [])).toMatch(/^\ufeffΓ/);
});
