import { complex, type Complex, div, mul, ONE, add, scale, sub } from "../math/complex.ts";
import { matrix, solveLeastSquares } from "../math/complex-matrix.ts";
import { type Trace, traceOf, valueAt } from "./trace.ts";

/** The S-parameters of an N-port. */
export interface Network {
  ports: number;
  /** In Hz, never falling. */
  frequencies: Float64Array;
  /** One per port. */
  referenceOhms: number[];
  /** Laid out as `[point][row][column][re, im]`. */
  s: Float64Array;
}

export const NOMINAL_OHMS = 50;

/** S[to][from] at one point. Ports count from 1, as in S21. */
export function parameterAt({ ports, s }: Network, point: number, to: number, from: number): Complex {
  const at = 2 * ((point * ports + to - 1) * ports + from - 1);
  return complex(s[at], s[at + 1]);
}

export function parameter(network: Network, to: number, from: number): Trace {
  return traceOf(network.frequencies, (_, point) => parameterAt(network, point, to, from));
}

export function networkOf(
  ports: number,
  frequencies: Float64Array,
  value: (point: number, to: number, from: number) => Complex,
  referenceOhms: number[] = new Array<number>(ports).fill(NOMINAL_OHMS),
): Network {
  const s = new Float64Array(2 * ports * ports * frequencies.length);
  for (let point = 0, at = 0; point < frequencies.length; point++) {
    for (let to = 1; to <= ports; to++) {
      for (let from = 1; from <= ports; from++) {
        const { re, im } = value(point, to, from);
        s[at++] = re;
        s[at++] = im;
      }
    }
  }
  return { ports, frequencies, referenceOhms, s };
}

export function onePort(gamma: Trace, referenceOhms = NOMINAL_OHMS): Network {
  return networkOf(1, gamma.frequencies, (point) => valueAt(gamma, point), [referenceOhms]);
}

/** Γ of the same impedance in another real reference: (Γ + r) / (1 + r·Γ), r = (from − to) / (from + to). */
export function renormalize(gamma: Trace, fromOhms: number, toOhms: number): Trace {
  const r = (fromOhms - toOhms) / (fromOhms + toOhms);
  return traceOf(gamma.frequencies, (_, point) => {
    const value = valueAt(gamma, point);
    return div(add(value, complex(r)), add(ONE, scale(value, r)));
  });
}

/** The derivative of `renormalize` at one Γ, which carries its uncertainty: (1 − r²) / (1 + r·Γ)². */
export function renormalizingDerivative(gamma: Complex, fromOhms: number, toOhms: number): Complex {
  const r = (fromOhms - toOhms) / (fromOhms + toOhms);
  const denominator = add(ONE, scale(gamma, r));
  return div(complex(1 - r * r), mul(denominator, denominator));
}

/**
 * Renormalizes to a real reference at each port: S′ = C·(S − r)·(I − r·S)⁻¹·C⁻¹, with the diagonal matrices r = (to −
 * from) / (to + from) and C = 1 / √(1 − r²).
 */
export function renormalizeNetwork(network: Network, toOhms: number[]): Network {
  const { ports, frequencies, referenceOhms } = network;
  const r = toOhms.map((to, port) => (to - referenceOhms[port]) / (to + referenceOhms[port]));
  // Transposed, so that the inverse stands on the left.
  const solved = Array.from(frequencies, (_, point) => {
    const s = (i: number, j: number): Complex => parameterAt(network, point, j + 1, i + 1);
    return solveLeastSquares(
      matrix(ports, ports, (i, j) => sub(complex(Number(i === j)), scale(s(i, j), r[j]))),
      matrix(ports, ports, (i, j) => sub(s(i, j), complex(i === j ? r[i] : 0))),
    );
  });
  const value = (point: number, to: number, from: number): Complex =>
    scale(
      solved[point]?.[from - 1][to - 1] ?? complex(NaN, NaN),
      Math.sqrt((1 - r[from - 1] ** 2) / (1 - r[to - 1] ** 2)),
    );
  return networkOf(ports, frequencies, value, toOhms);
}

/** Z / Z0 = (1 + Γ) / (1 − Γ). */
export function normalizedImpedance(gamma: Complex): Complex {
  return div(add(ONE, gamma), sub(ONE, gamma));
}
