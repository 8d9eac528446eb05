// Identifies and reads the files that a user opens. A system's files together make one item.
import type { DetectorTable } from "../../../core/detector/table.ts";
import { InputError, type Warn } from "../../../core/errors.ts";
import type { GradedTrace } from "../../../core/estimation/index.ts";
import { type Member, readOneMember, textOf, unpackEach } from "../../../core/formats/containers/unpack.ts";
import { readDetectorTable } from "../../../core/formats/detector-table.ts";
import { identify } from "../../../core/formats/identify.ts";
import { readLimitLines } from "../../../core/formats/limit-lines.ts";
import { readNetworks, readTrace, type TraceFile } from "../../../core/formats/networks/read.ts";
import type { FileOptions } from "../../../core/formats/options.ts";
import { type ReadingsFile, readReadingsFile } from "../../../core/formats/readings/read.ts";
import { baseName, IN_THIS_ORDER, readStates, type States } from "../../../core/formats/system.ts";
import type { TextFile } from "../../../core/formats/text.ts";
import { readUncertainty } from "../../../core/formats/uncertainty.ts";
import type { LimitLine } from "../../../core/traces/limit-line.ts";
import type { Upload } from "../../ground/request.ts";
import type { FileChoices } from "../../project/schema/opened.ts";

interface Values {
  system: States;
  readings: ReadingsFile;
  trace: TraceFile;
  detector: DetectorTable;
  uncertainty: GradedTrace;
  limits: LimitLine[];
}

export type ItemKind = keyof Values;

/** What was read. An item that could not be read has a `problem`, and may still have a `kind`. */
export interface Item extends Partial<Values> {
  name: string;
  kind?: ItemKind;
  /** The names of a workbook's sheets, if it has several. */
  sheets?: string[];
  warnings: string[];
  problem?: string;
}

const folderOf = (name: string): string => name.slice(0, name.lastIndexOf("/") + 1);
const workbookOf = (name: string): string | undefined => /^(.*\.xls[xm])\/[^/]*$/i.exec(name)?.[1];

function attempt(name: string, read: (item: Item, warn: Warn) => void): Item {
  const item: Item = { name, warnings: [] };
  try {
    read(item, (message) => message.startsWith(IN_THIS_ORDER) || item.warnings.push(message));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    item.problem = error.message;
  }
  return item;
}

/** Sets `item.kind` before reading, so that the dialog offers the right options for a file that fails. */
function readFile(file: TextFile, warn: Warn, options: FileOptions, item: Item): Partial<Values> {
  const { text } = file;
  const content = identify(file, options);
  if (content === "probe") throw new InputError("these are a probe's readings; open them on the Slotted line screen");
  item.kind = content === "network" ? "trace" : content;
  if (content === "readings") return { readings: readReadingsFile(text, warn, options) };
  if (content === "detector") return { detector: readDetectorTable(text, warn, options) };
  if (content === "uncertainty") return { uncertainty: readUncertainty(text, warn) };
  if (content === "limits") return { limits: readLimitLines(text, warn) };
  return { trace: readTrace(file, warn, options) };
}

/**
 * How many three-ports a file holds. A damaged .s3p counts too, so that its system is refused and not silently left a
 * state short.
 */
function threePorts(member: Member): number {
  if (/\.s3p$/i.test(member.name)) return 1;
  let count = 0;
  if (!/\.s\dp$/i.test(member.name))
    attempt(
      "",
      (_, warn) =>
        (count = readNetworks({ ...member, text: textOf(member) }, warn).filter(({ ports }) => ports === 3).length),
    );
  return count;
}

export async function itemsOf(files: readonly Upload[], { items: chosen }: FileChoices): Promise<Item[]> {
  const twin = files.find(({ name }, i) => files.findIndex((other) => other.name === name) !== i);
  if (twin) throw new InputError(`two of the files are named ${twin.name}; rename one`);
  const members = await unpackEach(files);
  const counts = new Map(members.map((member) => [member, threePorts(member)]));
  const alongside = (member: Member): Member[] =>
    members.filter((other) => counts.get(other) === 1 && folderOf(other.name) === folderOf(member.name));

  const groups = new Map<string, { members: Member[]; isSystem: boolean }>();
  for (const member of members) {
    const ofSeveral = counts.get(member) === 1 && alongside(member).length > 1;
    const name = ofSeveral
      ? folderOf(member.name).slice(0, -1) || "The state files"
      : (workbookOf(member.name) ?? member.name);
    const group = groups.get(name) ?? { members: [], isSystem: ofSeveral || counts.get(member)! > 1 };
    groups.set(name, { ...group, members: [...group.members, member] });
  }

  return [...groups].map(([name, { members, isSystem }]) =>
    attempt(name, (item, warn) => {
      const options = chosen.find((each) => each.name === name)?.options ?? {};
      if (isSystem) {
        item.kind = "system";
        item.system = readStates(members, 3, warn, options);
        return;
      }
      const parts = members.map((member) => ({ ...member, name: baseName(member.name) }));
      if (parts.length > 1) item.sheets = parts.map((part) => part.name);
      const value = readOneMember(parts, warn, options, (file, warn) => readFile(file, warn, options, item));
      Object.assign(item, value, { kind: Object.keys(value)[0] });
    }),
  );
}
