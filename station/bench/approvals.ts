// Commands that a project's author wrote could move or burn anything. None is sent until a user of this computer has seen it.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import {
  type Assignment,
  type Assignments,
  ownCommandsOf,
  type Part,
  PART_NAMES,
  PARTS,
} from "../../drivers/instruments/assignments.ts";
import { readTextFile, replaceFile } from "../ground/disk.ts";
import { homeFolder } from "../project/home.ts";

export interface Unseen {
  title: string;
  resource: string;
  commands: string[];
  /** Stands for exactly these commands at this address. */
  mark: string;
}

const MOST_KEPT = 1000;

const approvalsFile = (): string => join(homeFolder(), "allowed-commands.json");

function readMarks(): Promise<string[]> {
  return readTextFile(approvalsFile())
    .then((text) => z.array(z.string()).parse(JSON.parse(text)))
    .catch(() => []);
}

function describe(part: Part, assignment: Assignment | undefined): Unseen[] {
  const commands = assignment ? ownCommandsOf(part, assignment) : [];
  if (!assignment || commands.length === 0) return [];
  const { resource } = assignment;
  const mark = createHash("sha256")
    .update(JSON.stringify([resource, commands]))
    .digest("hex");
  return [{ title: PARTS[part].title, resource, commands, mark }];
}

export async function unseenCommands(assignments: Assignments): Promise<Unseen[]> {
  const own = PART_NAMES.flatMap((part) => describe(part, assignments[part]));
  const marks = own.length > 0 ? await readMarks() : [];
  return own.filter(({ mark }) => !marks.includes(mark));
}

export async function allow(marks: readonly string[]): Promise<void> {
  if (marks.length === 0) return;
  const all = [...new Set([...(await readMarks()), ...marks])].slice(-MOST_KEPT);
  await replaceFile(approvalsFile(), `${JSON.stringify(all, null, 2)}\n`);
}

/** For commands that were written on this computer. */
export async function allowAll(assignments: Assignments): Promise<void> {
  await allow((await unseenCommands(assignments)).map(({ mark }) => mark));
}

export async function requireSeen(assignments: Assignments): Promise<void> {
  const unseen = await unseenCommands(assignments);
  if (unseen.length === 0) return;
  const list = unseen.map(({ title, resource, commands }) => `${title} at ${resource}: ${commands.join(" | ")}`);
  throw new InputError(
    `this project has commands of its own, and none has been sent. Read them, then allow them on the Instruments screen or with --allow-commands. ${list.join(". ")}`,
  );
}
