// A point's uncertainty by source, and the one action that would lower it most.
import { sum } from "../math/statistics.ts";
import { welchSatterthwaite } from "../math/student.ts";
import type { Budget } from "../model/budget.ts";
import { type ErrorSource, SOURCES, type Variances } from "../model/sources.ts";
import type { Load } from "../standards/load.ts";

export interface BreakdownRow {
  label: string;
  size: number;
  share: number;
  /** As in the GUM: A was evaluated from the scatter of readings, and B in any other way. */
  type: "A" | "B";
  /** Degrees of freedom. Absent, they are taken as infinite. */
  degrees?: number;
  /** The day on which a qualification measured it, such as 2027-01-31. */
  date?: string;
}

export interface Breakdown {
  /** The rms error in Γ: of the whole, and from each source that counts, the largest first. */
  total: number;
  rows: BreakdownRow[];
  /**
   * The effective degrees of freedom, by Welch-Satterthwaite; absent, infinite. What Student's t adds to the measured terms
   * is a row of its own and is in `total`, so the coverage factor stays the normal distribution's.
   */
  degrees?: number;
  /** The one action that would help most. */
  advice: string;
}

/** The standards in use, whether they refine the bench, and what was measured of its errors. */
export interface StandardsInUse {
  loads: readonly Load["kind"][];
  refines: boolean;
  measured?: Budget["measured"];
  /** The degrees of freedom of one sweep's residuals, from which its noise is evaluated. */
  noiseDegrees?: number;
}

/** A smaller share of the variance gets no row. */
export const LEAST_SHARE = 0.005;
const WANTED: [Load["kind"], string][] = [
  ["short", "Measure a flat plate as a standard"],
  ["match", "Add a matched load as a standard"],
  ["shim", "Add an offset short (a shim and the plate) as a standard"],
];

/** What would show more of the bench's own errors. Undefined once that is done. */
export function nextStandard({ loads, refines }: StandardsInUse): string | undefined {
  if (loads.length > 0 && !refines) return "Choose the fit correction";
  // A load from a file may be any of these, so three of any kind will do.
  if (loads.length >= WANTED.length && loads.includes("file")) return undefined;
  return WANTED.find(([kind]) => !loads.includes(kind))?.[1];
}

type Part = Pick<BreakdownRow, "type" | "degrees" | "date"> & { source: ErrorSource; variance: number };

function partsOf(variances: Variances, { measured = {}, noiseDegrees = 0, loads }: StandardsInUse): Part[] {
  const sweeps: Variances = { noise: 1, standards: loads.length, repeats: 0 };
  return (Object.entries(variances) as [ErrorSource, number][]).map(([source, variance]): Part => {
    if (source in sweeps) return { source, variance, type: "A", degrees: noiseDegrees * sweeps[source]! || undefined };
    const evaluation = measured[source as keyof typeof measured];
    if (!evaluation) return { source, variance, type: "B" };
    return { source, variance, type: "A", degrees: evaluation.degrees, date: evaluation.date };
  });
}

export function breakDown(variances: Variances, kit: StandardsInUse): Breakdown {
  const ranked = partsOf(variances, kit).sort((a, b) => b.variance - a.variance);
  const total = sum(ranked.map(({ variance }) => variance));
  const bench = sum(ranked.map(({ source, variance }) => (SOURCES[source].shared ? variance : 0)));
  const { degrees } = welchSatterthwaite(ranked.filter(({ source }) => source !== "repeats"));
  return {
    total: Math.sqrt(total),
    rows: ranked
      .filter(({ variance }) => variance >= LEAST_SHARE * total)
      .map(({ source, variance, ...evaluated }) => ({
        ...{ label: SOURCES[source].label, size: Math.sqrt(variance), share: variance / total },
        ...evaluated,
      })),
    ...(Number.isFinite(degrees) && { degrees }),
    advice: (bench >= ranked[0].variance ? nextStandard(kit) : undefined) ?? SOURCES[ranked[0].source].remedy,
  };
}
