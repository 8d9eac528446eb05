// A long sweep is estimated one sub-band at a time, since a fit holds some 400 bytes for each reading. An evenly thinned
// copy of the sweep and of its standards comes first. It refines the bench and judges it over the whole band, exactly as a
// shorter sweep would. Each sub-band then fits only what belongs to its own points.
import { pickReadings, type Readings, sliceReadings } from "../detector/readings.ts";
import { about, ignoreWarnings, onceEach, type Warn } from "../errors.ts";
import { overwrite, unmeasuredTrace } from "../estimation/graded-trace.ts";
import { Quality } from "../estimation/quality.ts";
import { intervalOf } from "../math/monotone-cubic.ts";
import { evenIndices } from "../math/statistics.ts";
import { sameGrid } from "../network/grid.ts";
import { emptyTrace, type Trace } from "../network/trace.ts";
import { describeBadState, withoutState } from "./bad-state.ts";
import { calibrate, type Calibration, type CalibrationInput, coveredReadings, measureReadings } from "./calibration.ts";
import type { Measurement } from "./measurement.ts";
import type { Standard } from "./standard.ts";

/** A sub-band has at most so many points, and so many readings. */
const SUB_BAND = { points: 5000, readings: 80_000 };
/** A sweep of up to so many sub-bands fits in memory, and is not divided. */
const UNDIVIDED = 5;
/** A standard on another grid keeps so many points beyond each end of a sub-band, for interpolation. */
const MARGIN = 16;

export interface LongMeasurement {
  /** Of a divided sweep, its `errors` and the calibration lie on the thinned grid. */
  measurement: Measurement;
  calibration: Calibration;
  /** The sub-band that holds one of the sweep's points, and that point's index in it. */
  subBandAt(point: number): [Measurement, number];
}

export const undivided = (whole: Omit<LongMeasurement, "subBandAt">): LongMeasurement => ({
  ...whole,
  subBandAt: (point) => [whole.measurement, point],
});

/** As `measureReadings`, in a memory that does not grow with the sweep. `most` is a sub-band's points. */
export function measureInSubBands(
  input: CalibrationInput,
  name: string,
  all: Readings,
  report: Warn,
  most = Math.min(SUB_BAND.points, Math.floor(SUB_BAND.readings / all.states)),
): LongMeasurement {
  const warn = onceEach(report);
  const isLong = ({ frequencies }: Readings): boolean => frequencies.length > UNDIVIDED * most;
  const readings = coveredReadings(input, name, all, warn);
  if (!isLong(readings)) return undivided(measureReadings(input, name, readings, warn));
  const cutLong = (cut: (own: Readings) => Readings): Standard[] =>
    input.standards.map((each) => (isLong(each.readings) ? { ...each, readings: cut(each.readings) } : each));
  const thin = (own: Readings): Readings => pickReadings(own, evenIndices(own.frequencies, most));
  const thinned = measureReadings({ ...input, standards: cutLong(thin) }, name, thin(readings), ignoreWarnings);

  const { frequencies } = readings;
  const length = Math.ceil(frequencies.length / Math.ceil(frequencies.length / most));
  const measureFrom = (first: number): Measurement => {
    const own = withoutState(sliceReadings(readings, first, first + length), thinned.measurement.badState);
    const standards = cutLong((standard) => {
      if (sameGrid(standard.frequencies, frequencies)) return sliceReadings(standard, first, first + length);
      const [low, high] = [0, -1].map((end) => intervalOf(standard.frequencies, own.frequencies.at(end)!));
      return sliceReadings(standard, Math.max(0, low - MARGIN), high + 1 + MARGIN);
    });
    const calibration = calibrate({ ...input, standards, wholeBand: thinned.calibration }, own, warn);
    return about(name, warn, () => calibration.measure(own));
  };

  const measurement: Measurement = {
    ...thinned.measurement,
    ...unmeasuredTrace(frequencies),
    level: new Float64Array(frequencies.length),
    levelSensitivity: emptyTrace(frequencies),
    seen: emptyTrace(frequencies),
  };
  for (let first = 0; first < frequencies.length; first += length) join(measurement, first, measureFrom(first));
  if (measurement.fault) measurement.quality.fill(Quality["bench-fault"]);
  return {
    measurement,
    calibration: thinned.calibration,
    subBandAt: (point) => [{ ...measureFrom(point - (point % length)), fault: measurement.fault }, point % length],
  };
}

/** Copies a sub-band into the whole sweep. A fault in any sub-band is the whole sweep's. */
function join(whole: Measurement, first: number, part: Measurement): void {
  const copy = (into: Trace, { re, im }: Trace): void => {
    into.re.set(re, first);
    into.im.set(im, first);
  };
  overwrite(whole, first, part);
  whole.level.set(part.level, first);
  copy(whole.levelSensitivity, part.levelSensitivity);
  copy(whole.seen, part.seen);
  whole.fault ??= part.fault;
  whole.responded &&= part.responded;
  if (part.badState !== undefined) whole.notes = [...new Set([...whole.notes, describeBadState(part.badState)])];
}
