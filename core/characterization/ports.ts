// Identifies the ports from two facts. The shifter lies in every path to and from the device, but not between source
// and detector. An isolator passes power away from the source and towards the detector.
import { fail, type Finding } from "../finding.ts";
import { abs, absSquared, add, distance, scale, ZERO } from "../math/complex.ts";
import { mean, median } from "../math/statistics.ts";
import type { System } from "../model/system.ts";
import { sameGrid } from "../network/grid.ts";
import { type Network, networkOf, parameter, parameterAt } from "../network/network.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { type PortPair, PAIRS } from "./two-port.ts";

/** The port numbers of the source, the device and the detector in a user's files. */
export type PortOrder = readonly [number, number, number];

/** A transmission that varies between states by less than this fraction has not passed through a working shifter. */
const STILL = 0.02;
/** Below this a transmission is the VNA's noise. */
const NO_SIGNAL = 3e-4;
/** A reverse transmission this many times the forward one has met an isolator the wrong way. */
const ISOLATED = 2;

export function reorderPorts(system: System, order: PortOrder): System {
  const reorder = (network: Network): Network =>
    networkOf(
      3,
      network.frequencies,
      (point, to, from) => parameterAt(network, point, order[to - 1], order[from - 1]),
      order.map((port) => network.referenceOhms[port - 1]),
    );
  return { ...system, states: system.states.map(reorder) };
}

const pathOf = (states: readonly Network[], to: number, from: number): Trace[] =>
  states.map((network) => parameter(network, to, from));

const magnitudeOf = (path: readonly Trace[]): number =>
  median(path.flatMap((trace) => Array.from(trace.frequencies, (_, point) => abs(valueAt(trace, point)))));

/** The rms distance of the states from their mean, relative to their rms magnitude. */
function movement(path: readonly Trace[]): number {
  const shared = path.filter(({ frequencies }) => sameGrid(frequencies, path[0].frequencies));
  return median(
    path[0].frequencies.map((_, point) => {
      const values = shared.map((trace) => valueAt(trace, point));
      const centre = scale(values.reduce(add, ZERO), 1 / values.length);
      return Math.sqrt(mean(values.map((value) => distance(value, centre) ** 2)) / mean(values.map(absSquared)));
    }),
  );
}

/**
 * The given order, unless the data decisively shows another. The evidence is the shifter's effect, as seen on the first
 * channel.
 */
export function likelyPorts(system: System, channels = 1): PortOrder {
  const states = system.states.filter((_, state) => state % channels === 0);
  if (system.reduced || states.length < 2) return [1, 2, 3];
  const bypassing = ([source, device, detector]: PortOrder) => {
    const [forward, reverse] = [pathOf(states, detector, source), pathOf(states, source, detector)];
    const isReversed = magnitudeOf(reverse) > ISOLATED * magnitudeOf(forward);
    const order: PortOrder = isReversed ? [detector, device, source] : [source, device, detector];
    return { order, movement: movement(isReversed ? reverse : forward) };
  };
  const given = bypassing([1, 2, 3]);
  const [other] = [bypassing([2, 1, 3]), bypassing([1, 3, 2])].sort((a, b) => a.movement - b.movement);
  return (other.movement < given.movement / 3 ? other : given).order;
}

export function checkPorts(system: System, channels?: number): Finding[] {
  const [source, device, detector] = likelyPorts(system, channels);
  if (source === 1 && device === 2) return [];
  return [
    fail(
      `swapped ports: the source seems to be on port ${source}, the device on ${device} and the detector on ` +
        `${detector}, and they belong on 1, 2 and 3; correct the order of the ports`,
    ),
  ];
}

/** The mistakes that show in a single connection of a VNA. `earlier` are the other connections, on the same grid. */
export function checkConnection(
  pair: PortPair,
  states: readonly Network[],
  earlier: readonly { name: string; states: readonly Network[] }[],
  mustMove = pair !== "p1p3",
): Finding[] {
  const [first, second] = PAIRS[pair];
  const [forward, reverse] = [pathOf(states, 2, 1), pathOf(states, 1, 2)];
  if (Math.max(magnitudeOf(forward), magnitudeOf(reverse)) < NO_SIGNAL) {
    return [fail("no RF passes between the VNA's ports; switch its source on and check both cables")];
  }
  if (magnitudeOf(reverse) > ISOLATED * magnitudeOf(forward)) {
    const remedy = `put the VNA's port 1 on P${first} and its port 2 on P${second}`;
    return [fail(`swapped ports: more passes backwards than forwards, against an isolator; ${remedy}`)];
  }
  const twin = earlier.find((other) => {
    const path = pathOf(other.states, 2, 1);
    const gaps = forward.flatMap((trace, state) =>
      Array.from(trace.frequencies, (_, point) => distance(valueAt(trace, point), valueAt(path[state], point))),
    );
    return median(gaps) < 0.003 * magnitudeOf(forward);
  });
  if (twin) return [fail(`this reads just as ${twin.name} did, which seems to be still attached; change it`)];
  if (mustMove && movement(forward) < STILL) {
    return [
      fail("the shifter does not move: every state reads alike; check its control line and supply, and the ports"),
    ];
  }
  return [];
}
