// Γ from a slotted line: the checks of its two patterns, a start from the classical reading, and the fit's result.
import { InputError, type Warn } from "../errors.ts";
import { abs, arg, type Complex, conj, ONE, polar, scale } from "../math/complex.ts";
import { type Covariance, propagate } from "../math/covariance.ts";
import { mean } from "../math/statistics.ts";
import { vswr } from "../network/trace.ts";
import { rounded } from "../units.ts";
import { fitPatterns } from "./pattern-fit.ts";
import {
  checkTravel,
  findWavelength,
  fundamentalOf,
  lowestPlace,
  type StandingWavePattern,
  spacingOf,
} from "./pattern.ts";

export interface SlottedLineResult {
  /** At the short's plane. */
  gamma: Complex;
  covariance: Covariance;
  /** In metres. */
  guideWavelength: number;
  wavelengthUncertainty: number;
  /** The position of one of the short's nulls. */
  plane: number;
  /** The probe's admittance, normalized to the line's; and the source's reflection at `plane`. */
  probeAdmittance: Complex;
  sourceReflection: Complex;
  /** The rms residual over the rms reading. */
  misfit: { load: number; short: number };
  /** From the least and the greatest reading, and the shift of the minimum. */
  classical: Complex;
  /** The fitted power of the load (0) or the short (1) at any position. */
  powerAt(which: number, position: number): number;
}

const FEWEST_POSITIONS = 8;
/** A short's least reading must be under this fraction of its greatest. */
const DEEP_NULL = 0.06;
/** A relative residual above `notable` warns, and one above `most` is refused. */
const MISFIT = { notable: 0.02, most: 0.15 };
/** Warns if the detector's exponent or zero is off by more than this. */
const NOTABLE = { exponent: 0.06, zero: 0.01 };

export function fitSlottedLine(load: StandingWavePattern, short: StandingWavePattern, warn: Warn): SlottedLineResult {
  for (const { name, positions } of [load, short]) {
    const count = new Set(positions).size;
    if (count < FEWEST_POSITIONS)
      throw new InputError(
        `${name} has ${count} positions, and a pattern needs ${FEWEST_POSITIONS} over half a guide wavelength of travel`,
      );
  }
  const rough = findWavelength(short);
  for (const pattern of [short, load]) checkTravel(pattern, 0.9 * rough);
  // The nearest reading to a null may lie half a step from it.
  const deepest = Math.min(DEEP_NULL, contrastOf(load) + 0.02) + Math.sin((Math.PI * spacingOf(short)) / rough) ** 2;
  if (!(contrastOf(short) < deepest && fundamentalOf(short, rough).unexplained < 0.5)) {
    throw new InputError(
      `${short.name} has no deep, regular nulls, so it does not read as a short; check that the two files are not swapped, ` +
        "that the travel is half a guide wavelength or more, and that the positions are close enough to follow the pattern",
    );
  }

  // Use the null nearest the middle of the travel, whose position is least correlated with the wavelength.
  const { minimum } = fundamentalOf(short, rough);
  const plane = minimum + (rough / 2) * Math.round((mean(short.positions) - minimum) / (rough / 2));
  const start = classicalGamma(load, plane, rough);
  const { misfits, exponent, zero, ...found } = fitPatterns([load, short], rough, plane, start);
  const { guideWavelength } = found;
  for (const pattern of [short, load]) checkTravel(pattern, guideWavelength);
  [load, short].forEach(({ name }, i) => {
    const summary = `${name} lies ${rounded(100 * misfits[i], 2)} % rms from the best pattern`;
    if (!(misfits[i] < MISFIT.most))
      throw new InputError(
        `${summary}; check that both were read at one frequency, on one scale, and the detector's law`,
      );
    if (misfits[i] > MISFIT.notable)
      warn(`${summary}, which the uncertainty counts; look for backlash, and check the detector's law`);
  });
  if (Math.abs(exponent - 1) > NOTABLE.exponent)
    warn(
      `the detector follows power to the exponent ${rounded(exponent, 2)}, which was fitted; a detector table would be more accurate`,
    );
  if (Math.abs(zero) > NOTABLE.zero)
    warn(
      `with no power the detector would read ${rounded(100 * zero, 2)} % of the short's peak, which was fitted; zero it`,
    );
  return {
    ...found,
    misfit: { load: misfits[0], short: misfits[1] },
    classical: classicalGamma(load, lowestPlace(short, guideWavelength), guideWavelength),
  };
}

function contrastOf({ power }: StandingWavePattern): number {
  const [least, most] = [Math.min, Math.max].map((pick) => power.reduce((a, b) => pick(a, b)));
  return Math.max(0, least) / most;
}

function classicalGamma(load: StandingWavePattern, plane: number, wavelength: number): Complex {
  const ratio = Math.sqrt(contrastOf(load));
  return polar(-(1 - ratio) / (1 + ratio), (4 * Math.PI * (lowestPlace(load, wavelength) - plane)) / wavelength);
}

/** The magnitude, the phase and the VSWR, each with its standard uncertainty. */
export function polarOf({ gamma, covariance }: Pick<SlottedLineResult, "gamma" | "covariance">) {
  const magnitude = abs(gamma);
  const { xx, yy } = propagate(covariance, magnitude > 0 ? scale(conj(gamma), 1 / magnitude) : ONE);
  return {
    magnitude: [magnitude, Math.sqrt(xx)],
    phase: [arg(gamma), Math.min(Math.PI, Math.sqrt(yy) / magnitude)],
    vswr: [vswr(gamma), magnitude < 1 ? (2 * Math.sqrt(xx)) / (1 - magnitude) ** 2 : Infinity],
  };
}
