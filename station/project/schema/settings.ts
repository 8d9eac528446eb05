// project.json. Each feature keeps its own section; every field that can have a default has one.
import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { checkSweepSize, FEWEST_STATES, LIMITS } from "../../../core/limits.ts";
import { linearGrid } from "../../../core/network/grid.ts";
import { EVEN_POINTS, pointsOf, type SweepGrid } from "../../../core/network/segments.ts";
import { type PresetName, PRESETS } from "../../../core/presets.ts";
import { MOST_CHANNELS } from "../../../drivers/layout.ts";
import { validationMessage } from "../../ground/validation.ts";
import { passes } from "../../ground/request.ts";
import { checksSchema } from "./checks.ts";
import { correctionSchema } from "./correction.ts";
import { displaySchema } from "./display.ts";
import { instrumentsSchema } from "./instruments.ts";
import { materialSchema } from "./material.ts";
import { openedSchema } from "./opened.ts";
import { productionSchema } from "./production.ts";
import { guideName } from "./quantities.ts";
import { scanSchema } from "./scan.ts";
import { setupSchema } from "./setup.ts";
import { simulationSchema } from "./simulation.ts";
import { slottedLineSchema } from "./slotted-line.ts";
import { characterizationSchema } from "./stored-characterization.ts";
import { studiesSchema } from "./studies.ts";
import { dbm, sweepSchema } from "./sweep.ts";
import { wizardSchema } from "./wizard.ts";

export { type SweepSettings, sweepShape } from "./sweep.ts";

/** versions.ts upgrades a project of an earlier version. */
export const PROJECT_VERSION = 4;

export const projectName = z.string().trim().min(1, "a project needs a name").max(200);

const mapSchema = z.strictObject({
  factor: z.int().min(1, "a multiplier or a harmonic is a whole number from 1").max(200).default(1),
  offsetHz: z.number().min(-1e13).max(1e13).default(0),
});

export const benchSchema = z.strictObject({
  kind: z.enum(["simulated", "instruments"]),
  guide: guideName,
  /** The shifter's control values. A state is one of these and a channel. */
  states: z.array(z.number()).min(1, "give at least one control value").max(LIMITS.states),
  channels: z.int().min(1).max(MOST_CHANNELS, `a bench has at most ${MOST_CHANNELS} channels`).default(1),
  /** Whether a reference detector follows the source's level. */
  reference: z.boolean().default(false),
  maps: z
    .strictObject({
      source: mapSchema,
      detector: mapSchema,
      oscillator: mapSchema.extend({ driveDbm: dbm.optional() }),
    })
    .partial()
    .default({}),
});

export const stateCount = ({ states, channels }: z.output<typeof benchSchema>): number => states.length * channels;

const settingsSchema = z
  .strictObject({
    version: z.literal(PROJECT_VERSION),
    name: projectName,
    bench: benchSchema.refine(
      (bench) => stateCount(bench) >= FEWEST_STATES,
      "Γ needs at least three states; give more control values, or more channels",
    ),
    sweep: sweepSchema,
    simulation: simulationSchema.prefault({}),
    characterization: characterizationSchema.prefault({}),
    checks: checksSchema.prefault({}),
    correction: correctionSchema.prefault({}),
    display: displaySchema.prefault({}),
    instruments: instrumentsSchema.prefault({}),
    material: materialSchema.prefault({}),
    opened: openedSchema.optional(),
    production: productionSchema.prefault({}),
    scan: scanSchema.prefault({}),
    setup: setupSchema.prefault({}),
    slottedLine: slottedLineSchema.prefault({}),
    studies: studiesSchema.prefault({}),
    wizard: wizardSchema.prefault({}),
  })
  .superRefine(passes(({ sweep, bench }) => checkSweepSize(sweep.points, stateCount(bench))));

export type ProjectSettings = z.output<typeof settingsSchema>;

export function validSettings(value: unknown, describe = validationMessage): ProjectSettings {
  const parsed = settingsSchema.safeParse(value);
  if (!parsed.success) throw new InputError(describe(parsed.error));
  return parsed.data;
}

/** A project on the simulated bench, with the characterization that the simulator comes with. */
export function presetSettings(preset: PresetName, name: string): ProjectSettings {
  const { guide, states, channels, reference, maps, sweep } = PRESETS[preset];
  return validSettings({
    version: PROJECT_VERSION,
    name,
    bench: { kind: "simulated", guide, states, channels, reference, maps },
    sweep: { averages: 1, powerDbm: 0, ...sweep },
    // A coaxial port has no aperture to radiate from.
    simulation: { preset, load: guide === "tem" ? "open" : "air" },
  });
}

export function sweepFrequencies(sweep: SweepGrid): Float64Array {
  return pointsOf(sweep).frequencies;
}

/**
 * The frequencies at which the bench is characterized. They have no gaps, since other sweeps interpolate between them,
 * and they are evenly spaced, since a coherent VNA needs that.
 */
export function evenFrequencies({ startHz, stopHz, points, segments }: SweepGrid): Float64Array {
  return linearGrid(startHz, stopHz, segments && points > 1 ? EVEN_POINTS : points);
}
