import { InputError } from "../../../core/errors.ts";

export type ValueOrProblem<Value> = { value: Value } | { problem: string };

/** Runs `work`. An `InputError`, which the user can put right, is returned as a `problem` and not thrown. */
export async function valueOrProblem<Value>(work: () => Promise<Value>): Promise<ValueOrProblem<Value>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { problem: error.message };
  }
}
