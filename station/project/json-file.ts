// A small record in a file of its own.
import type { z } from "zod";
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import { parseJson } from "../../core/formats/json.ts";
import { describeIssue } from "../ground/validation.ts";
import { parseFile } from "../ground/inputs.ts";

export function readJsonFile<Schema extends z.ZodType>(path: string, schema: Schema): Promise<z.output<Schema>> {
  return parseFile(path, ignoreWarnings, (text) => {
    const parsed = schema.safeParse(parseJson(text));
    if (!parsed.success) throw new InputError(describeIssue(parsed.error));
    return parsed.data;
  });
}

export const toJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
