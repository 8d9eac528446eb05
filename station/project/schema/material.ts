import * as z from "zod";
import {
  FIXTURES,
  MOST_LAYERS,
  MOST_SWEEPS,
  parseBacking,
  parsePermittivity,
  parseThickness,
  QUANTITIES,
} from "../../../core/materials/stack.ts";
import { passes } from "../../ground/request.ts";
import { projectPath } from "../paths.ts";

const typed = (parse: (text: string) => unknown) => z.string().trim().max(60).superRefine(passes(parse));

const limit = z
  .strictObject({
    layer: z
      .int()
      .min(0)
      .max(MOST_LAYERS - 1),
    quantity: z.enum(QUANTITIES),
    min: z.number().nullable(),
    max: z.number().nullable(),
  })
  .refine(({ min, max }) => min !== null || max !== null, "a limit needs a minimum or a maximum")
  .refine(({ min, max }) => (min ?? -Infinity) <= (max ?? Infinity), "the minimum is above the maximum; swap them");

/** With no layers, nothing is fitted. */
export const materialShape = z.strictObject({
  fixture: z.enum(FIXTURES),
  layers: z
    .array(z.strictObject({ thickness: typed(parseThickness), permittivity: typed(parsePermittivity) }))
    .max(MOST_LAYERS),
  backing: typed(parseBacking),
  limits: z.array(limit).max(MOST_LAYERS * QUANTITIES.length),
  /** Earlier sweeps of the same sample. */
  kept: z
    .array(z.strictObject({ name: z.string().max(255), file: projectPath, backing: typed(parseBacking) }))
    .max(MOST_SWEEPS - 1),
});

const { fixture, layers, backing, limits, kept } = materialShape.shape;

export const materialSchema = z.strictObject({
  fixture: fixture.default("filled"),
  layers: layers.default([]),
  backing: backing.default("short"),
  limits: limits.default([]),
  kept: kept.default([]),
  /** The opened result that was measured on this sample. The sample's limits apply to no other file. */
  file: projectPath.optional(),
});

/** Each as `parseLayer` reads it. */
export const layerTexts = ({ layers }: z.output<typeof materialSchema>): string[] =>
  layers.map(({ thickness, permittivity }) => `${thickness}:${permittivity}`);
