// A two-port set is a folder of state-K_p1p2.s2p, state-K_p1p3.s2p and state-K_p2p3.s2p.
import { type Pair, PAIR_NAMES, turnedRound, type TwoPortSet } from "../characterization/two-port.ts";
import { about, InputError, type Warn } from "../errors.ts";
import { checkStateNames, type TextFile } from "./system.ts";
import { naturalOrder } from "./text.ts";
import { readNetwork } from "./touchstone/read.ts";

const NAME = /^(.*?)[-_ ]*p([123])[-_ ]?p([123])\.s2p$/i;

export function twoPortFileName(state: number, pair: Pair): string {
  return `state-${state + 1}_${pair}.s2p`;
}

/** `p2p1` names the same connection as `p1p2`, with the VNA's cables changed over. */
function parseName(name: string) {
  const [, state, first, second] = NAME.exec(name) ?? [];
  const pair = PAIR_NAMES.find((each) => each === `p${first}p${second}` || each === `p${second}p${first}`);
  if (!pair) throw new InputError(`${name} does not name its ports; name it like state-1_p1p2.s2p, or move it away`);
  return { name, state: state.toLowerCase(), pair, turned: first > second };
}

/** Of a folder's entries, each state's three files, in the states' order. */
export function twoPortFileNames(entries: readonly string[]): Record<Pair, string>[] {
  const files = entries.filter((name) => /\.s2p$/i.test(name) && !/^[.~]/.test(name)).map(parseName);
  if (files.length === 0) {
    throw new InputError("there are no .s2p files here; each state needs three, named like state-1_p1p2.s2p");
  }
  const states = [...new Set(files.map(({ state }) => state))].sort((a, b) => naturalOrder(`${a}.s2p`, `${b}.s2p`));
  const named = states.map((state) => {
    const nameOf = (pair: Pair): string => {
      const [file, twin] = files.filter((each) => each.state === state && each.pair === pair);
      if (!file) throw new InputError(`${state}_${pair}.s2p is missing; each state needs p1p2, p1p3 and p2p3`);
      if (twin) throw new InputError(`${file.name} and ${twin.name} are the same connection; move one away`);
      return file.name;
    };
    return { p1p2: nameOf("p1p2"), p1p3: nameOf("p1p3"), p2p3: nameOf("p2p3") };
  });
  checkStateNames(named.map(({ p1p2 }) => p1p2));
  return named;
}

export function readTwoPortSet(files: readonly TextFile[], warn: Warn): TwoPortSet {
  const texts = new Map(files.map(({ name, text }) => [name, text]));
  const states = twoPortFileNames([...texts.keys()]);
  const read = (pair: Pair) =>
    states.map(({ [pair]: name }) => {
      const network = about(name, warn, (warn) => readNetwork(texts.get(name)!, name, 2, warn));
      return parseName(name).turned ? turnedRound(network) : network;
    });
  return { p1p2: read("p1p2"), p1p3: read("p1p3"), p2p3: read("p2p3") };
}
