// Each preset's page gives the figures that the code does.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { budgetOf } from "../model/budget.ts";
import { PRESET_NAMES } from "../presets.ts";
import { presetSheet, sweepSeconds } from "./data-sheet.ts";
import { plannedBench } from "./planned-bench.ts";
import { predict } from "./prediction.ts";
import { describePrediction, predictionTable } from "./wording.ts";

/** Far fewer than a preset's own, for speed. The uncertainties change by a few per cent. */
const POINTS = 15;
const NUMBER = /\d+(?:\.\d+)?/g;

/** A figure of two digits may round the other way. */
function expectNearly(page, line) {
  const numbersIn = (text) => text.match(NUMBER).map(Number);
  const alike = page.split("\n").filter((each) => each.replace(NUMBER, "#") === line.replace(NUMBER, "#"));
  const isNear = (each) => numbersIn(each).every((value, i) => Math.abs(value - numbersIn(line)[i]) <= 0.1 * value);
  expect(alike.some(isNear), `the page should say: ${line}`).toBe(true);
}

test.each(PRESET_NAMES)("the page of %s says what Studies does", (preset) => {
  const page = readFileSync(`docs/benches/${preset}.md`, "utf8");
  const sheet = presetSheet(preset);
  const { sourceLevel, coupling, loss, sensitivity, meterNoise, points } = sheet;
  expect(page).toContain(
    `With ${sourceLevel} dBm, ${coupling} dB of coupling, ${loss} dB of loss, ${sensitivity} mV/mW, ${meterNoise} µV of noise and ${points} points`,
  );
  const [bySlide, byVna] = ["slide", "vna"].map((route) => ({
    ...predict(plannedBench({ ...sheet, route, points: POINTS }, budgetOf()), 20),
    seconds: sweepSeconds(sheet),
  }));
  expect(page).toContain(bySlide.needs);
  expectNearly(page, `> ${describePrediction(bySlide)}`);
  expectNearly(page, `Characterized by a VNA instead, and with no standard: ${describePrediction(byVna)}`);
  for (const row of predictionTable(bySlide).filter(([name]) => /^(0|10|20) dB/.test(name)))
    expectNearly(page, `| ${row.join(" | ")} |`);
});
