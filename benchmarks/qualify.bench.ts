// Qualified budgets on lived-in benches whose flanges are from a quarter to four times the ordinary ones.
import { calibrate } from "../core/calibration/calibration.ts";
import { qualify } from "../core/characterization/index.ts";
import { ignoreWarnings } from "../core/errors.ts";
import { mean, median, rms } from "../core/math/statistics.ts";
import { budgetOf, withMeasured } from "../core/model/budget.ts";
import { DEGREE } from "../core/units.ts";
import { statedOverDrawn } from "../testing/drawn-bench.ts";
import { chiSquares, errors } from "../testing/forward.ts";
import { DEVICES, livedInBench } from "../testing/lived-in-bench.ts";
import { qualifyingSweeps } from "../testing/qualifying.ts";
import { target } from "./target.ts";

const BENCHES = 200;
const TRIALS = 800;
const DEVICE_SIZES = [0.1, 0.9];
const ORDINARY = { flangeStep: 0.0015, flangeLength: 0.15 * DEGREE };
const QUARTERS = ["¼ to ½", "½ to 1", "1 to 2", "2 to 4"];

function examine(index) {
  const factor = 4 ** ((2 * (index + 0.5)) / BENCHES - 1);
  const sizes = Object.fromEntries(Object.entries(ORDINARY).map(([name, size]) => [name, factor * size]));
  const bench = livedInBench({ seed: index + 1, band: index % 4 === 3 ? "ka" : "x", points: 21, sizes });
  const { characterization, frequencies } = bench;
  const { measured, leftOut } = qualify({ characterization }, qualifyingSweeps(bench), "2027-01-01", ignoreWarnings);
  const qualified = withMeasured(budgetOf(), measured);
  const standards = ["short", "match", "shim"].map((kind) => bench.standard(kind));
  const devices = DEVICES.map((name) => ({ readings: bench.read(name), truth: bench.truth(name) }));
  const under = (budget) => {
    const calibration = calibrate({ characterization, standards, budget }, devices[0].readings, ignoreWarnings);
    return devices.flatMap(({ readings, truth }) => {
      const got = calibration.measure(readings);
      const squares = chiSquares(got, truth);
      return errors(got, truth).map((error, at) => ({
        error,
        stated: Math.sqrt(got.covariance[3 * at] + got.covariance[3 * at + 2]),
        covered: Number(squares[at] <= 5.991),
      }));
    });
  };
  // The bench's sizes are those of the band's top, and its step's is the rms of both parts together.
  const rise = rms(frequencies) / frequencies.at(-1);
  const step = (1.04 * rise * sizes.flangeStep) / Math.SQRT2;
  const phase = Math.hypot(2 * rise * sizes.flangeLength, Math.SQRT2 * step);
  return {
    quarter: Math.floor((4 * index) / BENCHES),
    ...{ qualified: under(qualified), assumed: under(budgetOf()), leftOut: leftOut.length },
    ...{ step: qualified.sizes.flangeStep / step, phase: qualified.sizes.flangePhase / phase },
  };
}

function figuresOf(results) {
  const of = (budget) => {
    const column = (name) => results.flatMap((result) => result[budget].map((point) => point[name]));
    const error = rms(column("error"));
    return { error, ratio: rms(column("stated")) / error, coverage: mean(column("covered")) };
  };
  const [step, phase] = ["step", "phase"].map((name) => median(results.map((result) => result[name])));
  return { qualified: of("qualified"), assumed: of("assumed"), step, phase };
}

const percent = (value) => `${(100 * value).toFixed(1)} %`;

export function run() {
  const results = Array.from({ length: BENCHES }, (_, index) => examine(index));
  const quarters = Object.fromEntries(
    QUARTERS.map((name, i) => [name, figuresOf(results.filter(({ quarter }) => quarter === i))]),
  );
  const all = figuresOf(results);
  const row = ({ qualified, assumed, step, phase }) => ({
    error: qualified.error.toFixed(4),
    "stated / error": qualified.ratio.toFixed(2),
    coverage: percent(qualified.coverage),
    "assumed: stated / error": assumed.ratio.toFixed(2),
    "assumed: coverage": percent(assumed.coverage),
    "step / true": step.toFixed(2),
    "phase / true": phase.toFixed(2),
  });
  console.log(`${BENCHES} lived-in benches, by their flanges against the ordinary; fit to three standards`);
  console.table(Object.fromEntries(Object.entries({ ...quarters, all }).map(([name, each]) => [name, row(each)])));
  const falseAlarms = mean(results.map(({ leftOut }) => Number(leftOut > 0)));
  console.log(`A sound connection was named as bad on ${percent(falseAlarms)} of them`);
  target("the coverage", all.qualified.coverage, { least: 0.92, most: 0.98 });
  for (const [name, { qualified }] of Object.entries(quarters))
    target(`${name}: stated over true`, qualified.ratio, { least: 0.75, most: 1.25 });
  target("the share of benches with a false alarm", falseAlarms, { most: 0.05 });

  const monteCarlo = {};
  for (const mode of ["free", "scale", "three-term", "fit"])
    statedOverDrawn(mode, DEVICE_SIZES, TRIALS).forEach(
      (each, i) => (monteCarlo[`${mode}, |Γ| = ${DEVICE_SIZES[i]}`] = each),
    );
  console.log(`The linear propagation over the scatter of ${TRIALS} Monte Carlo trials`);
  console.table(
    Object.fromEntries(
      Object.entries(monteCarlo).map(([name, { radial, tangential }]) => [
        name,
        { radial: radial.toFixed(3), tangential: tangential.toFixed(3) },
      ]),
    ),
  );
  for (const [name, ratios] of Object.entries(monteCarlo))
    for (const [way, ratio] of Object.entries(ratios)) target(`${name}, ${way}`, ratio, { least: 0.9, most: 1.1 });
  return { qualify: { quarters, all, falseAlarms, monteCarlo } };
}
