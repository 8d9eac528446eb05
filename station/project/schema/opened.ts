// Files that were opened in the window. Their result is the active trace until the next sweep.
import * as z from "zod";
import { CORRECTION_MODES } from "../../../core/calibration/index.ts";
import { LAYOUTS, NUMBER_FORMATS } from "../../../core/formats/options.ts";
import { LIMITS } from "../../../core/limits.ts";
import { projectPath } from "../paths.ts";
import { guideName } from "./quantities.ts";

const FILE_ROLES = ["device", "standard", "memory", "used", "unused"] as const;
export type FileRole = (typeof FILE_ROLES)[number];

const name = z.string().max(1000);

const fileOptions = z
  .strictObject({
    frequencyUnit: name,
    readingUnit: name,
    statesByPosition: z.boolean(),
    layout: z.enum(LAYOUTS),
    frequencyColumn: name,
    stateColumn: name,
    readingColumn: name,
    sheet: name,
    tracePort: z.int().min(1).max(99),
    traceFormat: z.enum(NUMBER_FORMATS),
    stateOrder: z.array(name).max(LIMITS.states),
  })
  .partial();

/** What the user has said of the files. All else is found from their content. */
export const fileChoices = z.strictObject({
  /** By the names in the preview. `load` is a standard's: a load's name, or that of another of the files. */
  items: z
    .array(
      z.strictObject({
        name,
        role: z.enum(FILE_ROLES).optional(),
        load: name.optional(),
        options: fileOptions.optional(),
      }),
    )
    .max(LIMITS.archiveFiles)
    .default([]),
  guide: guideName.optional(),
  correction: z.enum(CORRECTION_MODES).optional(),
});

export type FileChoices = z.output<typeof fileChoices>;

export const openedSchema = z.strictObject({
  /** The device's file. */
  name,
  /** The trace, as Touchstone. Its uncertainty lies beside it. */
  result: projectPath,
  guide: guideName,
  correction: z.string(),
  simulated: z.boolean(),
  warnings: z.array(z.string()),
  /** The user's own files, as they came. */
  files: z.array(z.strictObject({ name, path: projectPath })),
  choices: fileChoices,
});

export type Opened = z.output<typeof openedSchema>;
