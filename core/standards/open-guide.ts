// A rectangular guide that opens through an infinite flange into air. A real flange is finite and has holes, which moves
// Γ by 0.01 to 0.02.
import { apertureOf, ORDERS } from "../aperture/layered.ts";
import { reflectionOf } from "../aperture/modes.ts";
import { interpolated } from "../math/chebyshev.ts";
import type { Complex } from "../math/complex.ts";
import type { RectangularGuide } from "../network/waveguide.ts";
import { SPEED_OF_LIGHT } from "../units.ts";

/**
 * The admittance is smooth, so it is interpolated from `points` Chebyshev nodes on each interval of `width` cutoff
 * frequencies.
 */
const INTERVAL = { width: 1.25, points: 7 };

/** A cache of the slow solutions. It is plain data, so that one thread can compute it for another. */
export const solvedAdmittances = new Map<string, Complex>();

/** By the guide's height over its width: Γ as a function of k times the width. */
const known = new Map<number, (k: number) => Complex>();

function reflectionOfShape(height: number): (k: number) => Complex {
  const admittance = (k: number): Complex => {
    const key = `${height} ${k}`;
    if (!solvedAdmittances.has(key)) solvedAdmittances.set(key, apertureOf(height, ORDERS.air)([], false, k));
    return solvedAdmittances.get(key)!;
  };
  const interpolants: ((k: number) => Complex)[] = [];
  const edge = (interval: number): number => Math.PI * (1 + INTERVAL.width * interval);
  return (k) => {
    const at = Math.max(0, Math.floor((k / Math.PI - 1) / INTERVAL.width));
    interpolants[at] ??= interpolated(admittance, edge(at), edge(at + 1), INTERVAL.points);
    return reflectionOf(interpolants[at](k), k);
  };
}

/** Γ of the open guide as a function of frequency in Hz. */
export function openGuideReflection({ width, height }: RectangularGuide): (hertz: number) => Complex {
  const reflection = known.get(height / width) ?? reflectionOfShape(height / width);
  known.set(height / width, reflection);
  return (hertz) => reflection((2 * Math.PI * hertz * width) / SPEED_OF_LIGHT);
}
