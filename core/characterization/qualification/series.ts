// A qualification's sweeps, sorted by load and by connection, and each measured as a device would be.
import { withoutState } from "../../calibration/bad-state.ts";
import { calibrate, type Calibration, type CalibrationInput } from "../../calibration/calibration.ts";
import type { CorrectedSweep } from "../../calibration/corrections/correction.ts";
import { fitAveraged } from "../../calibration/measure.ts";
import { FEWEST_DEGREES } from "../../calibration/residuals.ts";
import { requireSameReference, type Standard, usableStandard } from "../../calibration/standard.ts";
import { about, ignoreWarnings, InputError, type Warn } from "../../errors.ts";
import { distance } from "../../math/complex.ts";
import { median, sum } from "../../math/statistics.ts";
import { sameGrid } from "../../network/grid.ts";
import { valueAt } from "../../network/trace.ts";
import { loadName } from "../../standards/load.ts";
import type { Taken } from "../jobs.ts";

/** A sweep that was not `connected` anew belongs to the last connection of its load. */
export type QualifyingSweep = Standard & { taken: Taken };

export interface MeasuredSweep extends CorrectedSweep {
  name: string;
  taken: Taken;
  /** The sweep's index among all the sweeps, used as its time. */
  time: number;
  /** The time of its connection's first sweep. */
  connection: number;
}

/** The sweeps of one load. */
export interface LoadSeries {
  load: string;
  /** The sweep that lies nearest to all the others. */
  typical: MeasuredSweep;
  sweeps: MeasuredSweep[];
  /** The sweeps that do not read as this load at all. */
  strays: MeasuredSweep[];
}

/** A change in Γ larger than any connection causes. */
const ANOTHER_LOAD = 0.25;
/** A sweep whose residuals are this many times the load's median is left out. */
const FAULTY = 4;

function checkAlike(sweeps: readonly QualifyingSweep[]): void {
  const [first] = sweeps;
  sweeps.forEach((each, i) => {
    const { name, readings, load, taken } = each;
    if (!sameGrid(readings.frequencies, first.readings.frequencies) || readings.unit !== first.readings.unit)
      throw new InputError(`${name} has other frequencies or another unit than ${first.name}; take all sweeps alike`);
    if (load.kind === "slide" || load.kind === "sliding-load")
      throw new InputError(`${name} is of a load that moves, so it cannot show what repeats; use a fixed load`);
    requireSameReference(each, Boolean(first.readings.reference), first.name);
    const earlier = sweeps.slice(0, i).filter((other) => loadName(other.load) === loadName(load));
    if (taken !== "connected" && earlier.length === 0)
      throw new InputError(`${name} follows no connection of ${loadName(load)}; give that connection's sweep first`);
    // A few coarse readings may well repeat to the last digit.
    const twin = earlier.find(
      (other) =>
        other.name === name ||
        (readings.values.length > 30 && other.readings.values.every((x, at) => Object.is(x, readings.values[at]))),
    );
    if (twin)
      throw new InputError(`${name} has the very same readings as ${twin.name}; each must be a sweep of its own`);
  });
}

/** The connections, with the one that lies nearest to all the others first. */
function mostTypicalFirst(sweeps: readonly QualifyingSweep[]): QualifyingSweep[] {
  const connected = sweeps.filter(({ taken }) => taken === "connected");
  const apart = ({ readings: a }: Standard, { readings: b }: Standard): number =>
    median(a.values.map((value, i) => Math.abs(value - b.values[i])).filter(Number.isFinite)) || 0;
  return connected
    .map((each) => ({ each, far: sum(connected.map((other) => apart(each, other))) }))
    .sort((a, b) => a.far - b.far)
    .map(({ each }) => each);
}

/**
 * Calibrates with the most typical connections, so that a bad one cannot spoil the fit. Several connections of one load
 * show whether the shifter's settings repeat between sweeps. The counts say how many connections of each load to use,
 * and are tried in order.
 */
function calibrateWith(
  input: CalibrationInput,
  ranked: readonly Standard[][],
  [most, ...counts]: number[],
  warn: Warn,
): Calibration {
  const standards = ranked.flatMap((each) => each.slice(0, Math.min(most, Math.ceil(each.length / 2))));
  const calibration = calibrate({ ...input, standards, mode: "fit", repair: true }, standards[0].readings, warn);
  const faulty = ranked.map(([typical]) => typical).filter(({ readings }) => calibration.measure(readings).fault);
  if (faulty.length === 0) return calibration;
  if (counts.length > 0) return calibrateWith(input, ranked, counts, warn);
  throw new InputError(
    `the system does not explain the readings of ${faulty.map(({ name }) => name).join(" and ")}; ` +
      "check the loads and the detector's law, or diagnose the bench first",
  );
}

/** Only the frequencies that the system and every load's definition cover are used. */
function onCommonBand({ characterization }: CalibrationInput, given: readonly QualifyingSweep[]): QualifyingSweep[] {
  const within = (each: QualifyingSweep, { load }: Standard): QualifyingSweep => ({
    ...each,
    readings: usableStandard(characterization, { ...each, load }).readings,
  });
  return given.map((each) => given.reduce(within, each));
}

export function seriesOf(input: CalibrationInput, given: readonly QualifyingSweep[], warn: Warn): LoadSeries[] {
  checkAlike(given);
  const all = onCommonBand(input, given);
  const loads = [...new Set(all.map(({ load }) => loadName(load)))];
  const byLoad = loads.map((name) => all.filter(({ load }) => loadName(load) === name));
  const ranked = byLoad.map(mostTypicalFirst);
  // Untouched repeats show a sweep's own errors directly.
  const isRepeated = byLoad.every((sweeps) => sweeps.filter(({ taken }) => taken === "repeated").length > 2);
  const calibration = calibrateWith(input, ranked, isRepeated ? [1, 3] : [3, 1], warn);
  return byLoad.map((own, i) => {
    let connection = 0;
    const sweeps = own.map((each): MeasuredSweep => {
      const [{ name, taken }, time] = [each, all.indexOf(each)];
      if (taken === "connected") connection = time;
      const readings = withoutState(each.readings, calibration.badState);
      return {
        name,
        taken,
        time,
        connection,
        ...about(name, ignoreWarnings, () => fitAveraged(calibration, readings, {})),
      };
    });
    const typical = sweeps[own.indexOf(ranked[i][0])];
    const usual = median(sweeps.map(({ sweep }) => sweep.noise));
    const isStray = ({ sweep }: MeasuredSweep): boolean =>
      !(median(sweep.re.map((_, at) => distance(valueAt(sweep, at), valueAt(typical.sweep, at)))) < ANOTHER_LOAD) ||
      (sum(typical.sweep.residuals.degrees) >= FEWEST_DEGREES && sweep.noise > FAULTY * usual);
    return { load: loads[i], typical, sweeps: sweeps.filter((each) => !isStray(each)), strays: sweeps.filter(isStray) };
  });
}
