// How the files were understood, for the user to check and to correct.
import { counted } from "../../../core/errors.ts";
import {
  describeDetectorTable,
  describeGrid,
  describeReadings,
  describeStates,
} from "../../../core/formats/summary.ts";
import { decibels, valueAt } from "../../../core/network/trace.ts";
import { formatFixed } from "../../../core/units.ts";
import type { CastItem } from "./roles.ts";

export interface ItemPreview extends Pick<
  CastItem,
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
  doubts?: string[];
}

/** Documents that often accompany data, and are no cause for an error. */
const DOCUMENT = /(^|\/)(read_?me|licen[cs]e|copying|changelog|notes)[^/]*$|\.(md|rst|pdf|docx?|png|jpe?g|py|m)$/i;

function summaryOf({ system, readings, trace, detector, uncertainty, limits }: CastItem): string[] {
  if (system) return [describeStates(system.networks)];
  if (readings) return describeReadings(readings);
  if (detector) return [describeDetectorTable(detector)];
  if (uncertainty) return [describeGrid(uncertainty.frequencies)];
  if (limits) return [counted(limits.length, "limit line")];
  if (!trace) return [];
  const { gamma, referenceOhms, unreferenced } = trace;
  const sizes = gamma.re.map((_, point) => decibels(valueAt(gamma, point))).sort();
  const [least, most] = [sizes[0], sizes.at(-1)!].map((db) => formatFixed(Math.max(-200, db), 1));
  return [
    describeGrid(gamma.frequencies),
    `|Γ| from ${least} to ${most} dB`,
    unreferenced ? "No reference given" : `${referenceOhms} Ω`,
  ];
}

export function previewOf(item: CastItem): ItemPreview {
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
