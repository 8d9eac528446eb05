import { type BenchPrior, type ErrorRow, rowsOf } from "./errors.ts";
import { COVERAGE_FACTOR, statesUncertainty, toleranceAt, type Toleranced, toleranceOf } from "./tolerance.ts";

/** The error of one standard's definition. A stated uncertainty gives its envelope over frequency, and no fit may shrink it. */
export function definitionRows(standard: Toleranced, bench: BenchPrior): ErrorRow[] {
  const overall = toleranceOf(standard);
  const rows = rowsOf("definition", bench, overall / COVERAGE_FACTOR);
  if (!statesUncertainty(standard.load)) return rows;
  const local = toleranceAt(standard);
  const kernel = { envelope: (hertz: number) => local(hertz) / overall };
  return rows.map((row) => ({ ...row, kernel, hyperprior: { ...row.hyperprior, least: 1 } }));
}
