// Checks a sweep of a known load against a characterization: is it that load, and how accurately is it measured?
import { type Calibration, type CalibrationInput, measureReadings } from "../calibration/calibration.ts";
import { type Characterization, devicePort } from "../calibration/characterization.ts";
import { levelFromLoad } from "../calibration/level.ts";
import type { Measurement } from "../calibration/measurement.ts";
import { type ModelledStandard, modelStandard, type Standard, usableStandard } from "../calibration/standard.ts";
import { ignoreWarnings, type Warn } from "../errors.ts";
import { estimateSweep } from "../estimation/estimator.ts";
import { describeFlags } from "../estimation/quality.ts";
import { fail, type Finding, pass, warning } from "../finding.ts";
import { abs, absSquared, distance } from "../math/complex.ts";
import { median, rms } from "../math/statistics.ts";
import { roundTrip, termsAt } from "../model/model.ts";
import { modelPower } from "../model/reading.ts";
import { inPlaceOf } from "../model/system.ts";
import { toleranceOf } from "../model/tolerance.ts";
import { describeWhere } from "../network/grid.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { listLoads, type Load, loadName, loadReflection, requireKnown } from "../standards/load.ts";
import { rounded } from "../units.ts";
import { coversGrid } from "./mistaken-load.ts";
import { depthOf, needsMicrometer, slideReflection } from "./power/slide.ts";
import { type RelativeNoise, USUAL_NOISE } from "./review.ts";

/** A residual up to this, as an error in Γ, can come from the bench's ordinary errors. */
const SMALL_MISFIT = 0.03;
/** Another explanation is reported only if its residual is this many times smaller. */
const DECISIVE = 4;
/** The largest rms error in Γ, beyond the load's tolerance, for the verdicts pass and marginal. */
const VERIFY_LIMITS = { pass: 0.02, marginal: 0.05 };

const modelled = (characterization: Characterization, standard: Standard): ModelledStandard =>
  modelStandard(characterization, usableStandard(characterization, standard), ignoreWarnings);

/**
 * The residual of the readings against those that `gamma` predicts, as an error in Γ. The level is fitted at each
 * point.
 */
function misfitOf({ model, powers }: ModelledStandard, gamma: Trace): number {
  const level = levelFromLoad(model, powers, gamma).value;
  const misfits = level.map((c, point) => {
    let [residual, sensitivity] = [0, 0];
    for (let state = 0, i = point * model.states; state < model.states; state++, i++) {
      const terms = termsAt(model, point, state);
      residual += (powers.weight[i] * (powers.power[i] - c * modelPower(terms, valueAt(gamma, point)))) ** 2;
      sensitivity += 2 * (powers.weight[i] * c * abs(terms.a) * abs(roundTrip(terms))) ** 2;
    }
    return Math.sqrt(residual / sensitivity);
  });
  return median(misfits.filter(Number.isFinite));
}

/**
 * Fails only if another load, or the states in reverse order, fit much better. A poor fit alone just warns, because it
 * may show an error that standards correct.
 */
export function identifyLoad(
  characterization: Characterization,
  standard: Standard,
  others: readonly Load[],
): Finding[] {
  const own = modelled(characterization, standard);
  const [name, { frequencies }] = [standard.load.from?.name ?? loadName(standard.load), own.known];
  const misfit = misfitOf(own, own.known);
  const outside = own.powers.outsideTable.filter(Boolean).length;
  const findings =
    outside > 0.05 * frequencies.length
      ? [
          warning(
            `${outside} of ${frequencies.length} points lie outside the detector table; change the power or extend the table`,
          ),
        ]
      : [];
  if (misfit <= SMALL_MISFIT + toleranceOf(standard))
    return [...findings, pass(`the readings fit ${name} to ${rounded(misfit, 2)} in Γ`)];

  const { system } = characterization;
  const backwards = modelled(
    { ...characterization, system: { ...system, states: system.states.toReversed() } },
    standard,
  );
  const port = devicePort(characterization);
  const [best] = [
    {
      misfit: misfitOf(backwards, own.known),
      message: "the system's states are in reverse order; reverse them in the System step",
    },
    ...others
      .filter((other) => coversGrid(other, frequencies))
      .map((other) => ({
        misfit: misfitOf(own, loadReflection(other, frequencies, port, ignoreWarnings)),
        message: `wrong load: this reads as ${other.from?.name ?? loadName(other)}, not as ${name}; connect ${name} and measure it again, or use it anyway if it is ${name} and the line to it has changed`,
      })),
  ].sort((a, b) => a.misfit - b.misfit);
  if (best.misfit * DECISIVE < misfit) return [fail(best.message)];
  const remedy = "check the load; if it is right, the system is off, which standards may correct";
  return [...findings, warning(`the readings fit ${name} only to ${rounded(misfit, 2)} in Γ; ${remedy}`)];
}

/** The noise of a reading, from the residuals after fitting Γ and C. That needs four states or more. */
export function measuredNoise(characterization: Characterization, standard: Standard): RelativeNoise {
  const { model, powers } = modelled(characterization, { ...standard, load: { kind: "match" } });
  if (model.states < 4) return USUAL_NOISE;
  const { noise, level } = estimateSweep(model, powers);
  const evenInDb = powers.noiseUnit === "dB" || characterization.detector?.kind === "log";
  const signals = powers.weight.map((weight, i) => {
    const point = Math.floor(i / model.states);
    return weight * (evenInDb ? powers.power[i] : level[point] * absSquared(termsAt(model, point, i % model.states).a));
  });
  return { fraction: noise / median(signals.filter((signal) => signal > 0)), evenInDb };
}

export interface Verification {
  measured: Measurement;
  calibration: Calibration;
  known: Trace;
  /** |measured − known| at each point. */
  error: Float64Array;
  /** The rms error that passes. */
  limit: number;
  findings: Finding[];
}

/** The load's true Γ. A slide's depth is unknown, so one depth for the whole band is fitted to the measured Γ. */
function knownOf(
  characterization: Characterization,
  { load }: Standard,
  measured: Trace,
  warn: Warn,
): { known: Trace; title: string } {
  const { guide, system } = characterization;
  if (load.kind !== "slide" || !guide)
    return {
      known: loadReflection(load, measured.frequencies, devicePort(characterization), warn),
      title: listLoads([load]),
    };
  const depth = depthOf(measured, guide);
  const known = slideReflection(measured.frequencies, guide, depth, inPlaceOf(system)?.slideSize ?? 1);
  return { known, title: `the slide, at ${(depth * 1e3).toFixed(2)} mm,` };
}

/** Measures a known load as if it were unknown. */
export function verify(input: CalibrationInput, standard: Standard, warn: Warn): Verification {
  requireKnown(standard.load);
  const { readings } = usableStandard(input.characterization, standard);
  const { measurement: measured, calibration } = measureReadings(input, standard.name, readings, warn);
  const { frequencies } = measured;
  const { known, title } = knownOf(input.characterization, standard, measured, warn);
  const error = frequencies.map((_, point) => distance(valueAt(measured, point), valueAt(known, point)));
  const rmsError = rms(error);
  const limit = VERIFY_LIMITS.pass + toleranceOf(standard);
  const worst = error.reduce((most, each) => Math.max(most, each), 0);
  const correction = calibration.mode === "free" ? "no standard" : `the ${calibration.mode} correction`;
  const result =
    `${title} measures within ${rounded(rmsError, 2)} rms of its known Γ (at worst ${rounded(worst, 2)}) ` +
    `with ${correction}, against a limit of ${rounded(limit, 2)}`;
  const largeErrors = describeWhere(frequencies, error, (each) => each > 3 * limit);

  const findings: Finding[] = [];
  if (rmsError <= limit) findings.push(pass(`verified: ${result}`));
  else if (rmsError <= VERIFY_LIMITS.marginal + toleranceOf(standard)) {
    findings.push(warning(`marginal: ${result}; add standards or average more readings`));
  } else findings.push(fail(`not verified: ${result}; check the load, then add standards or diagnose the bench`));
  if (largeErrors && rmsError <= limit)
    findings.push(warning(`the error is over ${rounded(3 * limit, 2)} at ${largeErrors}; take care there`));
  if (standard.load.kind === "slide" && needsMicrometer(input.characterization.guide!, frequencies))
    findings.push(
      warning("in so narrow a band a slide checks the magnitude of Γ, and hardly its phase; verify with a shim too"),
    );
  findings.push(...describeFlags(measured.quality).map(warning));
  return { measured, calibration, known, error, limit, findings };
}
