import * as z from "zod";
import { messageOf } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";

/** One request of the station's API: what it accepts, and what it does. */
export interface Handler<Schema extends z.ZodType = z.ZodType, Result = unknown> {
  params: Schema;
  run(params: z.output<Schema>): Result | Promise<Result>;
  /** The window may make this request under remote control and in operator mode too. */
  isQuery?: boolean;
}

export function request<Schema extends z.ZodType, Result>(
  params: Schema,
  run: (params: z.output<Schema>) => Result | Promise<Result>,
): Handler<Schema, Result> {
  return { params, run };
}

/** A request that cannot disturb a remote client's measurement. */
export const query: typeof request = (params, run) => ({ params, run, isQuery: true });

export const noParams = z.undefined();

/** A file that the user picked in the window. The API takes its bytes and never a path. */
export const upload = z.strictObject({
  name: z.string().min(1).max(1000),
  bytes: z
    .instanceof(Uint8Array)
    .refine(
      (bytes) => bytes.length <= LIMITS.uploadBytes,
      "the file is too large for the window; use the command line",
    ),
});

export type Upload = z.output<typeof upload>;

/** A file for the host to save where the user says. */
export interface Download {
  name: string;
  content: string | Uint8Array<ArrayBuffer>;
}

/** Turns a check that throws into a refinement with the same message. */
export function passes<T>(check: (value: T) => unknown): (value: T, context: z.RefinementCtx) => void {
  return (value, context) => {
    try {
      check(value);
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
    }
  };
}
