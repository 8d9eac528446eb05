// From Γ to a sample's thickness, permittivity and loss, and how well each is known.
import { counted, InputError } from "../errors.ts";
import { fail, type Finding, warning } from "../finding.ts";
import { complex } from "../math/complex.ts";
import { sum } from "../math/statistics.ts";
import { requirePhase } from "../network/phase.ts";
import { type Trace, traceOf } from "../network/trace.ts";
import { checkBand, type Guide } from "../network/waveguide.ts";
import type { AnyTrace } from "../traces/uncertainty.ts";
import { DEGREE, rounded } from "../units.ts";
import { dispersionFindings, remedyFor } from "./advice.ts";
import { Fitter } from "./branches.ts";
import { type PermittivityCurves, type Dispersion, dispersionOf } from "./dispersion.ts";
import { ASSUMED, errorsOf } from "./errors.ts";
import { modelsOf } from "./fixtures.ts";
import { type DispersionChoice, chooseDispersion, solve } from "./hypotheses.ts";
import { asReported, type FittedLayer, coveringRival, layersOf, modelAt } from "./layers.ts";
import { type MagneticHint, weighMagnetic } from "./magnetic.ts";
import { ModelledSweep } from "./modelled-sweep.ts";
import { searchBranches } from "./search.ts";
import { partRead, type PermittivitySpectrum, spectraOf } from "./spectrum.ts";
import { type Backing, type MaterialFixture, isAir, type Layer, MOST_SWEEPS, QUANTITY_WORDS } from "./stack.ts";
import { Unknowns } from "./unknowns.ts";

export interface MaterialSample {
  fixture: MaterialFixture;
  guide: Guide;
  layers: readonly Layer[];
  sweeps: readonly { trace: AnyTrace; backing: Backing }[];
}

export interface MaterialFit {
  layers: FittedLayer[];
  /** Other answers that fit equally well. */
  alternatives: FittedLayer[][];
  /** Whether the model fits. If not, no value is to be trusted. */
  fits: boolean;
  /** In Γ, rms: the measurement's distance from the model, and what its uncertainty allows. */
  misfit: number;
  allowed: number;
  findings: Finding[];
  /** What the uncertainty rests on, in words. */
  assumptions: string[];
  sweeps: { measured: Trace; model: Trace }[];
  /**
   * For each sweep, ε at each frequency alone: of the dispersive layer, or else of the first whose permittivity is
   * sought. `model` is the fit over the band, at the same frequencies.
   */
  spectra: (PermittivitySpectrum & { model: PermittivityCurves })[];
  /** Present if the data require a dispersion law, and it fits. */
  dispersion?: Dispersion;
  magnetic?: MagneticHint;
}

const MOST_POINTS = { filled: 401, probe: 128 };
/**
 * Ratios of the misfit to the allowed error: above `notable` there is a warning, and above `most` the model does not
 * fit.
 */
const MISFIT = { notable: 1.5, most: 2.5 };
/** A known value is contradicted if the fit moves it by this many of its standard uncertainties. */
const CONTRADICTED = 4;
/** With fewer points than this, no dispersion law or permeability is tried, since either would fit anything. */
const FEWEST_FOR_LAWS = 5;

function checkSample({ fixture, guide, layers, sweeps }: MaterialSample, findings: Finding[]): void {
  if (sweeps.length === 0 || sweeps.length > MOST_SWEEPS)
    throw new InputError(`from 1 to ${MOST_SWEEPS} sweeps can be fitted together`);
  if (fixture === "probe" && guide.kind === "tem")
    throw new InputError("the probe is a flanged rectangular guide; name its size, such as WR-90");
  if (fixture === "probe" && guide.kind !== "tem" && !(guide.height >= 0.15 * guide.width))
    throw new InputError("the probe's model needs a guide whose narrow wall is 0.15 of its broad wall or more");
  for (const { trace } of sweeps) checkBand(guide, trace.frequencies, (message) => findings.push(warning(message)));
  for (const { trace } of sweeps) requirePhase(trace, "the trace");
  const last = layers.at(-1);
  if (
    last &&
    fixture === "filled" &&
    guide.kind !== "tem" &&
    !isAir(last) &&
    sweeps.some(({ backing }) => backing.kind === "air")
  )
    throw new InputError(
      "a backing of air means the guide's open flange; add the empty guide up to the flange as a last layer of air, or use match",
    );
  const unseen = ({ backing }: MaterialSample["sweeps"][number]): boolean =>
    backing.kind === "match" || (backing.kind === "air" && fixture === "probe");
  if (last && isAir(last) && last.thickness.how === "fit" && sweeps.every(unseen))
    throw new InputError(
      "nothing reflects behind the last layer of air, so its thickness cannot be fitted; leave that layer out",
    );
}

/** `plain` is for many fits in a row: it takes each permittivity as constant, tries nothing else, and gives no spectra. */
export function fitMaterial(sample: MaterialSample, { plain = false } = {}): MaterialFit {
  const { fixture, guide, layers } = sample;
  const findings: Finding[] = [];
  checkSample(sample, findings);
  const sweeps = sample.sweeps.map(
    ({ trace, backing }) =>
      new ModelledSweep(
        errorsOf(trace, fixture, MOST_POINTS[fixture]),
        backing,
        modelsOf(fixture, guide, backing.kind),
      ),
  );
  const lowHz = Math.min(...sweeps.map(({ errors }) => errors.points.frequencies[0]));
  const given = new Unknowns(layers, fixture, [lowHz, Math.max(...sweeps.map(({ topHz }) => topHz))]);
  const [points, free] = [sum(sweeps.map(({ count }) => count)), given.list.filter(({ how }) => how === "fit").length];
  if (free > 2 * points)
    throw new InputError(
      `${counted(free, "unknown")} cannot be fitted to ${counted(points, "point")}; sweep a band, or give more of the values`,
    );

  const constant = solve(new Fitter(sweeps, given), searchBranches(sweeps, given));
  if (!constant)
    throw new InputError("no such layers come near this sweep; check the fixture, the guide and the layers");
  const triesLaws = !plain && points >= FEWEST_FOR_LAWS && given.band[1] > lowHz;
  const { chosen, rival, simplest }: DispersionChoice = triesLaws ? chooseDispersion(constant) : { chosen: constant };
  const { hint: magnetic, message: magneticWarning } = triesLaws ? weighMagnetic(chosen, guide) : {};
  const { fitter } = chosen;
  const { allowed, unknowns } = fitter;
  const branches = fitter.answersOf(chosen.branches);
  const [best] = branches;

  const [values, misfit] = [unknowns.valuesAt(best.at), fitter.misfitOf(best)];
  const residuals = sweeps.map((sweep, i) => sweep.residualsAt(values, best.offsets[i]));
  const sought = unknowns.hypothesis?.layer ?? unknowns.sought.find(({ quantity }) => quantity !== "thickness")?.layer;
  const followed = branches.map((branch) => (unknowns.hypothesis ? spectraOf(fitter, branch, sought!) : []));
  const [ofBest, ...alternatives] = branches.map((branch, i) => layersOf(fitter, branch, followed[i]));
  const fitted = rival ? coveringRival(ofBest, rival) : ofBest;
  const spectra =
    unknowns.hypothesis || plain || sought === undefined
      ? followed[0]
      : spectraOf(fitter, asReported(unknowns, best, fitted), sought);
  const contradicted = unknowns.list.filter(
    ({ how, centre, sigma }, k) => how === "known" && Math.abs(best.at[k] - centre) > CONTRADICTED * sigma,
  );
  const near = misfit < MISFIT.most * allowed && !magnetic?.needed;
  const fits = near && contradicted.length === 0;
  const comparison = `it lies ${rounded(misfit, 2)} rms from the measurement, whose uncertainty allows ${rounded(allowed, 2)}`;
  const checks = `check the layers, the backing, the calibration and for an air gap`;
  if (!near) findings.push(fail(`the model does not fit: ${comparison}. Trust none of the values, and ${checks}`));
  else if (misfit > MISFIT.notable * allowed)
    findings.push(
      warning(
        `the model fits only roughly: ${comparison}. The uncertainties have been widened to match, but ${checks}`,
      ),
    );
  if (magneticWarning) findings.push(warning(magneticWarning));
  if (near) {
    for (const { layer, quantity } of contradicted)
      findings.push(
        fail(
          `the model does not fit with layer ${layer + 1}'s ${QUANTITY_WORDS[quantity]} as given; check it, or give it as rough`,
        ),
      );
  }
  if (fits && alternatives.length > 0) {
    findings.push(
      warning(
        `the result is ambiguous: ${branches.length} answers fit equally well. Give a rough value, widen the band, or add a sweep with another backing`,
      ),
    );
  }
  for (const [layer, { undetermined }] of fits ? fitted.entries() : []) {
    const unknown = unknowns.list.find((each) => each.layer === layer && each.quantity === undetermined[0]);
    const names = undetermined.map((quantity) => QUANTITY_WORDS[quantity]).join(" or ");
    if (unknown)
      findings.push(
        warning(
          `the data cannot determine layer ${layer + 1}'s ${names}: ${remedyFor(unknown, sweeps, unknowns, values, sample)}`,
        ),
      );
  }
  const dispersion = fits && simplest ? dispersionOf(chosen, simplest) : undefined;
  if (dispersion) findings.push(...dispersionFindings(dispersion, fitted[dispersion.layer], partRead(spectra)));
  if (points < 3) findings.push(warning("so few points cannot show whether the model fits"));
  const flagged = sum(sweeps.map(({ errors }) => errors.flagged));
  if (flagged > 0)
    findings.push(
      warning(`${counted(flagged, "point")} with a flag or no value ${flagged === 1 ? "was" : "were"} left out`),
    );

  return {
    layers: fitted,
    alternatives,
    fits,
    misfit,
    allowed,
    findings,
    assumptions: [
      ...new Set(sample.sweeps.map(({ trace }) => assumptionFor(trace))),
      ...(dispersion && dispersion.model !== "conductivity"
        ? [
            "εs and ε∞ are the two ends of one relaxation. If the sample has another above the band, as alcohols do, its true ε∞ is lower.",
          ]
        : []),
      ...(fits && rival
        ? ["A permittivity that changes across the band fits equally well, and the intervals cover that too."]
        : []),
    ],
    sweeps: sweeps.map(({ errors: { points } }, i) => ({
      measured: points,
      model: traceOf(points.frequencies, (_, at) =>
        complex(points.re[at] - residuals[i][2 * at], points.im[at] - residuals[i][2 * at + 1]),
      ),
    })),
    spectra: (magnetic?.needed ? [] : spectra).map((spectrum) => ({
      ...spectrum,
      model: modelAt(spectrum, fitter, best, fitted),
    })),
    dispersion,
    magnetic,
  };
}

function assumptionFor({ covariance, shared }: AnyTrace): string {
  if (shared) return "The uncertainty is from the bench's budget and the layers' tolerances.";
  if (covariance)
    return "The uncertainty is from each point's own and the layers' tolerances. All of it but the noise is assumed to be smooth over the band.";
  return `No uncertainty came with the trace, so a smooth error is assumed: ${ASSUMED.parts} in each part of Γ, and ${rounded(ASSUMED.phase / DEGREE, 2)}° in its phase.`;
}

/** What `standwave material --json` prints, and `standwave/core` gives. */
export function publicFit({
  layers,
  alternatives,
  fits,
  misfit,
  allowed,
  findings,
  assumptions,
  spectra,
  dispersion,
  magnetic,
}: MaterialFit) {
  const warnings = findings.map(({ message }) => message);
  return {
    layers,
    alternatives,
    ambiguous: alternatives.length > 0,
    fits,
    misfit,
    allowed,
    warnings,
    assumptions,
    spectra,
    ...(dispersion && { dispersion }),
    ...(magnetic && { magnetic }),
  };
}
