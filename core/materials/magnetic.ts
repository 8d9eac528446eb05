// Whether the readings could be those of a magnetic layer: one of little dielectric loss, with a permeability.
import { type Guide, guideWavelength } from "../network/waveguide.ts";
import { rounded } from "../units.ts";
import { Fitter } from "./branches.ts";
import { modelsOf } from "./fixtures.ts";
import {
  candidatesOf,
  estimateOf,
  evidenceFor,
  isPoor,
  lossOf,
  LOSSY,
  type FittedHypothesis,
  solve,
} from "./hypotheses.ts";
import { permeabilityOf, type LawShape } from "./laws.ts";
import { ModelledSweep } from "./modelled-sweep.ts";
import { searchBranches } from "./search.ts";
import { Unknowns } from "./unknowns.ts";

export interface MagneticHint {
  layer: number;
  /** True if a permeability fits and no dielectric does. False if both fit. */
  needed: boolean;
}

/** The fall in χ² above which a permeability fits equally well, fits better, and is needed. */
const EVIDENCE = { alike: -2, better: 6, needed: 15 };
/** Before a match, a thin layer's magnetic loss looks like a gain: a tan δ below this. */
const GAIN = -0.01;
/**
 * The magnetic fit's misfit must be below this multiple of the allowed error, or this fraction of the dielectric's
 * misfit.
 */
const EXPLAINS = { allowed: 1.5, share: 0.25 };
/**
 * How far μ must be from 1, in ln μ′ or in μ″. Unless the magnetic model fits better, that must also be `sigmas`
 * standard uncertainties. A misplaced reference plane can mimic a lossy μ′ below 1, so that case needs a larger μ″.
 */
const DISTINCT = { logPermeability: 0.25, magneticLoss: 0.1, lossBelowOne: 0.4, sigmas: 2.5 };

function showsGain(dielectric: FittedHypothesis, layer: number): boolean {
  const [value, sigma] = estimateOf(dielectric, layer, "lossTangent");
  return value < GAIN && sigma < LOSSY;
}

/** A dielectric before a match, said to be on metal, looks like a magnetic absorber. So that is ruled out first. */
function fitsOtherBackings(magnetic: FittedHypothesis, guide: Guide): boolean {
  const { layers, fixture, band } = magnetic.fitter.unknowns;
  const sweeps = magnetic.fitter.sweeps.map(({ errors, backing }) => {
    const kind = backing.kind === "short" ? "match" : "short";
    return new ModelledSweep(errors, { kind, shim: 0 }, modelsOf(fixture, guide, kind));
  });
  const unknowns = new Unknowns(layers, fixture, band);
  const other = solve(new Fitter(sweeps, unknowns), searchBranches(sweeps, unknowns));
  return other !== undefined && !isPoor(other) && evidenceFor(other, magnetic) < EVIDENCE.better;
}

/** Fits each candidate layer as magnetic, and returns a hint and a warning if that is plausible. */
export function weighMagnetic(dielectric: FittedHypothesis, guide: Guide): { hint?: MagneticHint; message?: string } {
  const [best] = candidatesOf(dielectric.fitter.unknowns)
    .filter((layer) => isPoor(dielectric) || lossOf(dielectric, layer) > LOSSY || showsGain(dielectric, layer))
    .flatMap((layer) => {
      const fitter = dielectric.fitter.under({ law: "magnetic", layer });
      return solve(fitter, searchBranches(fitter.sweeps, fitter.unknowns)) ?? [];
    })
    .sort(evidenceFor);
  if (!best) return {};

  const [{ unknowns, allowed, sweeps }, [{ at, uncertainties }]] = [best.fitter, best.branches];
  const [dielectricMisfit, misfit] = [dielectric, best].map(({ fitter, branches }) => fitter.misfitOf(branches[0]));
  const evidence = evidenceFor(dielectric, best);
  const needed = evidence > EVIDENCE.needed && dielectricMisfit > EXPLAINS.allowed * allowed;
  const mu = permeabilityOf(unknowns.shapeAt(at));
  const exceeds = (name: keyof LawShape, least: number, k = unknowns.indexOf(name)): boolean =>
    at[k] > Math.max(least, evidence > EVIDENCE.better ? 0 : DISTINCT.sigmas * uncertainties[k]);
  const highMu = exceeds("logPermeability", DISTINCT.logPermeability);
  const lossy = exceeds("magneticLoss", mu.re < 0.95 ? DISTINCT.lossBelowOne : DISTINCT.magneticLoss);
  const explains = misfit < Math.max(EXPLAINS.allowed * allowed, EXPLAINS.share * dielectricMisfit);
  if (evidence < EVIDENCE.alike || !explains || !(highMu || lossy)) return {};
  if (needed && fitsOtherBackings(best, guide))
    return {
      message:
        "the readings fit a dielectric with metal behind it where none is stated, or without the metal that is stated; check the backing",
    };

  const { layer } = unknowns.hypothesis!;
  const example = `a permeability such as ${rounded(mu.re, 2)}${lossy ? ` − ${rounded(-mu.im, 2)}j` : ""}`;
  const claim = needed
    ? `layer ${layer + 1} may be magnetic: ${example} explains what no dielectric does, to ${rounded(misfit, 2)} rms`
    : `layer ${layer + 1} could as well be magnetic: ${example} fits these readings too, and its ε′ and tan δ would then be wrong`;
  // A layer that is n times as thick as stated looks like one with n times its ε and its μ.
  const thickness = lossy ? "" : ". A wrong thickness or reference plane looks the same, so check those first";
  const backings = new Set(sweeps.map(({ backing }) => `${backing.kind} ${backing.shim}`));
  const further = furtherMeasurement(dielectric, backings.size > 1, guide);
  return { hint: { layer, needed }, message: `${claim}${thickness}. ${further}` };
}

/**
 * On metal a thin layer sees only the magnetic field. A quarter wavelength in front of metal it sees only the electric
 * field.
 */
function furtherMeasurement(
  { fitter: { sweeps, unknowns } }: FittedHypothesis,
  several: boolean,
  guide: Guide,
): string {
  if (several) return "A two-port measurement, with its transmission, would separate ε from μ";
  const [{ kind, shim }] = sweeps.map(({ backing }) => backing);
  const quarter = rounded(250 * guideWavelength(guide, unknowns.centreHz), 2);
  const away =
    unknowns.fixture === "probe" ? "with air behind it" : `with a match behind it, or a shim of about ${quarter} mm`;
  return `To find out, add a sweep of the same sample ${kind === "short" && shim === 0 ? away : "directly on metal"}`;
}
