import Papa from "papaparse";
import { expect, test } from "vitest";
import { collector, constant, makeReadings, makeSystem, X_BAND } from "../../testing/forward.ts";
import { measureReadings } from "../calibration/index.ts";
import { Quality } from "../estimation/quality.ts";
import { studentT } from "../math/student.ts";
import { budgetOf } from "../model/budget.ts";
import { budgetAt, writeBudget } from "./gum-budget.ts";
import { latexText } from "./latex.ts";

const GRID = X_BAND(21);
const system = makeSystem({ frequencies: GRID });
const flangePhase = { size: 2, degrees: 4, date: "2027-01-31", startHz: GRID[0], stopHz: GRID.at(-1) };
const budget = budgetOf({ version: 2, measured: { flangePhase } });
const readings = makeReadings(system, constant(GRID, 0.3, -0.4), { noise: 1e-5 });
const input = { characterization: { system }, standards: [], budget };
const { measurement, calibration } = measureReadings(input, "a.csv", readings, collector());

const written = (form, { device, of = measurement } = {}) =>
  writeBudget(
    {
      ...budgetAt(of, 10, { kit: calibration.kit, device }),
      simulated: true,
      origin: [`Serial number: ${device}`],
    },
    form,
  );
const rowsOf = (text) => Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
const [U, C, PART] = ["Standard uncertainty", "Sensitivity coefficient (per unit)", "Contribution to u(Γ)"];

test("a measured term has its standard uncertainty, type, degrees of freedom and sensitivity", () => {
  const row = rowsOf(written("csv")).find(({ Quantity }) => Quantity === "Connections' phase");
  expect(row).toMatchObject({ Type: "A", [U]: 2, Unit: "°", "Degrees of freedom": 4, "Measured on": "2027-01-31" });
  // A phase change of one degree moves a Γ of 0.5 by 0.5·π/180.
  expect(row[C] / (Math.PI / 360)).toBeCloseTo(1, 1);
  expect(written("tex")).toMatch(
    /Connections' phase & 0 & normal & A & \$2\.0\$\$\^\\circ\$ & \$0\.008\d\$.* & 4 \\\\/,
  );
});

test("the contributions add up to the point's own covariance", () => {
  const rows = rowsOf(written("csv"));
  const end = rows.findIndex(({ Quantity }) => Quantity === "Combined standard uncertainty");
  const [sources, [combined, expanded, re, im]] = [rows.slice(0, end), rows.slice(end)];
  const whole = Math.sqrt(measurement.covariance[30] + measurement.covariance[32]);
  for (const row of sources.filter((row) => row[U] !== null)) expect((row[U] * row[C]) / row[PART]).toBeCloseTo(1, 4);
  expect(Math.hypot(...sources.map((row) => row[PART])) / combined[PART]).toBeCloseTo(1, 4);
  expect(Math.hypot(re[U], im[U]) / whole).toBeCloseTo(1, 4);
  expect(expanded[PART] / whole).toBeCloseTo(1.96, 4);
});

test("few repeats raise the coverage factor to Student's t, and leave the combined uncertainty", () => {
  const few = budgetOf({ turn: 0.5, version: 2, measured: { flangePhase: { ...flangePhase, size: 6 } } });
  const { measurement: of, calibration } = measureReadings({ ...input, budget: few }, "a.csv", readings, collector());
  const rows = rowsOf(writeBudget({ ...budgetAt(of, 10, calibration), simulated: true, origin: [] }, "csv"));
  const [combined, expanded] = ["Combined", "Expanded"].map((word) =>
    rows.find((row) => row.Quantity.startsWith(word)),
  );
  expect(expanded["Coverage factor k"]).toBeCloseTo(studentT(combined["Degrees of freedom"]), 1);
  expect(expanded["Coverage factor k"]).toBeGreaterThan(2.3);
});

test("each assumed term is an input quantity, with its standard uncertainty and sensitivity", () => {
  const rows = rowsOf(written("csv"));
  const drift = rows.find(({ Quantity }) => Quantity === "Phase drift, round trip");
  expect(drift).toMatchObject({ Type: "B", Unit: "°" });
  expect(drift[U]).toBeCloseTo((0.06 * 180) / Math.PI, 3);
  expect(drift[C] / (Math.PI / 360)).toBeCloseTo(1, 1);
});

test("a flagged point says so, and a faulty sweep has no budget", () => {
  const of = { ...measurement, quality: measurement.quality.with(10, Quality.ambiguous) };
  for (const form of ["csv", "tex"]) expect(written(form, { of })).toContain("flagged ambiguous");
  expect(() => written("csv", { of: { ...measurement, fault: {} } })).toThrow(/faulty/);
});

test("a user's words stay text in LaTeX", () => {
  expect(latexText("50% a_b & {c} #1 $ ~^ \\input é 天")).toBe(
    String.raw`50\% a\_b \& \{c\} \#1 \$ \textasciitilde{}\textasciicircum{} \textbackslash{}input \'{e} (U+5929)`,
  );
  const lines = written("tex", { device: "A\r\n\\input{x}" }).split("\n");
  expect(lines.filter((line) => line.includes("\\input"))).toEqual(["% Serial number: A \\input{x}"]);
  expect(lines.slice(1).join("")).toMatch(/^[ -~]*\(simulated\)[ -~]*$/);
});
