// Finds a shifter's response from sweeps of a plate, on a bench that has not been characterized, and checks the fit.
import { detectorKind, type DetectorLaw, linearizer } from "../../detector/law.ts";
import type { Readings } from "../../detector/readings.ts";
import { ignoreWarnings } from "../../errors.ts";
import { fail, type Finding, warning } from "../../finding.ts";
import { abs, absSquared, add, arg, polar } from "../../math/complex.ts";
import { inner } from "../../math/normal-equations.ts";
import { argmin, mean, median, sum } from "../../math/statistics.ts";
import { type Guide, guideWavelength, phaseConstant } from "../../network/waveguide.ts";
import { DB_PER_LN_POWER, DEGREE, formatFixed, writeLength, rounded } from "../../units.ts";
import { type Dark, findMistake, lawPolarities } from "../sweep-checks.ts";
import { type PlatePowers, type Wave, wavesOf } from "./plate-powers.ts";
import { middleOf, peakToPeak, type ResponsePoint, type ShifterResponse } from "./response.ts";
import { type PhaseStart, phaseStarts, unwrappedStart } from "./starts.ts";
import { USUAL_MISMATCH, WaveFit } from "./wave-fit.ts";

interface PlateReadings {
  guide: Guide;
  /** Rising. */
  controls: readonly number[];
  /** The controls are digital codes, so neighbouring values need not have similar phases. */
  codes?: boolean;
  law?: DetectorLaw;
  /** Of each channel, and then of the reference detector. */
  darks: readonly Dark[];
  /** `shim` is the length between the port and the plate, in metres. All are on one grid. */
  sweeps: readonly { shim: number; readings: Readings }[];
}

interface ExploredShifter {
  /** If absent, a failed finding gives the reason. */
  response?: ShifterResponse;
  findings: Finding[];
  /** The length of the shim that would help most, in metres. Absent if none would. */
  shim?: number;
}

export const CONTROLS_TO_EXPLORE = { fewest: 5, most: 128 };
/** Source drift or detector lag can change the readings by this fraction even if the shifter does nothing. */
const WANDER = 3e-3;
/** The least F statistic of the fit against constant readings. */
const LEAST_F = 8;
/**
 * The least phase diversity, 1 − |mean of exp(2j·angle)| over the standing waves. Below it, the shifter's phase and
 * level cannot be separated.
 */
const LEAST_DIVERSITY = 0.15;
/** The weakest returning wave that is accepted. A weaker one could be the shifter's own reflection. */
const WEAKEST_DB = { alone: -20, withShim: -30 };
/** The largest wave that follows the shifter but not the shims, relative to the plate's wave. */
const MOST_STRAY = 0.5;
/** A band is narrow if it spans less than this fraction of its lowest frequency. */
const NARROW_BAND = 0.15;
const LEAST_RANGE = { refused: 45 * DEGREE, warned: 120 * DEGREE };
/** Limits on the phase's uncertainty, as a fraction of its range. */
const MOST_UNCERTAINTY = { refused: 0.15, warned: 0.06 };
/**
 * Limits on the phase step between neighbouring control values. Beyond `warned` the interpolation is unreliable, and
 * beyond `refused` the unwrapping is too.
 */
const LARGEST_STEP = { warned: 100 * DEGREE, refused: 150 * DEGREE };
/** Limits on the rms residual, as a fraction of the standing waves' rms. */
const MOST_MISFIT = { refused: 0.25, warned: 0.1 };
/** A fit from another start is an equally plausible solution if its −2·ln(likelihood) is within this of the best. */
const EQUALLY_LIKELY = 20;

const STILL =
  "the readings do not follow the control: the shifter is stuck or unplugged, or there is no standing wave; " +
  "check the shifter's drive, and that the plate is on the port";
const MIXED = "the standing waves are too few or too alike to separate the shifter's phase from its level";
const UNSTEADY = "the shifter's settling time, the source's level and the detector's law";

const nameOf = (shim: number): string => (shim > 0 ? `the plate behind ${writeLength(shim)}` : "the plate alone");
const degrees = (radians: number): string => `${formatFixed(radians / DEGREE, 0)}°`;

export function exploreShifter(given: PlateReadings): ExploredShifter {
  const { guide, controls, law, darks, sweeps } = given;
  const { frequencies, unit, channels = 1 } = sweeps[0].readings;
  for (const [i, { shim, readings }] of sweeps.entries()) {
    const earlier = sweeps.slice(0, i).map((each) => ({ name: nameOf(each.shim), readings: each.readings }));
    const mistake = findMistake(readings, {
      darks,
      polarities: lawPolarities(unit === "V" ? law : undefined, channels),
      reflects: true,
      earlier,
    }).find(({ level }) => level === "fail");
    if (mistake)
      return i === 0 ? { findings: [mistake] } : { findings: [fail(`with ${nameOf(shim)}, ${mistake.message}`)], shim };
  }
  const assumedLaw = detectorKind(law, unit) === "square";
  const lessDark = (readings: Readings): Readings => ({
    ...readings,
    values: readings.values.map((volts, i) => volts - darks[i % channels].level),
  });
  const linearize = linearizer(law, unit, frequencies, ignoreWarnings);
  const positions = sweeps.map(({ shim, readings }) => ({
    powers: linearize(assumedLaw ? lessDark(readings) : readings),
    delays: frequencies.map((hertz) => 2 * phaseConstant(guide, hertz) * shim),
  }));
  return judge({ frequencies, controls, channels, assumedLaw, positions }, given);
}

function judge(plate: PlatePowers, given: PlateReadings): ExploredShifter {
  const { frequencies, controls, positions } = plate;
  const shim = nextShim(given);
  const remedy = shim ? `sweep again behind a shim of about ${rounded(shim * 1e3, 2)} mm` : "average more readings";
  const refused = (message: string): ExploredShifter => ({ findings: [fail(message)] });
  const undetermined = (cause: string): ExploredShifter => ({ ...refused(`${cause}; ${remedy}`), shim });

  const { waves, typical } = wavesOf(plate);
  const [totalSquares, count] = [sum(waves.map(squaresAboutMean)), waves.length * controls.length];
  if (!typical.every((power) => power > 0) || waves.some(({ power }) => power.every(Number.isNaN)))
    return refused(
      "some readings show no power; check the detector's leads, and the reference detector's if there is one",
    );
  if (!(totalSquares / count > WANDER ** 2)) return refused(STILL);
  if (waves.length < 3) return undetermined(MIXED);

  const half = (frequencies.at(-1)! - frequencies[0]) / 2;
  const across = frequencies.map((hertz) => (hertz - frequencies[frequencies.length >> 1]) / half || 0);
  const [fit, ...others] = fitsOf(plate, waves, across, given.codes);
  if (!fit) return refused(STILL);
  const { posterior, tally, score } = fit.solver;
  const [residualSquares, residualDegrees] = [inner(posterior.residuals, posterior.residuals), tally.residuals.degrees];
  if (
    !(
      (totalSquares - residualSquares) / Math.max(1, count - waves.length - residualDegrees) >
      (LEAST_F * residualSquares) / residualDegrees
    )
  )
    return refused(STILL);
  const [diversity, strays] = [diversityOf(fit, waves), fit.strays];
  if (diversity < LEAST_DIVERSITY) return undetermined(MIXED);

  const pointsIn = (each: WaveFit): ResponsePoint[] => pointsOf(each, frequencies, typical);
  const points = pointsIn(fit);
  const { phase, levelDb } = middleOf({ points });
  const alternatives = others.filter(({ solver }) => solver.score < score + EQUALLY_LIKELY);
  // The fit treats the shifter's reflections as independent between frequencies, so their common part is mistaken for
  // its response. In a narrow band they are wholly common, unless three positions of the plate separate them.
  const isShared = 2 * half < NARROW_BAND * frequencies[0] && positions.length < 3;
  const usual = USUAL_MISMATCH / (isShared ? 10 ** (median(levelDb) / 20) : 1);
  const hidden = Math.max(usual, strays.all / (2 * positions.length)) / Math.sqrt(diversity);
  const uncertainty = uncertaintyOf(fit, points, alternatives.map(pointsIn), hidden);
  const [range, misfit] = [peakToPeak(phase), Math.sqrt((residualSquares / residualDegrees) * (count / totalSquares))];
  const uncertainPhase = `the phase is known only to ±${degrees(2 * uncertainty.phase)} in ${degrees(range)}`;
  const scatter = `the readings deviate from standing waves by ${formatFixed(100 * misfit, 0)} % of their swing`;
  const smallRange = `the round-trip phase changes by only about ${degrees(range)} over these control values`;

  if (misfit > MOST_MISFIT.refused) return refused(`${scatter}; check the plate, ${UNSTEADY}`);
  if (median(levelDb) < (positions.length === 1 ? WEAKEST_DB.alone : WEAKEST_DB.withShim)) {
    const weak = `the returning wave is ${formatFixed(-median(levelDb), 0)} dB below the direct one`;
    return {
      ...refused(
        `${weak}, as the shifter's own reflection might be; check that the plate is on the port, and if it is, ${remedy}`,
      ),
      shim,
    };
  }
  if (positions.length > 1 && strays.farEnd > MOST_STRAY)
    return refused(
      "the standing waves do not move with the shims as a plate's would; check each shim's length, and the plate",
    );
  if (range + 2 * uncertainty.phase < LEAST_RANGE.refused)
    return refused(`${smallRange}, too little to measure with; try a wider range`);

  const steps = phase.slice(1).map((next, i) => Math.abs(next - phase[i]));
  const steepest = argmin(steps.map((step) => -step));
  const jump = `the phase moves by ${degrees(steps[steepest])} or more from ${controls[steepest]} to ${controls[steepest + 1]}; explore more control values there`;
  // A large step backwards is more likely a larger step forwards that has wrapped.
  const isBackwards = phase[steepest + 1] < phase[steepest];
  if (!given.codes && steps[steepest] > LARGEST_STEP[isBackwards ? "warned" : "refused"]) return refused(jump);
  if (!(uncertainty.phase < MOST_UNCERTAINTY.refused * range && uncertainty.levelDb > 0))
    return undetermined(uncertainPhase);
  const findings = [
    misfit > MOST_MISFIT.warned && `${scatter}; check ${UNSTEADY}`,
    uncertainty.phase > MOST_UNCERTAINTY.warned * range && `${uncertainPhase}; ${remedy}`,
    range < LEAST_RANGE.warned && `${smallRange}, so Γ will be noisy whichever are chosen; try a wider range`,
    !given.codes && steps[steepest] > LARGEST_STEP.warned && jump,
  ].flatMap((message) => (message ? warning(message) : []));
  const evenInDb = positions[0].powers.evenInDb ?? false;
  return { response: { controls: [...controls], points, uncertainty, evenInDb }, findings, shim };
}

/** A fit from each start, the likeliest first. */
function fitsOf(plate: PlatePowers, waves: readonly Wave[], across: Float64Array, codes = false): WaveFit[] {
  const from = (start: PhaseStart): WaveFit => new WaveFit(plate, waves, across, start).converge();
  const ranked = (fits: WaveFit[]): WaveFit[] =>
    fits.filter(({ solver }) => Number.isFinite(solver.posterior.cost)).sort((a, b) => a.solver.score - b.solver.score);
  const fits = ranked(phaseStarts(waves, across).map(from));
  if (!codes || fits.length === 0) return fits;
  const phase = fits[0].at(across.length >> 1).z.map(({ im }) => im);
  return ranked([...fits, from(unwrappedStart(waves, across, phase))]);
}

/** Prefers shims that rotate the plate's Γ by 120° and 240°, and then by 60°, 180° and 300°. */
function nextShim({ guide, sweeps }: PlateReadings): number | undefined {
  const { frequencies } = sweeps[0].readings;
  const wavelength = guideWavelength(guide, frequencies[frequencies.length >> 1]);
  return [2, 4, 1, 3, 5]
    .map((twelfths) => rounded((wavelength * twelfths) / 12, 2))
    .find((length) =>
      sweeps.every(({ shim }) => Math.abs(Math.sin((2 * Math.PI * (shim - length)) / wavelength)) > 0.3),
    );
}

function squaresAboutMean({ power }: Wave): number {
  const known = power.filter(Number.isFinite);
  const middle = mean(known);
  return sum(known.map((value) => (value - middle) ** 2));
}

function diversityOf(fit: WaveFit, waves: readonly Wave[]): number {
  const doubled = waves.map(({ point, channel, delay }) => {
    const { q } = fit.at(point).channels[channel];
    return polar(absSquared(q), 2 * (arg(q) - delay));
  });
  return 1 - abs(doubled.reduce(add)) / sum(doubled.map(abs));
}

function pointsOf(fit: WaveFit, frequencies: Float64Array, typical: readonly number[]): ResponsePoint[] {
  const { z: central, channels: seen } = fit.at(frequencies.length >> 1);
  const sign = sum(central.map(({ im }, control) => im * (control - (central.length - 1) / 2))) < 0 ? -1 : 1;
  const strongest = argmin(seen.map(({ q }) => -abs(q)));
  return Array.from(frequencies, (hertz, point) => {
    const { z, channels } = fit.at(point);
    const magnitude = abs(channels[strongest].q);
    return {
      hertz,
      phase: z.map(({ im }) => sign * (im - z[0].im)),
      levelDb: z.map(({ re }) => 2 * DB_PER_LN_POWER * (re + Math.log(magnitude))),
      channels: channels.map(({ gain, q }, channel) => ({
        power: gain * typical[channel],
        size: abs(q) / magnitude,
        angle: sign * (arg(q) + z[0].im),
      })),
    };
  });
}

/**
 * The posterior's uncertainty, combined with the distance to any equally plausible fit. `hidden` is a relative error in
 * the returning wave that the fit cannot see.
 */
function uncertaintyOf(
  fit: WaveFit,
  points: ResponsePoint[],
  alternatives: ResponsePoint[][],
  hidden: number,
): ShifterResponse["uncertainty"] {
  const point = points.length >> 1;
  const own = fit.uncertainties(point, argmin(points[point].channels.map(({ size }) => -size)));
  const apart = (valuesOf: (point: ResponsePoint) => number[]): number => {
    const best = valuesOf(points[point]);
    return Math.max(
      0,
      ...alternatives.flatMap((alternative) =>
        valuesOf(alternative[point]).map((value, i) => Math.abs(value - best[i])),
      ),
    );
  };
  const level = Math.hypot(Math.max(...own.level), hidden);
  return {
    phase: Math.hypot(
      Math.max(...own.phase),
      hidden,
      apart(({ phase }) => phase.map((value) => value - mean(phase))),
    ),
    levelDb: Math.hypot(
      2 * DB_PER_LN_POWER * level,
      apart(({ levelDb }) => levelDb),
    ),
  };
}
