import type { LearnedDetector } from "../detector/channels.ts";
import type { DetectorKind } from "../detector/law.ts";
import { InputError } from "../errors.ts";
import { FEWEST_STATES } from "../limits.ts";
import { cholesky, gram } from "../math/normal-equations.ts";
import { packed, rowStart } from "../math/packed.ts";
import type { Coverage } from "../network/grid.ts";
import type { Network } from "../network/network.ts";
import { Band } from "./kernels.ts";

/** The 3-port between source (1), device (2) and detector (3), once per shifter state. */
export interface System {
  states: Network[];
  /** Inferred from known loads: only S31, S22 and S21·S32 (held as S32, with S21 = 1), perhaps up to a factor. */
  reduced: boolean;
  /** Present where it was found from power readings on the bench as it stands, with no cable moved since. */
  inPlace?: InPlace;
  /** The first release's form of `inPlace`, as programs may still give it. */
  uncertainty?: FirstUncertainty;
}

/** What a characterization in place has learned, besides the constants. */
export interface InPlace {
  uncertainty: SystemUncertainty;
  /** The magnitude of the sliding short's Γ, where one was used. */
  slideSize?: number;
  /** Absent in a system of the first form, which knew neither C nor the detector. */
  detector?: LearnedDetector & {
    /** The nominal law that the rest refers to. Under it, C is `reference` at every frequency. */
    nominal: DetectorKind;
    /** A typical reading, in the readings' noise unit. */
    reading: number;
  };
  sizes: LearnedSize[];
}

export interface LearnedSize {
  /** A key of the table of errors. */
  kind: string;
  assumed: number;
  learned: number;
  /** The degrees of freedom behind the learned size. */
  degrees: number;
}

/**
 * A system's errors act as e₀ + e₁·Γ + e₂·Γ² added to Γ, like a VNA's residual directivity, tracking and source match, and
 * as an error in ln C. Those are seven real terms, in that order.
 */
export interface SystemUncertainty {
  frequencies: Float64Array;
  /** By frequency: the packed Cholesky factor of the errors that are independent between frequencies. */
  own: Float64Array[];
  /** By frequency and term: the loadings on the modes that all frequencies share. */
  modes: Float64Array[][];
}

export const SYSTEM_TERMS = 7;

/** Two packed Cholesky factors at each frequency, of the first six terms. `shared` changes slowly across the band. */
export interface FirstUncertainty {
  frequencies: Float64Array;
  shared: Float64Array[];
  own: Float64Array[];
  slideSize?: number;
}

/** The one place where the first form becomes today's. */
export function inPlaceOf({ inPlace, uncertainty: first }: System): InPlace | undefined {
  if (inPlace || !first) return inPlace;
  const { frequencies, slideSize } = first;
  const band = new Band(frequencies);
  const own = first.own.map((factor) => Float64Array.of(...factor, ...Array<number>(SYSTEM_TERMS).fill(0)));
  const modes = first.shared.map((factor, at) => {
    const basis = [...band.basisAt("slow", frequencies[at])];
    const entry = (term: number, column: number): number =>
      column > term ? 0 : (factor[rowStart(term) + column] ?? 0);
    return Array.from({ length: SYSTEM_TERMS }, (_, term) =>
      Float64Array.from([0, 1, 2, 3, 4, 5].flatMap((column) => basis.map((value) => value * entry(term, column)))),
    );
  });
  return { uncertainty: { frequencies, own, modes }, slideSize, sizes: [] };
}

/** For programs that read the first form. */
export function withFirstForm(system: System): System {
  if (!system.inPlace) return system;
  const { frequencies, own: whole, modes } = system.inPlace.uncertainty;
  const shared = modes.map((terms) => packed(cholesky(gram(terms.slice(0, SYSTEM_TERMS - 1)), () => 1e-18)));
  const own = whole.map((factor) => factor.slice(0, rowStart(SYSTEM_TERMS - 1)));
  const uncertainty = { frequencies, shared, own, slideSize: system.inPlace.slideSize };
  return { ...system, uncertainty };
}

/** The standard uncertainty of some terms together, at one of the frequencies. */
export function uncertaintyOfTerms({ own, modes }: SystemUncertainty, at: number, terms: readonly number[]): number {
  return Math.hypot(
    ...terms.flatMap((term) => [...own[at].subarray(rowStart(term), rowStart(term + 1)), ...modes[at][term]]),
  );
}

export function systemCoverage({ states }: System): Coverage[] {
  return states.map(({ frequencies }) => ({ name: "the system", frequencies }));
}

export function devicePortOhms({ states }: System): number {
  return states[0].referenceOhms[1];
}

/** `name` is the readings', for messages. */
export function checkStateCount(system: System, name: string, states: number): void {
  if (states < FEWEST_STATES) {
    throw new InputError(`${name} has ${states} states, and Γ needs at least three states; measure more`);
  }
  if (states !== system.states.length) {
    throw new InputError(
      `${name} has ${states} states but the system has ${system.states.length}; ` +
        "the readings need one column for each of the system's files",
    );
  }
}
