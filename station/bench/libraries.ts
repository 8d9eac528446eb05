// The vendors' libraries belong to the computer, not to a project: opening someone's project must never load their code.
import { join } from "node:path";
import * as z from "zod";
import { replaceFile } from "../ground/disk.ts";
import { homeFolder } from "../project/home.ts";
import { readJsonFile, toJson } from "../project/json-file.ts";

export const librariesSchema = z.strictObject({
  /** Paths. Empty, the usual names are tried. */
  visa: z.string().trim().max(1000).default(""),
  daqmx: z.string().trim().max(1000).default(""),
  /** Send LAN and serial resources through VISA too. */
  preferVisa: z.boolean().default(false),
});

type Libraries = z.output<typeof librariesSchema>;

const settingsFile = (): string => join(homeFolder(), "libraries.json");

/** Environment variables override the file. A missing or damaged file gives the defaults. */
export async function readLibraries(): Promise<Libraries> {
  const stored = await readJsonFile(settingsFile(), librariesSchema).catch(() => librariesSchema.parse({}));
  const { STANDWAVE_VISA_LIBRARY: visa = stored.visa, STANDWAVE_DAQMX_LIBRARY: daqmx = stored.daqmx } = process.env;
  return { ...stored, visa, daqmx };
}

export function writeLibraries(libraries: Libraries): Promise<void> {
  return replaceFile(settingsFile(), toJson(libraries));
}
