// A two-port set is a folder of state-K_p1p2.s2p, state-K_p1p3.s2p and state-K_p2p3.s2p.
import { type PortPair, PAIR_NAMES, turnedRound, type TwoPortSet } from "../characterization/two-port.ts";
import { about, InputError, type Warn } from "../errors.ts";
import { type Member, textOf } from "./containers/unpack.ts";
import { readOneNetwork, requirePorts } from "./networks/read.ts";
import type { FileOptions } from "./options.ts";
import { chosenOrder } from "./state-order.ts";
import { baseName, checkStateNames, IN_THIS_ORDER, inOneReference, possibleStates, type States } from "./system.ts";

const NAME = /^(.*?)[-_ ]*p([123])[-_ ]?p([123])\.\w+$/i;

export const namesPorts = (name: string): boolean => NAME.test(name);

export function twoPortFileName(state: number, pair: PortPair): string {
  return `state-${state + 1}_${pair}.s2p`;
}

/** `p2p1` names the same connection as `p1p2`, with the VNA's ports swapped. */
function parseName(file: Member) {
  const name = baseName(file.name);
  const [, state, first, second] = NAME.exec(name) ?? [];
  const pair = PAIR_NAMES.find((each) => each === `p${first}p${second}` || each === `p${second}p${first}`);
  if (!pair) throw new InputError(`${name} does not name its ports; name it like state-1_p1p2.s2p, or move it away`);
  return { file, name, state: state.toLowerCase(), pair, turned: first > second };
}

/** `entries` are the files of a folder or an archive. */
export function readTwoPortSet(
  entries: readonly Member[],
  warn: Warn,
  options: FileOptions = {},
): { set: TwoPortSet } & Pick<States, "names" | "doubt"> {
  const possible = possibleStates(
    entries.map(({ name }) => name),
    2,
  );
  const files = entries
    .filter(({ name }) => possible.includes(name) && (/\.s2p$/i.test(name) || namesPorts(name)))
    .map(parseName);
  if (files.length === 0) {
    throw new InputError("there are no .s2p files here; each state needs three, named like state-1_p1p2.s2p");
  }
  const all = [...new Set(files.map(({ state }) => state))];
  const { stateOrder } = options;
  const { order, counted, doubt } = chosenOrder(all, {
    stateOrder: typeof stateOrder === "object" ? stateOrder.map((name) => name.toLowerCase()) : stateOrder,
  });
  const names = order.map((at) => all[at]);
  const fileOf = (state: string, pair: PortPair) => {
    const [file, twin] = files.filter((each) => each.state === state && each.pair === pair);
    if (!file) throw new InputError(`${state}_${pair}.s2p is missing; each state needs p1p2, p1p3 and p2p3`);
    if (twin) throw new InputError(`${file.name} and ${twin.name} are the same connection; move one away`);
    return file;
  };
  const wanted = PAIR_NAMES.flatMap((pair) => names.map((state) => fileOf(state, pair)));
  checkStateNames(
    names.map((state) => fileOf(state, "p1p2").name),
    options,
  );
  if (!counted && !doubt) warn(`${IN_THIS_ORDER}: ${names.join(", ")}`);

  const read = wanted.map(({ file, name, turned: swapped }) => {
    const network = about(name, warn, (warn) =>
      requirePorts(readOneNetwork({ name, text: textOf(file) }, warn, options), 2),
    );
    return swapped ? turnedRound(network) : network;
  });
  // Renormalize only if each file has one reference for both ports. Otherwise the references are checked when the set
  // is assembled.
  const even = read.every(({ referenceOhms: [first, second] }) => first === second);
  const networks = even
    ? inOneReference(
        read,
        wanted.map(({ name }) => name),
        warn,
      )
    : read;
  const [p1p2, p1p3, p2p3] = PAIR_NAMES.map((_, i) => networks.slice(i * names.length, (i + 1) * names.length));
  return { set: { p1p2, p1p3, p2p3 }, names, doubt };
}
