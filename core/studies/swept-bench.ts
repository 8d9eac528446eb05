// A virtual copy of an existing bench, from its calibration and one of its sweeps.
import { calibrate, type CalibrationInput } from "../calibration/calibration.ts";
import type { CorrectedSweep } from "../calibration/corrections/correction.ts";
import { fitAveraged } from "../calibration/measure.ts";
import type { Linearizer } from "../detector/law.ts";
import type { Readings } from "../detector/readings.ts";
import { ignoreWarnings, InputError } from "../errors.ts";
import { mul, polar } from "../math/complex.ts";
import { seededRandom } from "../math/random.ts";
import { evenIndices, median, rms } from "../math/statistics.ts";
import { termsAt } from "../model/model.ts";
import { modelPower } from "../model/reading.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { DB_PER_LN_POWER } from "../units.ts";
import type { VirtualBench } from "./prediction.ts";

const NEWTON_STEPS = 6;
const MOST_POINTS = 201;

function thinnedReadings(readings: Readings): Readings {
  const { frequencies, states, values, reference, averages } = readings;
  const points = evenIndices(frequencies, MOST_POINTS);
  return {
    ...readings,
    frequencies: Float64Array.from(points, (point) => frequencies[point]),
    values: Float64Array.from(points.flatMap((point) => [...values.subarray(point * states, (point + 1) * states)])),
    ...(reference && { reference: thinnedReadings(reference) }),
    ...(averages && { averages: Uint16Array.from(points, (point) => averages[point]) }),
  };
}

/** `change` is in the readings' noise unit, which for watts is the decibel. */
const moved = ({ unit }: Readings, value: number, change: number): number =>
  unit === "W" ? value * Math.exp(change / DB_PER_LN_POWER) : value + change;

/** The readings that a law turns into these powers, by Newton's method from `start`. */
function readingsOf(wanted: Float64Array, linearize: Linearizer, start: Readings): Readings {
  let readings = start;
  const shifted = (change: (i: number) => number): Readings => ({
    ...readings,
    values: readings.values.map((value, i) => moved(start, value, change(i))),
  });
  // A diode may be of either polarity.
  const first = linearize(start);
  const nudged = linearize(shifted((i) => 1e-4 * Math.abs(first.power[i] * first.weight[i])));
  const signs = nudged.power.map((power, i) => Math.sign(power - first.power[i]));
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const { power, weight, evenInDb } = linearize(readings);
    const gap = (i: number): number => (evenInDb ? power[i] * Math.log(wanted[i] / power[i]) : wanted[i] - power[i]);
    readings = shifted((i) => signs[i] * weight[i] * gap(i));
  }
  return readings;
}

/** One whole sweep, of any load. `noise` is that of its repeats, where it has them. */
export interface SweepTaken {
  readings: Readings;
  noise?: number;
  seconds?: number;
}

/**
 * A sweep's noise depends on its load, so it is split in the proportion that the known loads showed: into additive
 * noise, in the readings' noise unit, and jitter of the round trip's phase, in radians.
 */
function noisesOf({ sweep, errors: { bench } }: CorrectedSweep): { additive: number; phase: number } {
  const { noise = 0, levelNoise = 0, phaseNoise = 0, settingPhase = 0 } = bench.learned ?? {};
  const [additive, phase] = [sweep.signal * Math.hypot(noise, levelNoise), Math.hypot(phaseNoise, settingPhase)];
  if (additive === 0) return { additive: sweep.noise, phase: 0 };
  const scale = sweep.noise / Math.hypot(additive, phase * rms(sweep.residuals.byPhase));
  return { additive: scale * additive, phase: scale * phase };
}

/** The sweep gives the level, the noise, the reference detector's readings and the states that are read. */
export function benchOfSweep(input: CalibrationInput, { seconds, noise, ...taken }: SweepTaken): VirtualBench {
  const readings = thinnedReadings(taken.readings);
  const calibration = calibrate(input, readings, ignoreWarnings);
  const { level, fault } = calibration.measure(readings, { noise, before: { responded: true } });
  const usual = median(level.filter((each) => each > 0));
  const fitted = fault ? undefined : fitAveraged(calibration, readings, { noise });
  const noises = fitted && noisesOf(fitted);
  const gainAt = (i: number): number => fitted?.gains?.[Math.floor(i / readings.states)] ?? 1;
  if (!(noises && usual > 0 && noises.additive >= 0))
    throw new InputError("the last sweep does not show a working bench; see its health on the Diagnose screen");
  const [{ model, linearize }, random] = [calibration.forward, seededRandom(1)];
  const read = (gamma: Trace): Readings => {
    const wanted = readings.values.map((_, i) => {
      const point = Math.floor(i / model.states);
      const jittered = mul(valueAt(gamma, point), polar(1, (noises.phase * random.normal()) / gainAt(i)));
      return (level[point] > 0 ? level[point] : usual) * modelPower(termsAt(model, point, i % model.states), jittered);
    });
    const clean = readingsOf(wanted, linearize, readings);
    return {
      ...clean,
      values: clean.values.map((value, i) => moved(clean, value, (noises.additive * random.normal()) / gainAt(i))),
    };
  };
  return { calibration, read, seconds, warnings: [] };
}
