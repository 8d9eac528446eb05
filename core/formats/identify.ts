// What a file holds, by its content alone.
import { findHeading, type TableKind } from "./csv/find-heading.ts";
import { DETECTOR_TABLE } from "./detector-table.ts";
import { LIMITS_TABLE } from "./limit-lines.ts";
import { networkFormat } from "./networks/read.ts";
import type { FileOptions } from "./options.ts";
import { PROBE_TABLE } from "./probe-readings.ts";
import { readingsTable } from "./readings/read.ts";
import type { TextFile } from "./text.ts";
import { UNCERTAINTY_TABLE } from "./uncertainty.ts";
import { notRead } from "./unread.ts";

type Content = "network" | "readings" | "detector" | "uncertainty" | "limits" | "probe";

export function identify(file: TextFile, options: FileOptions): Content {
  const has = (kind: TableKind): boolean => findHeading(file.text, kind) !== undefined;
  const readings = readingsTable(options);
  const format = networkFormat(file, options);
  if (format && format !== "a table") return "network";
  if (has(UNCERTAINTY_TABLE)) return "uncertainty";
  if (format) return "network";
  if (has({ ...readings, supplied: undefined })) return "readings";
  if (has(DETECTOR_TABLE)) return "detector";
  if (has(LIMITS_TABLE)) return "limits";
  if (has(PROBE_TABLE)) return "probe";
  if (has(readings)) return "readings";
  throw notRead(file.text);
}
