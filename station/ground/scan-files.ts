// A scan from the user's files: one table, or a Touchstone file for each position, in a folder, an archive or a list.
import { join } from "node:path";
import { about, ignoreWarnings, InputError, type Warn } from "../../core/errors.ts";
import { type Member, readOneMember, textOf, unpackEach } from "../../core/formats/containers/unpack.ts";
import { SIMULATED_LINE } from "../../core/formats/result.ts";
import type { ScanOptions } from "../../core/formats/scan/positions.ts";
import { readScanTable } from "../../core/formats/scan/table.ts";
import { isTouchstoneName, readScanTraces } from "../../core/formats/scan/traces.ts";
import { decodeText } from "../../core/formats/text.ts";
import type { Scan } from "../../core/imaging/scan.ts";
import { isFolder, listFiles, readBytes } from "./disk.ts";
import { openMembers } from "./inputs.ts";
import type { Upload } from "./request.ts";

interface OpenedScan {
  scan: Scan;
  /** Whether its files are marked as simulated. */
  simulated: boolean;
}

/** `source` is a path, or the files that the window sent. */
export async function openScan(
  source: string | readonly Upload[],
  warn: Warn,
  options: ScanOptions = {},
): Promise<OpenedScan> {
  let simulated = false;
  const noted = (text: string): string => {
    simulated ||= text.slice(0, 20_000).includes(SIMULATED_LINE);
    return text;
  };

  if (typeof source === "string" && (await isFolder(source))) {
    const names = await listFiles(source);
    if (!names.some(isTouchstoneName)) throw new InputError(`${source}: this folder has no Touchstone file`);
    const read = async (name: string): Promise<string> => {
      const bytes = await readBytes(join(source, name));
      return noted(about(name, ignoreWarnings, () => decodeText(bytes)));
    };
    return { scan: await readScanTraces(names, read, warn, options), simulated };
  }

  const members = typeof source === "string" ? await openMembers(source) : await unpackEach(source);
  const traces = new Map(members.filter(({ name }) => isTouchstoneName(name)).map((each) => [each.name, each]));
  if (traces.size === 1 && members.length === 1)
    throw new InputError(`${members[0].name} is one position; give the folder that holds them all`);
  const read = (member: Member): string => noted(about(member.name, ignoreWarnings, () => textOf(member)));
  const scan =
    traces.size > 1
      ? await readScanTraces([...traces.keys()], (name) => read(traces.get(name)!), warn, options)
      : about(typeof source === "string" ? source : source[0].name, warn, (warn) =>
          readOneMember(members, warn, options, ({ text }, warn) => readScanTable(noted(text), warn, options)),
        );
  return { scan, simulated };
}
