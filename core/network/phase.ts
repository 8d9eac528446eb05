// A scalar analyzer, or a vector one that saves a magnitude format, writes zeros where the phase belongs.
import { InputError } from "../errors.ts";
import type { Trace } from "./trace.ts";

/** An ideal open or short is real too, but its magnitude never changes. */
export function lacksPhase({ re, im }: Trace): boolean {
  const values = re.filter(Number.isFinite);
  return im.every((value) => !value) && values.some((value) => Math.abs(value) !== Math.abs(values[0]));
}

export function requirePhase(trace: Trace, name: string): void {
  if (lacksPhase(trace))
    throw new InputError(
      `${name} holds magnitudes alone, with zeros for its phase; save it as real and imaginary, or as dB and degrees`,
    );
}
