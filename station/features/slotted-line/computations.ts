// The same steps as `standwave slotted-line`, on what was typed.
import { about, InputError, onceEach } from "../../../core/errors.ts";
import type { Plot } from "../../../core/figures/plot.ts";
import { minimaOf, patternPlot } from "../../../core/figures/slotted-line.ts";
import { pairProbeFiles, type ProbeFile, readProbeReadings } from "../../../core/formats/probe-readings.ts";
import {
  describeSlottedLine,
  fitSlottedLine,
  patternOf,
  type SlottedLineResult,
} from "../../../core/slotted-line/index.ts";
import { parseFile } from "../../ground/inputs.ts";
import type { Upload } from "../../ground/request.ts";
import { openDetectorLaw } from "../../project/characterization-files.ts";
import { sweepFrequencies } from "../../project/schema/settings.ts";
import type { StoredProject } from "../../project/stored.ts";

export interface LineView {
  plots: Plot[];
  warnings: string[];
  problem?: string;
  fit?: Pick<SlottedLineResult, "gamma" | "covariance" | "classical"> & ReturnType<typeof describeSlottedLine>;
}

const TITLES = ["The load", "The short"];

/** A pattern that can be read is shown even where there is no fit. */
export async function lineView(project: StoredProject): Promise<LineView> {
  const { slottedLine: typed, sweep } = project.settings;
  const view: LineView = { plots: [], warnings: [] };
  const warn = onceEach((message) => view.warnings.push(message));
  const sign = typed.towardLoad ? -1 : 1;
  try {
    const detector = typed.ownDetector ? await openDetectorLaw(project, sweepFrequencies(sweep), warn) : undefined;
    const setup = { detector, towardLoad: typed.towardLoad, hertz: (sweep.startHz + sweep.stopHz) / 2 };
    const read = (text: string, which: number): ProbeFile | undefined =>
      text.trim() === ""
        ? undefined
        : about(TITLES[which].toLowerCase(), warn, (warn) => readProbeReadings(text, warn, typed));
    const patterns = pairProbeFiles(read(typed.load, 0), read(typed.short, 1), warn).flatMap((readings, which) => {
      if (!readings) return [];
      const pattern = patternOf(TITLES[which].toLowerCase(), readings, setup, warn);
      view.plots.push(patternPlot(TITLES[which], pattern, which, sign));
      return pattern;
    });
    if (patterns.length < 2) return view;
    const result = fitSlottedLine(patterns[0], patterns[1], warn);
    const { gamma, covariance, classical } = result;
    const { rows, notes } = describeSlottedLine(result);
    const [load, short] = patterns.map((pattern, which) =>
      minimaOf(pattern, which, result)
        .map((z) => (sign * z * 1e3).toFixed(2))
        .join(", "),
    );
    const minima = `The minima are at ${load || "no place within the travel"} mm with the load, and at ${short} mm with the short.`;
    view.plots = patterns.map((pattern, which) => patternPlot(TITLES[which], pattern, which, sign, result));
    view.fit = { gamma, covariance, classical, rows, notes: [minima, ...notes] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    view.problem = error.message;
  }
  return view;
}

/** A file's text, or that of its workbook's sheet, once it is known to hold a pattern. */
export function patternText({ settings }: StoredProject, file: Upload): Promise<string> {
  return parseFile(
    file,
    () => {},
    (text, warn) => readProbeReadings(text, warn, settings.slottedLine) && text,
  );
}
