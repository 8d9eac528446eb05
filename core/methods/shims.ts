// Shim augmentation (thesis 3.6). Behind a shim of length l the device reflects Γ·exp(−2jβl), which is the same as more
// states whose b and s carry that factor. C is fitted once per frequency for all the sweeps together.
import { withoutState } from "../calibration/bad-state.ts";
import { calibrate, type Calibration, calibrationCoverage, type CalibrationInput } from "../calibration/calibration.ts";
import { fitPowers } from "../calibration/fitted-sweep.ts";
import { type Measurement, measurementOf } from "../calibration/measurement.ts";
import { type Readings, sliceReadings } from "../detector/readings.ts";
import { about, InputError, type Warn } from "../errors.ts";
import { flag, Quality } from "../estimation/quality.ts";
import { noiseBudget } from "../estimation/state-choice.ts";
import { mul, polar } from "../math/complex.ts";
import { argmin, evenIndices } from "../math/statistics.ts";
import { type Model, modelOf, termsAt } from "../model/model.ts";
import { checkStateCount } from "../model/system.ts";
import { overlap, sameGrid } from "../network/grid.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { type Guide, guideWavelength, phaseConstant } from "../network/waveguide.ts";
import { partsOf } from "../uncertainty/propagation.ts";
import { sensitivityOf } from "../uncertainty/sensitivity.ts";
import { writeLength, rounded } from "../units.ts";

export interface ShimmedSweep {
  name: string;
  /** In metres; 0 is the device alone. */
  length: number;
  readings: Readings;
}

export interface ShimSuggestion {
  length: number;
  /** The error in Γ with this shim, divided by the error without it. */
  errorRatio: number;
}

/** The sweeps disagree if the joint fit's residual is this many times that of the sweeps fitted separately. */
const LARGEST_RISE = 2;
const LENGTHS_TRIED = 100;
const POINTS_TRIED = 25;

function requireGuide(guide: Guide | undefined): Guide {
  if (guide) return guide;
  throw new InputError("a shim's phase depends on the guide; name it, as in --waveguide WR-90");
}

/** `points` are those of the model to keep. */
function behindShims(
  model: Model,
  guide: Guide,
  lengths: readonly number[],
  points = [...model.frequencies.keys()],
): Model {
  const frequencies = Float64Array.from(points, (point) => model.frequencies[point]);
  return modelOf(frequencies, model.states * lengths.length, (at, state) => {
    const { a, b, s } = termsAt(model, points[at], state % model.states);
    const rotation = polar(1, -2 * phaseConstant(guide, frequencies[at]) * lengths[Math.floor(state / model.states)]);
    return { a, b: mul(b, rotation), s: mul(s, rotation) };
  });
}

/** The standards, if there are any, serve to take out the bench's errors. */
export function joinShimmedSweeps(
  input: CalibrationInput,
  sweeps: readonly ShimmedSweep[],
  warn: Warn,
): { measurement: Measurement; calibration: Calibration } {
  const { system, guide } = input.characterization;
  const [{ name, readings: first }] = sweeps;
  if (input.mode === "scale" || input.mode === "three-term")
    throw new InputError(`shims are joined with the free or the fit correction, not with ${input.mode}`);
  for (const other of sweeps) {
    checkStateCount(system, other.name, other.readings.states);
    if (!sameGrid(other.readings.frequencies, first.frequencies))
      throw new InputError(`${other.name} is on other frequencies than ${name}; take them with one sweep`);
  }
  const span = overlap({ name, frequencies: first.frequencies }, calibrationCoverage(input, first.unit), warn);
  const calibration = calibrate(input, sliceReadings(first, ...span), warn);
  const { forward, badState } = calibration;
  const lengths = sweeps.map(({ length }) => length);
  const model = behindShims(forward.model, requireGuide(guide), lengths);
  const covered = sweeps.map(({ readings }) => sliceReadings(readings, ...span));
  const alone = sweeps.map(({ name }, i) => about(name, warn, () => calibration.measure(covered[i])));
  const parts = covered.map((readings) => forward.linearize(withoutState(readings, badState)));

  const joined = (field: "power" | "weight"): Float64Array =>
    Float64Array.from({ length: model.frequencies.length * model.states }, (_, i) => {
      const [point, state] = [Math.floor(i / model.states), i % model.states];
      return parts[Math.floor(state / first.states)][field][point * first.states + (state % first.states)];
    });
  const outsideTable = parts[0].outsideTable.map((_, point) =>
    Math.max(...parts.map((part) => part.outsideTable[point])),
  );
  const sweep = fitPowers(model, {
    noiseUnit: parts[0].noiseUnit,
    states: model.states,
    channels: first.channels,
    power: joined("power"),
    weight: joined("weight"),
    outsideTable,
  });
  if (
    sweep.noise >
    LARGEST_RISE * Math.max(...alone.map(({ noise, misfit }) => Math.hypot(noise, 2 * misfit.expected || 0)))
  ) {
    sweep.quality.forEach((_, point) => flag(sweep.quality, point, "poor-fit"));
    warn("the sweeps do not agree on one device; check each shim's length, and that the source's level has not moved");
  }

  for (const { quality } of alone)
    quality.forEach((code, point) => code === Quality["no-response"] && flag(sweep.quality, point, "no-response"));

  const { frequencies } = model;
  const { errors } = calibration.fit(covered[0], {});
  const views = parts.map((powers, i) => {
    const rotation = traceOf(frequencies, (hertz) => polar(1, -2 * phaseConstant(guide!, hertz) * lengths[i]));
    const gamma = traceOf(frequencies, (_, point) => mul(valueAt(sweep, point), valueAt(rotation, point)));
    return { model: forward.model, powers, gamma, level: sweep.level, reference: errors.bench.reference, rotation };
  });
  const sensitivity = sensitivityOf(views, errors.columns, () => 1);
  const own = partsOf([errors.load], sensitivity);
  // The bench is judged by the sweep that fits it worst.
  const [{ misfit, fault, anchored, responded }] = alone.toSorted(
    (a, b) => Number(!a.fault) - Number(!b.fault) || b.misfit.misfit - a.misfit.misfit,
  );
  const measurement = measurementOf(sweep, { sensitivity, own }, errors, {
    misfit,
    fault,
    badState,
    anchored,
    responded,
  });
  const description = `${calibration.description}; sweeps joined behind ${lengths.map(writeLength).join(", ")}`;
  return { measurement, calibration: { ...calibration, description } };
}

/** The shim that would lower the error most across the band. */
export function suggestShim(
  model: Model,
  guide: Guide | undefined,
  lengths: readonly number[],
  evenInDb: boolean,
): ShimSuggestion {
  const known = requireGuide(guide);
  const points = evenIndices(model.frequencies, POINTS_TRIED);
  const varianceWith = (...more: number[]): number =>
    noiseBudget(behindShims(model, known, [...lengths, ...more], points), evenInDb, true).variance();
  // Beyond half a guide wavelength at the bottom of the band, a shim only repeats a shorter one there.
  const longest = guideWavelength(known, model.frequencies[0]) / 2;
  const tried = Array.from({ length: LENGTHS_TRIED }, (_, i) => rounded((longest * (i + 1)) / LENGTHS_TRIED, 2));
  const variances = tried.map((length) => varianceWith(length));
  const best = argmin(variances);
  return { length: tried[best], errorRatio: Math.sqrt(variances[best] / varianceWith()) };
}

export function describeSuggestion({ length, errorRatio }: ShimSuggestion): string {
  return `A shim of ${rounded(length * 1e3, 3)} mm would help most, leaving ${Math.round(100 * errorRatio)} % of the error.`;
}
