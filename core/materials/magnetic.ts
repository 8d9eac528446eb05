// Whether the readings could be those of a magnetic layer: one of little dielectric loss, with a permeability.
import { type Guide, guideWavelength } from "../network/waveguide.ts";
import { rounded } from "../units.ts";
import { Fitter } from "./branches.ts";
import { modelsOf } from "./fixtures.ts";
import { candidatesOf, estimateOf, evidenceFor, isPoor, lossOf, LOSSY, type Solution, solve } from "./hypotheses.ts";
import { permeabilityOf, type Shape } from "./laws.ts";
import { ModelledSweep } from "./problem.ts";
import { searchBranches } from "./search.ts";
import { Unknowns } from "./unknowns.ts";

export interface MagneticHint {
  layer: number;
  /** A permeability explains what no dielectric does; or else the readings cannot tell the two apart. */
  needed: boolean;
}

/** A permeability fits alike where χ² falls by more than the first, better past the second, and is needed past the third. */
const EVIDENCE = { alike: -2, better: 6, needed: 15 };
/** Before a match, a thin layer's magnetic loss looks like a gain: a tan δ below this. */
const GAIN = -0.01;
/** It must leave no more than this times what is allowed, or else this share of what the dielectric leaves. */
const EXPLAINS = { allowed: 1.5, share: 0.25 };
/**
 * μ must be above 1 by so much in ln μ′ or in μ″, and by so many standard uncertainties unless it fits better. A plane
 * that is misplaced can mimic a μ′ below 1 with some loss, so that takes more.
 */
const DISTINCT = { logPermeability: 0.25, magneticLoss: 0.1, lossBelowOne: 0.4, spreads: 2.5 };

function gains(dielectric: Solution, layer: number): boolean {
  const [value, spread] = estimateOf(dielectric, layer, "lossTangent");
  return value < GAIN && spread < LOSSY;
}

/** A dielectric before a match, said to be on metal, looks like a magnetic absorber. So that is ruled out first. */
function fitsOtherBackings(magnetic: Solution, guide: Guide): boolean {
  const { layers, fixture, band } = magnetic.fitter.unknowns;
  const sweeps = magnetic.fitter.sweeps.map(({ errors, backing }) => {
    const kind = backing.kind === "short" ? "match" : "short";
    return new ModelledSweep(errors, { kind, shim: 0 }, modelsOf(fixture, guide, kind));
  });
  const unknowns = new Unknowns(layers, fixture, band);
  const other = solve(new Fitter(sweeps, unknowns), searchBranches(sweeps, unknowns));
  return other !== undefined && !isPoor(other) && evidenceFor(other, magnetic) < EVIDENCE.better;
}

/** What there is to say, if anything. */
export function weighMagnetic(dielectric: Solution, guide: Guide): { hint?: MagneticHint; message?: string } {
  const [best] = candidatesOf(dielectric.fitter.unknowns)
    .filter((layer) => isPoor(dielectric) || lossOf(dielectric, layer) > LOSSY || gains(dielectric, layer))
    .flatMap((layer) => {
      const fitter = dielectric.fitter.under({ law: "magnetic", layer });
      return solve(fitter, searchBranches(fitter.sweeps, fitter.unknowns)) ?? [];
    })
    .sort(evidenceFor);
  if (!best) return {};

  const [{ unknowns, allowed, sweeps }, [{ at, spreads }]] = [best.fitter, best.branches];
  const [left, misfit] = [dielectric, best].map(({ fitter, branches }) => fitter.misfitOf(branches[0]));
  const evidence = evidenceFor(dielectric, best);
  const needed = evidence > EVIDENCE.needed && left > EXPLAINS.allowed * allowed;
  const mu = permeabilityOf(unknowns.shapeAt(at));
  const exceeds = (name: keyof Shape, least: number, k = unknowns.indexOf(name)): boolean =>
    at[k] > Math.max(least, evidence > EVIDENCE.better ? 0 : DISTINCT.spreads * spreads[k]);
  const slow = exceeds("logPermeability", DISTINCT.logPermeability);
  const lossy = exceeds("magneticLoss", mu.re < 0.95 ? DISTINCT.lossBelowOne : DISTINCT.magneticLoss);
  const explains = misfit < Math.max(EXPLAINS.allowed * allowed, EXPLAINS.share * left);
  if (evidence < EVIDENCE.alike || !explains || !(slow || lossy)) return {};
  if (needed && fitsOtherBackings(best, guide))
    return {
      message:
        "the readings fit a dielectric with metal where none is stated, or with none where it is; check the backing",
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

/** Metal leaves a thin layer in the magnetic field alone, and a quarter wave in front of it is the electric field alone. */
function furtherMeasurement({ fitter: { sweeps, unknowns } }: Solution, several: boolean, guide: Guide): string {
  if (several) return "A two-port measurement, with its transmission, would give ε and μ apart";
  const [{ kind, shim }] = sweeps.map(({ backing }) => backing);
  const quarter = rounded(250 * guideWavelength(guide, unknowns.centreHz), 2);
  const away =
    unknowns.fixture === "probe" ? "with air behind it" : `with a match behind it, or a shim of about ${quarter} mm`;
  return `To tell, add a sweep of the same sample ${kind === "short" && shim === 0 ? away : "directly on metal"}`;
}
