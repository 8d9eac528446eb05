// One measurement of one serial number: its record, which lies beside its files.
import * as z from "zod";
import { FINDING_LEVELS } from "../../../core/finding.ts";
import type { JudgedMaterial } from "../../../core/materials/limits.ts";
import { QUANTITIES } from "../../../core/materials/stack.ts";
import type { UnitAttempt } from "../../../core/report/batch/counts.ts";
import { limitedQuantities, RESONANCE_QUANTITIES, type ResonanceSettings } from "../../../core/traces/display.ts";
import type { Resonance } from "../../../core/traces/resonance.ts";
import { VERDICTS } from "../../../core/traces/verdict.ts";
import type { CheckMark } from "../../project/checks.ts";
import { bounds, marker } from "../../project/schema/display.ts";

/** A value with its standard uncertainty. */
const estimate = z.object({ value: z.number(), uncertainty: z.number() });

export const unitSchema = z.object({
  takenAt: z.iso.datetime(),
  serial: z.string(),
  /** Its Touchstone file, in the batch's folder. */
  file: z.string(),
  /** Absent with no limits, unless the bench was faulty. */
  verdict: z.enum(VERDICTS).optional(),
  /** The verdict as the window worded it, and its reason. The earliest records lack these, the band and the setup. */
  label: z.string().optional(),
  reason: z.string().optional(),
  band: z.object({ startHz: z.number(), stopHz: z.number(), points: z.int() }).optional(),
  /** The file of all the settings that decided the verdict, and a digest of each of their aspects. */
  setup: z.object({ file: z.string(), digests: z.record(z.string(), z.string()) }).optional(),
  /** The test setup in force, and how the settings that decide a verdict had departed from it, if they had. */
  part: z.object({ name: z.string(), revision: z.int(), departure: z.string().optional() }).optional(),
  markers: z.array(marker).optional(),
  /** The source was still warming up. */
  warmingUp: z.boolean().optional(),
  /** Where the trace comes nearest to a limit, or lies furthest past one. A negative margin is past the limit. */
  margin: z.object({ db: z.number(), hertz: z.number() }).optional(),
  /** The largest |Γ|. */
  peak: z.object({ db: z.number(), hertz: z.number() }),
  /** The largest unflagged |Γ| at the frequencies that have a Max limit. */
  peakInLimits: z.object({ db: z.number(), hertz: z.number() }).optional(),
  /** The file of the limits that judged it, in the batch's folder; empty with none. The earliest records do not say. */
  limits: z.string().optional(),
  /** The unit before it was judged by other limits. */
  limitsChanged: z.boolean().optional(),
  /** The layer with the first limit, or else the last that was fitted. What was not determined has no value. */
  material: z
    .object({
      layer: z.int().optional(),
      values: z.partialRecord(z.enum(QUANTITIES), estimate),
      limits: z.string(),
      remarks: z.string(),
    })
    .optional(),
  /** Present if the resonance had limits. A quantity that was not found has no value. */
  resonance: z
    .object({
      values: z.partialRecord(z.enum(RESONANCE_QUANTITIES), estimate),
      limits: z.partialRecord(z.enum(RESONANCE_QUANTITIES), bounds),
    })
    .optional(),
  flagged: z.int(),
  /** The bench's health in this sweep. The earliest records have none. */
  health: z.object({ level: z.enum(FINDING_LEVELS), title: z.string(), message: z.string() }).optional(),
  simulated: z.boolean(),
  device: z.string(),
  operator: z.string(),
  notes: z.string(),
});

export type UnitRecord = z.output<typeof unitSchema>;

/** A unit's record, with the fields that follow from the batch's other units and from the checks. */
export interface Unit extends UnitRecord, UnitAttempt {
  /** The batch's tests are numbered from 1, in the order of their first units. */
  test: number;
  /** How its setup differs from that of the unit before it, in words. */
  changes: string[];
  check: CheckMark | undefined;
}

/** A unit that is ready to be stored. */
export interface NewUnit {
  record: Omit<UnitRecord, "file">;
  /** Each file's content, by its ending. */
  files: Record<string, string>;
  /** The files that it shares with other units, by name: its limits and its setup. */
  shared: Record<string, string>;
}

export function materialRecord(
  { fit, limits, problem, judged }: JudgedMaterial,
  limited?: number,
): UnitRecord["material"] {
  const layer = limited ?? fit?.layers.findLastIndex(({ fitted }) => fitted.length > 0);
  const found = fit?.fits ? fit.layers.at(layer!) : undefined;
  const stated = found?.fitted.filter((quantity) => !found.undetermined.includes(quantity)) ?? [];
  const remarks = [
    problem,
    judged?.verdict !== "pass" && judged?.reason,
    ...(fit?.findings.map(({ message }) => message) ?? []),
  ];
  return {
    layer,
    values: Object.fromEntries(
      stated.map((each) => [each, { value: found![each], uncertainty: found!.uncertainty[each] }]),
    ),
    limits: limits.join("; "),
    remarks: [...new Set(remarks.filter(Boolean))].join("; "),
  };
}

export function resonanceRecord(settings: ResonanceSettings, fit: Resonance | undefined): UnitRecord["resonance"] {
  const found = RESONANCE_QUANTITIES.filter((name) => fit && Number.isFinite(fit[name] + fit.uncertainty[name]));
  return {
    values: Object.fromEntries(found.map((name) => [name, { value: fit![name], uncertainty: fit!.uncertainty[name] }])),
    limits: Object.fromEntries(limitedQuantities(settings).map((name) => [name, settings.limits[name]])),
  };
}
