import { MEASURE_HEADINGS, type Measures, MEASURES } from "../studies/monte-carlo.ts";
import { headingOf, MAGNITUDES_DB, PARAMETER_NAMES, type StudySettings } from "../studies/settings.ts";
import type { Study } from "../studies/study.ts";
import { rounded } from "../units.ts";
import { PROGRAM } from "../version.ts";
import { writeSheetWithOrigin } from "./csv/write.ts";
import { SIMULATED_LINE } from "./result.ts";

/** A study's settings, as lines of `Name (unit): value`. `bench` names the bench that was studied. */
export function describeStudy(settings: StudySettings, bench = "ideal", varied: readonly string[] = []): string[] {
  const lines = PARAMETER_NAMES.map(
    (name) => `${headingOf(name)}: ${varied.includes(name) ? "varied" : settings[name]}`,
  );
  return [`Bench: ${bench}`, ...lines, `Seed: ${settings.seed}`];
}

export function writeStudy(
  { axis, values, grid }: Study,
  settings: StudySettings,
  repeats: number,
  bench?: string,
): string {
  const names = Object.values(MEASURE_HEADINGS);
  const cells = (measures: Measures): number[] => MEASURES.map((measure) => rounded(measures[measure], 5));
  const rows = grid.flatMap((row, i) =>
    row.map((outcome, j) => [values[i], MAGNITUDES_DB[j], ...cells(outcome), ...cells(outcome.bound)]),
  );
  return writeSheetWithOrigin(
    [[headingOf(axis), headingOf("gamma"), ...names, ...names.map((name) => `Bound on ${name}`)], ...rows],
    [PROGRAM, SIMULATED_LINE, ...describeStudy(settings, bench, [axis, "gamma"]), `Trials at each phase: ${repeats}`],
  );
}
