// A plate and a sliding short on lived-in benches, beside a VNA's characterization with three-term correction.
// Also the slotted line, on random lines.
import { calibrate } from "../core/calibration/calibration.ts";
import { variancesAt } from "../core/calibration/measurement.ts";
import { inferFromPower } from "../core/characterization/power/from-power.ts";
import { healthOf } from "../core/diagnosis/health.ts";
import { ignoreWarnings } from "../core/errors.ts";
import { gravest } from "../core/finding.ts";
import { readProbeReadings } from "../core/formats/probe-readings.ts";
import { readSystem, writeSystem } from "../core/formats/system.ts";
import { distance, polar, sub } from "../core/math/complex.ts";
import { mahalanobisSquared } from "../core/math/covariance.ts";
import { seededRandom } from "../core/math/random.ts";
import { mean, rms } from "../core/math/statistics.ts";
import { budgetOf } from "../core/model/budget.ts";
import { fitSlottedLine, patternOf } from "../core/slotted-line/index.ts";
import { chiSquares, errors } from "../testing/forward.ts";
import { DEVICES, livedInBench } from "../testing/lived-in-bench.ts";
import { asCsv, loadAndShort } from "../testing/slotted-line.ts";
import { target } from "./target.ts";

const BENCHES = 60;

function examine(seed, band) {
  const bench = livedInBench({ seed: band === "x" ? seed : 1000 + seed, band });
  const { characterization, frequencies, states } = bench;
  const depths = bench.unevenDepths(8);
  const loads = [bench.standard("short"), ...bench.slide(depths)];
  const devices = DEVICES.map((name) => ({ readings: bench.read(name), truth: bench.truth(name) }));
  const three = ["short", "match", "shim"].map((kind) => bench.standard(kind));
  const { system, lengths, findings } = inferFromPower(loads, characterization, ignoreWarnings);
  const own = { ...characterization, system: readSystem(writeSystem(system), ignoreWarnings) };
  const sweepsWith = (input, some = devices) => {
    const calibration = calibrate(input, { frequencies, states, unit: "V" }, ignoreWarnings);
    return some.map(({ readings, truth }) => ({ got: calibration.measure(readings), truth }));
  };
  // The VNA's route measures its devices straight after its own standards too.
  const later = DEVICES.map((name) => ({ readings: bench.read(name), truth: bench.truth(name) }));
  return {
    level: gravest(findings),
    depthErrors: depths.map((depth, i) => lengths[i + 1] / bench.metres - depth),
    routes: {
      "plate and slide": sweepsWith({ characterization: own, standards: [] }),
      "the same, with its plate as a standard": sweepsWith({ characterization: own, standards: [loads[0]] }),
      "the same, then fit to three standards": sweepsWith({ characterization: own, standards: three }, later),
      "VNA, then three-term": sweepsWith({ characterization, standards: three, mode: "three-term" }, later),
    },
  };
}

function accuracy(band) {
  const results = Array.from({ length: BENCHES }, (_, index) => examine(index + 1, band));
  const rows = Object.keys(results[0].routes).map((route) => {
    const sweeps = results.flatMap(({ routes }) => routes[route]);
    const squares = sweeps.flatMap(({ got, truth }) => chiSquares(got, truth));
    const figures = {
      error: rms(sweeps.flatMap(({ got, truth }) => errors(got, truth))),
      stated: Math.sqrt(
        3 * mean(sweeps.map(({ got }) => mean(got.covariance.map((each, i) => (i % 3 === 1 ? 0 : each))))),
      ),
      coverage: mean(squares.map((each) => Number(each <= 5.991))),
      farOff: mean(squares.map((each) => Number(each > 25))),
      alarms: mean(sweeps.map(({ got }) => Number(healthOf(got).level !== "pass"))),
    };
    return [
      route,
      Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, Number(value.toFixed(4))])),
    ];
  });
  const doubted = results.filter(({ level }) => level !== "pass").length;
  console.log(
    `${BENCHES} benches at ${band} band; ${doubted} systems doubted; depths within ${rms(results.flatMap((each) => each.depthErrors)).toFixed(3)} mm rms of WR-90`,
  );
  console.table(Object.fromEntries(rows));
  const shares = results.flatMap(({ routes }) =>
    routes["plate and slide"].flatMap(({ got }) => [10, 50, 90].map((point) => variancesAt(got, point))),
  );
  console.log(
    Object.keys(shares[0])
      .map((source) => `${source} ${Math.sqrt(mean(shares.map((each) => each[source] ?? 0))).toFixed(4)}`)
      .join(", "),
  );
  const { error, coverage } = rows[0][1];
  target(`${band} band: the error`, error, { most: { x: 0.0129, ka: 0.0114 }[band] });
  target(`${band} band: the coverage`, coverage, { least: 0.91, most: 0.99 });
  return Object.fromEntries(rows);
}

/**
 * A plate, a match and a slide, with 16 averages and errors of the careful budget's size, which is under half the ordinary
 * one. No budget has a shifter that goes on warming from load to load, so that is drawn only where `isWarming`.
 */
function careful(isWarming) {
  const budget = budgetOf("careful");
  const distances = Array.from({ length: BENCHES / 2 }, (_, index) => {
    const bench = livedInBench({ seed: index + 1, averages: 16, share: 0.45, sizes: isWarming ? {} : { creep: 0 } });
    const loads = [bench.standard("short"), bench.standard("match"), ...bench.slide(bench.unevenDepths(8))];
    const { system } = inferFromPower(loads, { ...bench.characterization, budget }, ignoreWarnings);
    const input = { characterization: { ...bench.characterization, system }, standards: [], budget };
    const calibration = calibrate(input, loads[0].readings, ignoreWarnings);
    return DEVICES.flatMap((name) => errors(calibration.measure(bench.read(name)), bench.truth(name)));
  });
  const error = rms(distances.flat());
  console.log(`A careful bench at X band, ${isWarming ? "still warming" : "warmed up"}: ${error.toFixed(4)}`);
  if (!isWarming) target("the careful bench's error", error, { most: 0.005 });
  return error;
}

/** Random loads, probes, sources and wavelengths. A right covariance gives Γ a mean χ² of 2. */
function slottedLines() {
  const random = seededRandom(1);
  const between = (low, high) => low + (high - low) * random.uniform();
  const results = Array.from({ length: BENCHES }, (_, index) => {
    const gamma = polar(between(0, 0.9), between(-3, 3));
    const [susceptance, sourcePhase, wavelength] = [between(-0.25, 0.25), between(-3, 3), between(25, 70)];
    const [load, short] = loadAndShort(gamma, { susceptance, sourcePhase, wavelength, seed: 2 * index + 1 }).map(
      (rows) => patternOf("a pattern", readProbeReadings(asCsv(rows), ignoreWarnings), {}, ignoreWarnings),
    );
    const fit = fitSlottedLine(load, short, ignoreWarnings);
    return {
      error: distance(fit.gamma, gamma),
      chiSquare: mahalanobisSquared(fit.covariance, sub(fit.gamma, gamma)),
      wavelengthError: Math.abs(fit.guideWavelength - wavelength * 1e-3) / fit.wavelengthUncertainty,
    };
  });
  const worst = (name) => Math.max(...results.map((each) => each[name]));
  const [error, chiSquare] = [worst("error"), mean(results.map((each) => each.chiSquare))];
  console.log(`${BENCHES} slotted lines: Γ within ${error.toFixed(4)}, with a mean χ² of ${chiSquare.toFixed(2)}`);
  target("the slotted line's worst error", error, { most: 0.02 });
  target("the slotted line's mean χ²", chiSquare, { least: 0.7, most: 3.5 });
  target("the slotted line's worst wavelength, in standard uncertainties", worst("wavelengthError"), { most: 5 });
  return { error, chiSquare };
}

export function run() {
  return {
    slide: { careful: [false, true].map(careful), x: accuracy("x"), ka: accuracy("ka"), slottedLine: slottedLines() },
  };
}
