import * as z from "zod";
import { FEWEST_STATES, LIMITS } from "../../../core/limits.ts";
import {
  CHART_GRIDS,
  CHART_NAMES,
  DEFAULT_DISPLAY,
  type Display,
  HOLDS,
  MOST,
  NEW_MARKER,
  PLOT_NAMES,
  RESONANCE_QUANTITIES,
  SEARCHES,
  WINDOWS,
} from "../../../core/traces/display.ts";
import { checkLimitLine } from "../../../core/traces/limit-line.ts";
import { passes } from "../../ground/request.ts";
import { projectPath } from "../paths.ts";
import { hertz, metres } from "./quantities.ts";
import { gridShape } from "./sweep.ts";

const hertzOrZero = z.union([z.literal(0), hertz], "it must be from 0 Hz to 10 THz");
const optional = z.number().nullable().default(null);

export const marker = z
  .strictObject({
    hertz: hertzOrZero.nullable().default(null),
    search: z.enum(SEARCHES).default(NEW_MARKER.search),
    fromHz: hertzOrZero.nullable().default(null),
    toHz: hertzOrZero.nullable().default(null),
    levelDb: z.number().min(-200).max(200).default(NEW_MARKER.levelDb),
    delta: z.boolean().default(false),
  })
  .refine(({ fromHz, toHz }) => (fromHz ?? 0) <= (toHz ?? Infinity), "the band must end above its start");

const plot = z
  .strictObject({
    format: z.enum(PLOT_NAMES),
    bottom: optional,
    top: optional,
    perDivision: z.number().min(1e-9).max(1e6).optional(),
  })
  .refine(({ bottom, top }) => (bottom ?? -Infinity) < (top ?? Infinity), "the top must be above the bottom");

const overlay = z.strictObject({
  number: z.int().min(1).max(MOST.overlays),
  name: z.string().min(1).max(255),
  file: projectPath,
  visible: z.boolean().default(true),
  processed: z.boolean().default(false),
});

const limitLine = z
  .strictObject({
    startHz: optional,
    stopHz: optional,
    minDb: optional,
    maxDb: optional,
    minDbAtStop: z.number().optional(),
    maxDbAtStop: z.number().optional(),
    inVswr: z.boolean().optional(),
    gain: z.boolean().optional(),
  })
  .superRefine(passes(checkLimitLine));

export const bounds = z
  .strictObject({ min: optional, max: optional })
  .refine(({ min, max }) => (min ?? -Infinity) <= (max ?? Infinity), "the minimum is above the maximum; swap them");

const resonance = z
  .strictObject({
    on: z.boolean(),
    fromHz: hertzOrZero.nullable().default(null),
    toHz: hertzOrZero.nullable().default(null),
    limits: z.partialRecord(z.enum(RESONANCE_QUANTITIES), bounds).default({}),
  })
  .refine(({ fromHz, toHz }) => (fromHz ?? 0) <= (toHz ?? Infinity), "the band must end above its start");

/** With no defaults, so that a change can name only some fields. */
export const displayShape = z.strictObject({
  grid: z.enum(CHART_GRIDS),
  radius: z.number().min(0.001).max(10),
  vswrCircle: z.number().gt(1, "a VSWR is above 1").max(1000).nullable(),
  plots: z.tuple([plot, plot]),
  wave: z.enum(["marker", "map"]),
  hidden: z.array(z.enum(CHART_NAMES)).max(CHART_NAMES.length - 1, "one chart must stay"),
  uncertainty: z.boolean(),
  markers: z.array(marker).min(1).max(MOST.markers),
  overlays: z.array(overlay).max(MOST.overlays),
  formulas: z.array(z.string().max(MOST.formulaLength)).max(MOST.formulas),
  averagedSweeps: z.int().min(1).max(MOST.sweeps),
  hold: z.enum(HOLDS),
  limits: z.array(limitLine).max(MOST.limits),
  resonance,
  fixture: z.strictObject({ name: z.string().min(1).max(255), file: projectPath }).nullable(),
  extension: metres,
  window: z.enum(WINDOWS),
  reach: metres.positive().nullable(),
  gate: z
    .strictObject({ on: z.boolean(), start: metres, stop: metres })
    .refine(({ start, stop }) => start < stop, "the gate must stop beyond its start"),
  fastStates: z.int().min(FEWEST_STATES).max(LIMITS.states).nullable(),
  resume: gridShape.nullable(),
});

export const displaySchema = displayShape
  .partial()
  .transform((given): Display => ({ ...structuredClone(DEFAULT_DISPLAY), ...given }));
