// Custom commands in a project from elsewhere could damage equipment. None is sent until a user of this computer allows
// it.
import { createHash } from "node:crypto";
import { join } from "node:path";
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import {
  type Assignment,
  type Assignments,
  ownCommandsOf,
  type Part,
  PART_NAMES,
  PARTS,
} from "../../drivers/instruments/assignments.ts";
import { replaceFile } from "../ground/disk.ts";
import { homeFolder } from "../project/home.ts";
import { readJsonFile, toJson } from "../project/json-file.ts";

interface CustomCommands {
  title: string;
  resource: string;
  commands: string[];
  /** A hash of exactly these commands and this address. */
  digest: string;
}

const MOST_KEPT = 1000;

const approvalsFile = (): string => join(homeFolder(), "allowed-commands.json");

function readApproved(): Promise<string[]> {
  return readJsonFile(approvalsFile(), z.array(z.string())).catch(() => []);
}

function describe(part: Part, assignment: Assignment | undefined): CustomCommands[] {
  const commands = assignment ? ownCommandsOf(part, assignment) : [];
  if (!assignment || commands.length === 0) return [];
  const { resource } = assignment;
  const digest = createHash("sha256")
    .update(JSON.stringify([resource, commands]))
    .digest("hex");
  return [{ title: PARTS[part].title, resource, commands, digest }];
}

export async function unapprovedCommands(assignments: Assignments): Promise<CustomCommands[]> {
  const own = PART_NAMES.flatMap((part) => describe(part, assignments[part]));
  const digests = own.length > 0 ? await readApproved() : [];
  return own.filter(({ digest }) => !digests.includes(digest));
}

export async function allow(digests: readonly string[]): Promise<void> {
  if (digests.length === 0) return;
  const all = [...new Set([...(await readApproved()), ...digests])].slice(-MOST_KEPT);
  await replaceFile(approvalsFile(), toJson(all));
}

/** For commands that were written on this computer. */
export async function allowAll(assignments: Assignments): Promise<void> {
  await allow((await unapprovedCommands(assignments)).map(({ digest }) => digest));
}

export async function requireApproved(assignments: Assignments): Promise<void> {
  const unapproved = await unapprovedCommands(assignments);
  if (unapproved.length === 0) return;
  const list = unapproved.map(({ title, resource, commands }) => `${title} at ${resource}: ${commands.join(" | ")}`);
  throw new InputError(
    `this project contains custom commands, and none has been sent. Read them, then allow them on the Instruments screen or with --allow-commands. ${list.join(". ")}`,
  );
}
