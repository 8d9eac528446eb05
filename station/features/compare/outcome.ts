import { InputError } from "../../../core/errors.ts";

export type Outcome<Value> = { value: Value } | { problem: string };

/** A fault that the user can put right becomes a `problem`. */
export async function outcomeOf<Value>(work: () => Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { value: await work() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { problem: error.message };
  }
}
