// Reads project.json as any release wrote it. It is upgraded in memory, and the file is rewritten only at the first change.
import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import { parseJson } from "../../core/formats/json.ts";
import { describeIssue } from "../ground/validation.ts";
import { PROJECT_VERSION, type ProjectSettings, validSettings } from "./schema/settings.ts";
import { fromVersion1, mapBases, recordInstruments } from "./version-1.ts";

/** The settings of any version that this release can open, not yet validated. */
export function readVersioned(text: string): { version: number } {
  const parsed = z.looseObject({ version: z.int().min(1) }).safeParse(parseJson(text));
  if (!parsed.success) throw new InputError("this is not a Standwave project, as it has no version number");
  const { version } = parsed.data;
  if (version > PROJECT_VERSION) {
    throw new InputError(
      `this project is of version ${version}, from a newer Standwave, and was left untouched; update Standwave to open it`,
    );
  }
  return parsed.data;
}

export function readSettings(text: string): ProjectSettings {
  const stored = readVersioned(text);
  if (stored.version === PROJECT_VERSION) return validSettings(stored, describeIssue);
  // Every field that version 4 adds has a default.
  const upgraded = stored.version === 3 ? stored : fromVersion2(stored.version === 1 ? fromVersion1(stored) : stored);
  const settings = validSettings({ ...upgraded, version: PROJECT_VERSION }, describeIssue);
  return stored.version === 1 ? recordInstruments(settings) : settings;
}

/** Up to version 2 every bench had one channel, and no reference detector, multiplier or mixer. */
function fromVersion2(settings: object): object {
  const plain = { channels: { "bench.channels": 1, "bench.reference": false }, maps: { "bench.maps": {} } };
  return mapBases(withDetectorLists(settings), (basis) => {
    if (typeof basis !== "object" || basis === null || !("bench" in basis)) return basis;
    return { ...basis, channels: plain.channels, ...("power" in basis && { maps: plain.maps }) };
  });
}

/** Up to version 2 a wizard's sweep had one dark reading and one polarity. */
function withDetectorLists(settings: object): object {
  const stored = z.object({ wizard: z.looseObject({ takes: z.array(z.looseObject({})) }) }).safeParse(settings).data;
  if (!stored) return settings;
  const takes = stored.wizard.takes.map(({ dark, polarity, ...acquisition }) => ({
    ...acquisition,
    ...(dark !== undefined && { darks: [dark] }),
    ...(polarity !== undefined && { polarities: [polarity] }),
  }));
  return { ...settings, wizard: { ...stored.wizard, takes } };
}
