// One random realization of a bench's errors, drawn from the rows of the error table.
import { inner } from "../math/normal-equations.ts";
import type { Random } from "../math/random.ts";
import type { ErrorRow } from "../model/errors.ts";
import { Jacobian } from "../model/jacobian.ts";
import type { Band } from "../model/kernels.ts";
import type { Sweep } from "../model/reading.ts";

export interface DrawnError {
  column: ErrorRow["column"];
  /** By point. */
  values: Float64Array;
}

/** An error that is correlated over frequency is drawn as ±1 standard deviation, so that a single draw is typical. */
export function drawErrors(
  rows: readonly ErrorRow[],
  band: Band,
  frequencies: Float64Array,
  random: Random,
): DrawnError[] {
  return rows.map(({ column, kernel, sigma }) => {
    if (kernel === "white" || kernel === "noise")
      return { column, values: frequencies.map(() => sigma * random.normal()) };
    const coefficients = band.basisAt(kernel, band.centre).map(() => sigma * Math.sign(random.normal()));
    return { column, values: frequencies.map((hertz) => inner(coefficients, band.basisAt(kernel, hertz))) };
  });
}

/** The sweep's readings with these errors in them, as `[point][state]`. */
export function readingsWith(sweep: Sweep, errors: readonly DrawnError[]): Float64Array {
  const { frequencies, states } = sweep.model;
  const jacobian = new Jacobian(
    errors.map(({ column }) => column),
    states,
  );
  const readings = new Float64Array(frequencies.length * states);
  for (const point of frequencies.keys()) {
    jacobian.evaluate(
      sweep,
      point,
      Float64Array.from(errors, ({ values }) => values[point]),
    );
    readings.set(jacobian.reading.value, point * states);
  }
  return readings;
}
