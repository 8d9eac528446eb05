// A system is one 3-port for each state: a file each, or all in one MDIF file or CITIfile.
import { about, counted, InputError, type Warn } from "../errors.ts";
import { checkSweepSize, FEWEST_STATES } from "../limits.ts";
import { inPlaceOf, type System } from "../model/system.ts";
import { type Network, renormalizeNetwork } from "../network/network.ts";
import { type Member, textOf } from "./containers/unpack.ts";
import type { FileNetwork } from "./networks/parameters.ts";
import { networkFormat, readNetworks, requirePorts } from "./networks/read.ts";
import type { FileOptions } from "./options.ts";
import { chosenOrder, isCount } from "./state-order.ts";
import { inPlaceComments, inPlaceIn } from "./system-in-place.ts";
import { isHidden, type TextFile } from "./text.ts";
import { writeTouchstone } from "./touchstone/write.ts";

const REDUCED_MARK =
  "Reduced system: only S31, S22 and S21*S32 (as S32, with S21 = 1) are known, perhaps up to a factor";

/** How the warning begins that shows an order which came from values in names. */
export const IN_THIS_ORDER = "the states are in this order";

const stateNumber = (name: string): number => Number(/^state[-_ ]?(\d+)(?![.,]?\d)/i.exec(name)?.[1]);

export const baseName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

/** Of a folder's entries, those that may be states. Where some are named as Touchstone files, no other needs to be read. */
export function possibleStates(entries: readonly string[], ports = 3): string[] {
  const visible = entries.filter((name) => !isHidden(baseName(name)));
  const ending = (text: string): string[] => visible.filter((name) => name.toLowerCase().endsWith(text));
  const unlike = visible.filter((name) => !/\.(s\d+p|png|jpe?g|bmp|pdf|docx?|pptx?|json|html?|md|py)$/i.test(name));
  return [ending(`.s${ports}p`), ending(".ts"), unlike].find(({ length }) => length > 0) ?? [];
}

export interface SystemOptions extends FileOptions {
  /** Holds a very large system in single precision, in half the memory. It is for estimating, and never for a copy. */
  compact?: boolean;
}

/** Points times states. A system of this size takes 144 MB in double precision. */
const LARGE_SYSTEM = 1_000_000;

/** That rounds by 6e-8, which is under a thousandth of the least noise that the estimator assumes. */
const inSinglePrecision = (network: FileNetwork): FileNetwork => ({
  ...network,
  s: Float32Array.from(network.s) as ArrayLike<number> as Float64Array,
});

export interface States {
  /** In order. */
  names: string[];
  networks: FileNetwork[];
  /** Why that order is only a guess. */
  doubt?: string;
}

/** One network for each state, from a folder's or an archive's files. `needed` are the parameters that each must hold. */
export function readStates(
  files: readonly Member[],
  ports: number,
  warn: Warn,
  options: SystemOptions = {},
  needed?: string[],
): States {
  const chosen =
    files.length === 1
      ? [files[0].name]
      : possibleStates(
          files.map(({ name }) => name),
          ports,
        );
  const isNetwork = (file: Member): boolean =>
    files.length === 1 || /\.(s\d+p|ts)$/i.test(file.name) || networkFormat(file, options) !== undefined;
  const held = files.filter((file) => chosen.includes(file.name) && isNetwork(file));
  if (held.length === 0)
    throw new InputError(`there are no .s${ports}p files here; a system has one for each shifter state`);
  const folders = [...new Set(held.map(({ name }) => name.slice(0, name.lastIndexOf("/") + 1)))];
  const inFolders = new Set(held.map(({ name }) => baseName(name))).size === 1;
  if (folders.length > 1 && !inFolders)
    throw new InputError(
      `both ${folders[0] || "the top"} and ${folders[1] || "the top"} hold such files; give one of those folders alone`,
    );

  const nameOf = ({ name }: Member): string => (inFolders && folders.length > 1 ? name : baseName(name));
  const numbered = held.filter((file) => stateNumber(nameOf(file)) >= 0);
  const kept = numbered.length >= FEWEST_STATES && !Array.isArray(options.stateOrder) ? numbered : held;
  for (const file of held) if (!kept.includes(file)) warn(`${nameOf(file)} is not named for a state, and was ignored`);
  const read = (file: Member): FileNetwork[] =>
    about(nameOf(file), warn, (warn) =>
      readNetworks({ name: file.name, text: textOf(file) }, warn, options).map((network) =>
        requirePorts(network, ports, needed),
      ),
    );
  const within = kept.length === 1 ? read(kept[0]) : undefined;
  const all = within && within.length > 1 ? namesOfSweeps(within) : kept.map(nameOf);

  const { order, counted: plain, doubt } = chosenOrder(all, options);
  const names = order.map((at) => all[at]);
  checkStateNames(names, options);
  if (!plain && !doubt) warn(`${IN_THIS_ORDER}: ${names.join(", ")}`);
  const networks = order.map((at) => {
    const [network, ...more] = within ? [within[at]] : read(kept[at]);
    if (more.length > 0) throw new InputError(`${all[at]} holds several sweeps, beside other files; give it alone`);
    return options.compact && network.frequencies.length * order.length > LARGE_SYSTEM
      ? inSinglePrecision(network)
      : network;
  });
  return { names, networks: inOneReference(networks, names, warn), doubt };
}

/** Such as `Vbias=2.5`, from the variables that differ between one file's sweeps. */
function namesOfSweeps(networks: readonly FileNetwork[]): string[] {
  const valuesOf = (name: string): string[] => networks.map(({ variables }) => variables?.[name] ?? "");
  const varying = Object.keys(networks.at(-1)!.variables ?? {}).filter((name) => new Set(valuesOf(name)).size > 1);
  if (varying.length === 0) return networks.map((_, i) => `sweep ${i + 1}`);
  const own = varying.filter((name) => new Set(valuesOf(name)).size === networks.length);
  if (own.length === 0)
    throw new InputError(
      `no one variable tells its ${networks.length} sweeps apart (it has ${varying.join(" and ")}); save those of one setting of the others`,
    );
  const name = own.find((each) => isCount(valuesOf(each).map(Number))) ?? own[0];
  return valuesOf(name).map(
    (value) => `${name}=${Number.isNaN(Number(value.replace(",", "."))) ? value : Number(value.replace(",", "."))}`,
  );
}

/** Each in the reference resistances that most of them have. */
export function inOneReference<Each extends Network>(
  networks: readonly Each[],
  names: readonly string[],
  warn: Warn,
): Each[] {
  const sharing = ({ referenceOhms }: Network): number =>
    networks.filter((other) => String(other.referenceOhms) === String(referenceOhms)).length;
  const { referenceOhms } = networks.reduce((most, network) => (sharing(network) > sharing(most) ? network : most));
  return networks.map((network, i) => {
    if (String(network.referenceOhms) === String(referenceOhms)) return network;
    warn(
      `${names[i]} was renormalized from ${network.referenceOhms.join(", ")} Ω to the ${referenceOhms.join(", ")} Ω of the other files`,
    );
    return { ...network, ...renormalizeNetwork(network, referenceOhms) };
  });
}

export function requireOrder<Read extends Pick<States, "names" | "doubt">>(states: Read): Read {
  if (!states.doubt) return states;
  throw new InputError(
    `the states' order is unclear, for ${states.doubt}; rename them, or pass --state-order ${states.names.join(",")} with the names in their order`,
  );
}

/** `names` has one file for each state, in order. */
export function checkStateNames(names: readonly string[], { stateOrder }: FileOptions): void {
  checkSweepSize(0, names.length);
  if (!Array.isArray(stateOrder)) checkNumbering(names.toSorted((a, b) => stateNumber(a) - stateNumber(b)));
  if (names.length < FEWEST_STATES) {
    throw new InputError(
      `the system has ${counted(names.length, "state")}, and Γ needs at least three states; measure more`,
    );
  }
}

/** A gap or a repeat among `state-K` names would pair every later file with the wrong readings. */
function checkNumbering(names: readonly string[]): void {
  const numbers = names.map(stateNumber);
  if (numbers.every(Number.isNaN)) return;
  const stray = numbers.findIndex(Number.isNaN);
  if (stray >= 0)
    throw new InputError(`${names[stray]} is not named for a state like the other files; rename it or move it away`);
  numbers.forEach((number, i) => {
    const expected = i + Math.min(1, numbers[0]);
    if (number < expected)
      throw new InputError(`${names[i - 1]} and ${names[i]} are both state ${number}; move one away`);
    if (number > expected)
      throw new InputError(
        `state ${expected} is missing: there is no ${names[i].replace(/\d+/, String(expected))}; restore it`,
      );
  });
}

export function systemOf({ networks }: States): System {
  const states = networks.map(({ ports, frequencies, referenceOhms, s }) => ({ ports, frequencies, referenceOhms, s }));
  const reduced = networks.some(({ comments }) => comments.some((comment) => /^reduced system\b/i.test(comment)));
  return {
    states,
    reduced,
    ...(reduced && networks.map(({ comments }) => inPlaceIn(comments, states.length)).find(Boolean)),
  };
}

export function readSystem(files: readonly Member[], warn: Warn, options?: SystemOptions): System {
  return systemOf(requireOrder(readStates(files, 3, warn, options)));
}

export function writeSystem(system: System, comments: readonly string[] = []): TextFile[] {
  const [{ states, reduced }, inPlace] = [system, inPlaceOf(system)];
  return states.map((network, state) => ({
    name: `state-${state + 1}.s3p`,
    text: writeTouchstone(network, {
      comments: [
        ...comments,
        `State ${state + 1} of ${states.length}. Ports: 1 source, 2 device, 3 detector`,
        ...(reduced ? [REDUCED_MARK] : []),
        ...(inPlace && state === 0 ? inPlaceComments(inPlace) : []),
      ],
    }),
  }));
}
