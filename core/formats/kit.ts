// A calibration kit as it is kept and exported: named standards, with their data files inside it.
import { about, ignoreWarnings, InputError, quoted, type Warn } from "../errors.ts";
import { type Load, loadName, requireNamedLoad } from "../standards/load.ts";
import { readTrace } from "./networks/read.ts";

export const KIT_FORMAT = { noun: "kit", version: 1 };
export const MOST_STANDARDS = 32;

export interface KitStandard {
  name: string;
  /** A load's name, such as `open:delay=30ps,C0=50`; or the data file that defines it. */
  load: string | { name: string; text: string };
  tolerance?: number;
}

export interface KitContent {
  standards: KitStandard[];
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function requireOnly(value: Record<string, unknown>, keys: readonly string[]): void {
  const odd = Object.keys(value).find((key) => !keys.includes(key));
  if (odd !== undefined) throw new InputError(`${quoted(odd)} is not known here; use ${keys.join(", ")}`);
}

/** Excludes : = and /, which separate a name from the rest in a command's option and in a project's loads. */
export function standardName(text: unknown): string {
  const name = typeof text === "string" ? text.normalize().trim() : "";
  if (/^[^:=/\p{C}]{1,60}$/u.test(name)) return name;
  throw new InputError("a standard needs a name of up to 60 characters, with none of : = /");
}

function readDefinition(load: unknown): KitStandard["load"] {
  if (typeof load === "string") {
    const named = requireNamedLoad(load);
    if (named.kind === "slide") throw new InputError("a sliding short has no definition, so it is no part of a kit");
    return named.kind === "sliding-load" ? named.kind : loadName(named);
  }
  if (!isRecord(load) || typeof load.name !== "string" || typeof load.text !== "string" || !load.name)
    throw new InputError("its load must be a load's name, or a data file's name and text");
  requireOnly(load, ["name", "text"]);
  const file = { name: load.name, text: load.text };
  about(file.name, ignoreWarnings, (warn) => readTrace(file, warn));
  return file;
}

function readStandard(entry: unknown): KitStandard {
  if (!isRecord(entry)) throw new InputError("each standard needs a name and a load");
  const { tolerance } = entry;
  const name = standardName(entry.name);
  return about(name, ignoreWarnings, () => {
    requireOnly(entry, ["name", "load", "tolerance"]);
    if (tolerance !== undefined && !(typeof tolerance === "number" && tolerance >= 0 && tolerance <= 1))
      throw new InputError("its tolerance must be a number from 0 to 1");
    return { name, load: readDefinition(entry.load), ...(tolerance !== undefined && { tolerance }) };
  });
}

const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.normalize().trim().toLowerCase();

/** Validates a kit's content, and writes each load's name in its canonical form. */
export function readKitContent(content: Record<string, unknown>): KitContent {
  requireOnly(content, ["standards"]);
  const entries = content.standards;
  if (!Array.isArray(entries) || entries.length < 1 || entries.length > MOST_STANDARDS)
    throw new InputError(`a kit has from 1 to ${MOST_STANDARDS} standards`);
  const standards = entries.map(readStandard);
  const twin = standards.find(({ name }, i) => standards.slice(0, i).some((other) => sameName(other.name, name)));
  if (twin) throw new InputError(`two standards are called ${quoted(twin.name)}; give each its own name`);
  return { standards };
}

/** `label` is the kit's name and revision. The standard's name is matched in any case. */
export function findStandard(label: string, { standards }: KitContent, wanted: string): KitStandard {
  const standard = standards.find(({ name }) => sameName(name, wanted));
  if (standard) return standard;
  const names = standards.map(({ name }) => name).join(", ");
  throw new InputError(`the kit ${label} has no standard ${quoted(wanted)}; it has ${names}`);
}

export function loadOfStandard(label: string, { name, load, tolerance }: KitStandard, warn: Warn): Load {
  const definition =
    typeof load === "string" ? requireNamedLoad(load) : about(load.name, warn, (warn) => readTrace(load, warn));
  return { ...definition, from: { kit: label, name, tolerance } };
}
