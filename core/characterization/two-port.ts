// A system from three two-port measurements per state, each with a match on the unused port. Every transmission is
// measured once and every reflection twice, and the two reflections are compared as a check.
import { InputError, type Warn } from "../errors.ts";
import { fail, type Finding, pass, warning } from "../finding.ts";
import { add, distance, scale } from "../math/complex.ts";
import { mean, median } from "../math/statistics.ts";
import type { System } from "../model/system.ts";
import { overlap } from "../network/grid.ts";
import { type Network, networkOf, parameterAt } from "../network/network.ts";
import { resampleNetwork } from "../network/resample.ts";
import { rounded } from "../units.ts";

/** The system's ports that the VNA's ports 1 and 2 are on. */
export const PAIRS = { p1p2: [1, 2], p1p3: [1, 3], p2p3: [2, 3] } as const;

export type PortPair = keyof typeof PAIRS;

export const PAIR_NAMES = ["p1p2", "p1p3", "p2p3"] as const satisfies PortPair[];

/** Per connection, one two-port for each state. */
export type TwoPortSet = Record<PortPair, Network[]>;

/** Per point, the rms over states of the distance between a port's two measured reflections. */
export interface TwoPortDisagreement {
  port: number;
  frequencies: Float64Array;
  distance: Float64Array;
}

/** With a calibrated VNA and a good match, a reflection repeats to within `good`. Beyond `poor`, something is wrong. */
const AGREEMENT = { good: 0.015, poor: 0.04 };

const pairsWith = (port: number): PortPair[] => PAIR_NAMES.filter((pair) => PAIRS[pair].some((each) => each === port));
const sideOf = (pair: PortPair, port: number): number => (PAIRS[pair][0] === port ? 1 : 2);

/** The same measurement with the VNA's cables swapped. */
export function turnedRound(network: Network): Network {
  const value = (point: number, to: number, from: number) => parameterAt(network, point, 3 - to, 3 - from);
  return networkOf(2, network.frequencies, value, network.referenceOhms.toReversed());
}

export function assembleSystem(measured: TwoPortSet, warn: Warn): { system: System; findings: Finding[] } {
  const named = PAIR_NAMES.flatMap((pair) =>
    measured[pair].map(({ frequencies }, state) => ({ name: `state ${state + 1}, ${pair}`, frequencies })),
  );
  const frequencies = named[0].frequencies.slice(...overlap(named[0], named, warn));
  const onGrid = (pair: PortPair): Network[] =>
    measured[pair].map((network) => resampleNetwork(`the ${pair} measurement`, network, frequencies, warn));
  const set = { p1p2: onGrid("p1p2"), p1p3: onGrid("p1p3"), p2p3: onGrid("p2p3") };

  const referenceOhms = [1, 2, 3].map((port) => {
    const ohms = new Set(
      pairsWith(port).flatMap((pair) => set[pair].map((each) => each.referenceOhms[sideOf(pair, port) - 1])),
    );
    if (ohms.size > 1) {
      throw new InputError(
        `port ${port} is referred to ${[...ohms].join(" Ω and ")} Ω in different files; save them alike`,
      );
    }
    return [...ohms][0];
  });
  const states = set.p1p2.map((_, state) => {
    const value = (point: number, to: number, from: number) => {
      const [first, second = first] = pairsWith(to)
        .filter((pair) => pairsWith(from).includes(pair))
        .map((pair) => parameterAt(set[pair][state], point, sideOf(pair, to), sideOf(pair, from)));
      return scale(add(first, second), 0.5);
    };
    return networkOf(3, frequencies, value, referenceOhms);
  });
  return { system: { states, reduced: false }, findings: checkReflections(set) };
}

/** For each port that has been measured twice so far. The connections share one grid. */
export function reflectionDisagreement(set: Partial<TwoPortSet>): TwoPortDisagreement[] {
  return [1, 2, 3].flatMap((port) => {
    const pairs = pairsWith(port);
    const [first, second] = pairs.map((pair) => set[pair]);
    if (!first || !second) return [];
    const [i, j] = pairs.map((pair) => sideOf(pair, port));
    const { frequencies } = first[0];
    const squares = (point: number): number[] =>
      first.map((one, state) => distance(parameterAt(one, point, i, i), parameterAt(second[state], point, j, j)) ** 2);
    return [{ port, frequencies, distance: frequencies.map((_, point) => Math.sqrt(mean(squares(point)))) }];
  });
}

export function checkReflections(set: Partial<TwoPortSet>): Finding[] {
  const worstOf = (trial: Partial<TwoPortSet>) =>
    reflectionDisagreement(trial)
      .map(({ port, distance }) => ({ port, typical: median(distance) }))
      .sort((a, b) => b.typical - a.typical)[0];
  const worst = worstOf(set);
  if (!worst) return [];
  const difference = rounded(worst.typical, 2);
  if (worst.typical <= AGREEMENT.good) return [pass(`the reflections that were measured twice agree to ${difference}`)];

  const differ = `the two measurements of S${worst.port}${worst.port} differ by ${difference}`;
  const swapped = PAIR_NAMES.find(
    (pair) => set[pair] && worstOf({ ...set, [pair]: set[pair].map(turnedRound) }).typical < worst.typical / 4,
  );
  if (swapped) {
    const [first, second] = PAIRS[swapped];
    const remedy = `the VNA's port 1 belongs on P${first} and its port 2 on P${second}`;
    return [fail(`swapped ports: ${differ}, and would agree with ${swapped} turned round; ${remedy}`)];
  }
  const remedy = "check the ports, the match on the unused port, the order of the states and the VNA's calibration";
  return [(worst.typical > AGREEMENT.poor ? fail : warning)(`${differ}; ${remedy}`)];
}
