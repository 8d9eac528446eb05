// How the files were understood, for the user to check and to correct.
import { counted } from "../../../core/errors.ts";
import {
  describeDetectorTable,
  describeFrequencies,
  describeReadings,
  describeStates,
} from "../../../core/formats/summary.ts";
import { decibels, valueAt } from "../../../core/network/trace.ts";
import { formatFixed } from "../../../core/units.ts";
import type { AssignedItem } from "./roles.ts";

export interface ItemPreview extends Pick<
  AssignedItem,
  "name" | "kind" | "sheets" | "warnings" | "problem" | "role" | "roles" | "load"
> {
  summary: string[];
  /** The states' names, in order. */
  states?: string[];
  /** Set if that order is ambiguous: the reason. */
  doubt?: string;
}

export interface Preview {
  items: ItemPreview[];
  guide: string;
  /** What Open would do. */
  summary?: string;
  /** Why the files cannot be opened. */
  problem?: string;
  /** Warnings about the result that Open would give. */
  warnings?: string[];
}

/** Documents that often accompany data, and are no cause for an error. */
const DOCUMENT = /(^|\/)(read_?me|licen[cs]e|copying|changelog|notes)[^/]*$|\.(md|rst|pdf|docx?|png|jpe?g|py|m)$/i;

function summaryOf({ system, readings, trace, detector, uncertainty, limits }: AssignedItem): string[] {
  if (system) return [describeStates(system.networks)];
  if (readings) return describeReadings(readings);
  if (detector) return [describeDetectorTable(detector)];
  if (uncertainty) return [describeFrequencies(uncertainty.frequencies)];
  if (limits) return [counted(limits.length, "limit line")];
  if (!trace) return [];
  const { gamma, referenceOhms, unreferenced } = trace;
  const magnitudesDb = gamma.re.map((_, point) => decibels(valueAt(gamma, point))).sort();
  const [least, most] = [magnitudesDb[0], magnitudesDb.at(-1)!].map((db) => formatFixed(Math.max(-200, db), 1));
  return [
    describeFrequencies(gamma.frequencies),
    `|Γ| from ${least} to ${most} dB`,
    unreferenced ? "No reference given" : `${referenceOhms} Ω`,
  ];
}

export function previewOf(item: AssignedItem): ItemPreview {
  const { name, kind, sheets, warnings, problem, role, roles, load, system, readings } = item;
  if (!kind && DOCUMENT.test(name))
    return { name, warnings: [], role, roles, summary: ["This holds no data, and is ignored."] };
  const states = system?.names ?? readings?.states;
  return {
    name,
    kind,
    sheets,
    warnings,
    problem,
    role,
    roles,
    load,
    summary: summaryOf(item),
    states,
    doubt: system?.doubt,
  };
}
