// Builds a network from S-parameters that a file lists one by one.
import { InputError } from "../../errors.ts";
import { checkCount, checkSweepSize, LIMITS } from "../../limits.ts";
import { complex, type Complex, polar } from "../../math/complex.ts";
import { type Network, NOMINAL_OHMS } from "../../network/network.ts";
import { DEGREE, formatFrequency } from "../../units.ts";
import type { NumberFormat } from "../options.ts";

export interface FileNetwork extends Network {
  /** The comment lines above the data. */
  comments: string[];
  /** The parameters that the file holds, such as `S21`, where it does not hold all. The others are zero. */
  only?: string[];
  /** The file gives no reference resistance, so that of the port where it is used is assumed. */
  unreferenced?: boolean;
  /** The conditions of the sweep, such as a bias, by name. */
  variables?: Record<string, string>;
  /** Each point's flag, where Standwave wrote the file. */
  quality?: Uint8Array;
  /** The packed covariance of each port's reflection, where the file states it. */
  covariances?: (Float64Array | undefined)[];
}

export interface SParameter {
  to: number;
  from: number;
  value(point: number): Complex;
}

const MOST_PORTS = 16;
const LARGEST = 1e30;
/** The most columns, arrays, variables or constants in one file. Sixteen ports have 512 columns. */
export const MOST_NAMES = 2048;

/** The two ports in a name such as `S21`, `S[2,1]` or `S(2,1)`. */
export function portsOf(name: string): { to: number; from: number } | undefined {
  const [, ...digits] = /^S(?:(\d)(\d)|[[(]\s*(\d+)\s*,\s*(\d+)\s*[\])])$/i.exec(name) ?? [];
  const [to, from] = digits.filter(Boolean).map(Number);
  return to >= 1 && from >= 1 ? { to, from } : undefined;
}

/**
 * Angles are in degrees. At −∞ dB the angle is ignored. An impossibly large magnitude, such as an overload value, gives
 * NaN.
 */
export function fromPair(format: NumberFormat, first: number, second: number): Complex {
  const magnitude = format === "DB" ? 10 ** (first / 20) : format === "RI" ? Math.abs(first) + Math.abs(second) : first;
  if (!(Math.abs(magnitude) < LARGEST)) return complex(NaN, NaN);
  if (format === "RI") return complex(first, second);
  return magnitude === 0 ? complex(0) : polar(magnitude, second * DEGREE);
}

/**
 * The points may come in any order. `ohms` has one value for all ports, one for each, or none. `earlier` are the file's
 * other networks, which count toward its limits.
 */
export function networkFrom(
  unsorted: ArrayLike<number>,
  parameters: readonly SParameter[],
  ohms: readonly number[] = [],
  earlier: readonly Network[] = [],
): FileNetwork {
  const ports = Math.max(...parameters.flatMap(({ to, from }) => [to, from]));
  checkCount("such a file", ports, MOST_PORTS, "ports");
  checkSweepSize(unsorted.length, earlier.length + 1);
  const numbers = earlier.reduce((count, { s }) => count + s.length, 2 * ports * ports * unsorted.length);
  checkCount(
    "such a file",
    numbers,
    LIMITS.touchstoneNumbers,
    "numbers, with those of the parameters that it leaves out",
  );
  const twin = parameters.find((a, i) => parameters.findIndex((b) => a.to === b.to && a.from === b.from) !== i);
  if (twin) throw new InputError(`S${twin.to}${twin.from} is there twice; save one sweep of it in each file`);
  if (unsorted.length === 0) throw new InputError("there is no data in this file");
  if (ohms.some((each) => !(each > 0))) throw new InputError("a reference resistance must be real and positive");

  const order = Array.from(unsorted, (_, point) => point).sort((a, b) => unsorted[a] - unsorted[b]);
  const frequencies = Float64Array.from(order, (point) => unsorted[point]);
  if (!frequencies.every((hertz) => hertz >= 0 && hertz < 1e18))
    throw new InputError("a frequency is negative or missing");
  const s = new Float64Array(2 * ports * ports * order.length);
  for (const { to, from, value } of parameters) {
    order.forEach((source, point) => {
      const { re, im } = value(source);
      if (!Number.isFinite(re + im))
        throw new InputError(
          `S${to}${from} has no value at ${formatFrequency(frequencies[point])}; correct it, or delete that point`,
        );
      const at = 2 * ((point * ports + to - 1) * ports + from - 1);
      [s[at], s[at + 1]] = [re, im];
    });
  }
  return {
    ports,
    frequencies,
    referenceOhms: Array.from({ length: ports }, (_, port) => ohms[port] ?? ohms[0] ?? NOMINAL_OHMS),
    s,
    comments: [],
    only: parameters.length < ports * ports ? parameters.map(({ to, from }) => `S${to}${from}`) : undefined,
    unreferenced: ohms.length === 0,
  };
}
