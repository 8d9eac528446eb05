// A system is a folder of .s3p files, one per state, in natural order.
import { about, counted, InputError, type Warn } from "../errors.ts";
import type { System } from "../estimation/system.ts";
import { checkSweepSize, FEWEST_STATES } from "../limits.ts";
import { naturalOrder } from "./text.ts";
import { readNetwork } from "./touchstone/read.ts";
import { writeTouchstone } from "./touchstone/write.ts";

export interface TextFile {
  name: string;
  text: string;
}

const REDUCED_MARK =
  "Reduced system: only S31, S22 and S21*S32 (as S32, with S21 = 1) are known, perhaps up to a factor";

const stateNumber = (name: string): number => Number(/^state[-_ ]?(\d+)(?![.,]?\d)/i.exec(name)?.[1]);

/** Of a folder's entries, the states' files in order. Other files, and the shadows that macOS and editors leave, are passed over. */
export function stateFileNames(entries: readonly string[], warn: Warn, ports = 3): string[] {
  const ending = `.s${ports}p`;
  const names = entries.filter((name) => name.toLowerCase().endsWith(ending) && !/^[.~]/.test(name)).sort(naturalOrder);
  if (names.length === 0)
    throw new InputError(`there are no ${ending} files here; a system has one for each shifter state`);
  const numbered = names.filter((name) => stateNumber(name) >= 0);
  const states = numbered.length >= FEWEST_STATES ? numbered : names;
  for (const name of names) if (!states.includes(name)) warn(`${name} is not named for a state, and was passed over`);
  checkStateNames(states);
  return states;
}

/** `names` has one file for each state, in order. */
export function checkStateNames(names: readonly string[]): void {
  checkSweepSize(0, names.length);
  checkNumbering(names);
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

/** `files` are in the states' order. */
export function readSystem(files: readonly TextFile[], warn: Warn): System {
  const read = files.map(({ name, text }) => about(name, warn, (warn) => readNetwork(text, name, 3, warn)));
  const other = read.findIndex(({ referenceOhms }) =>
    referenceOhms.some((ohms, port) => ohms !== read[0].referenceOhms[port]),
  );
  if (other >= 0)
    throw new InputError(`${files[other].name} has other reference resistances than ${files[0].name}; save them alike`);
  return {
    states: read.map(({ ports, frequencies, referenceOhms, s }) => ({ ports, frequencies, referenceOhms, s })),
    reduced: read.some(({ comments }) => comments.some((comment) => /^reduced system\b/i.test(comment))),
  };
}

export function writeSystem({ states, reduced }: System, comments: readonly string[] = []): TextFile[] {
  return states.map((network, state) => ({
    name: `state-${state + 1}.s3p`,
    text: writeTouchstone(network, {
      comments: [
        ...comments,
        `State ${state + 1} of ${states.length}. Ports: 1 source, 2 device, 3 detector`,
        ...(reduced ? [REDUCED_MARK] : []),
      ],
    }),
  }));
}
