// Guided shim augmentation: one device is swept behind one shim after another, and the sweeps are joined.
import { describeMeasurement, provenanceOf } from "../../../core/diagnosis/warnings.ts";
import { ignoreWarnings, onceEach } from "../../../core/errors.ts";
import { mul, polar } from "../../../core/math/complex.ts";
import { mean } from "../../../core/math/statistics.ts";
import { joinShimmedSweeps, type ShimmedSweep, type ShimSuggestion, suggestShim } from "../../../core/methods/shims.ts";
import { traceOf, valueAt } from "../../../core/network/trace.ts";
import { parseGuide, phaseConstant } from "../../../core/network/waveguide.ts";
import { type Load, loadReflection } from "../../../core/standards/load.ts";
import { formatMillimetres } from "../../../core/units.ts";
import { connectionSettings, outlineBench } from "../../bench/outline.ts";
import { planOf } from "../../bench/plan.ts";
import type { BenchRun } from "../../bench/run.ts";
import type { Context } from "../../context.ts";
import { openCalibrationInput } from "../../measuring/calibration-input.ts";
import { openProjectLoad, rawPath } from "../../project/paths.ts";
import { recordSweep } from "../../bench/recording.ts";
import { type MethodOutcome, resultFile } from "./outcome.ts";

export interface ShimView {
  /** Of the sweeps so far, in metres. */
  lengths: number[];
  /** Both are absent until the first sweep. */
  suggestion?: ShimSuggestion;
  outcome?: MethodOutcome;
}

export class ShimSeries {
  private sweeps: ShimmedSweep[] = [];

  constructor(private readonly context: Context) {
    context.project.watch(
      (settings) => [
        context.project.folder,
        settings.bench,
        settings.sweep,
        settings.simulation,
        connectionSettings(settings),
      ],
      () => this.clear(),
    );
  }

  /** The readings stay in the project. */
  clear(): void {
    this.sweeps = [];
  }

  /** A length that was swept before is replaced. */
  sweep(length: number): Promise<void> {
    const { project, bench } = this.context;
    const { sweeps } = this;
    const purpose = `behind ${formatMillimetres(length)}`;
    return bench.use(`Sweeping ${purpose}`, async (run) => {
      const path = `${rawPath("methods", purpose)}.csv`;
      const [{ readings }] = await this.behind(run, length, () =>
        recordSweep(project, run, planOf(project.settings), { path, purpose, resume: false }),
      );
      // A change of settings meanwhile has begun a new series, to which this sweep does not belong.
      if (sweeps === this.sweeps)
        this.sweeps = [...sweeps.filter((other) => other.length !== length), { name: path, length, readings }];
    });
  }

  async view(): Promise<ShimView> {
    const { project, events } = this.context;
    const { sweeps } = this;
    const { settings } = project;
    const lengths = sweeps.map(({ length }) => length);
    if (sweeps.length === 0) return { lengths };

    const warnings: string[] = [];
    const input = await openCalibrationInput(project, ignoreWarnings);
    const mode = input.mode === "free" ? "free" : undefined;
    const { measurement, calibration } = joinShimmedSweeps(
      { ...input, mode },
      sweeps,
      onceEach((message) => warnings.push(message)),
    );
    const variance = 3 * mean(measurement.covariance.map((value, i) => (i % 3 === 1 ? 0 : value)));
    const file = resultFile("Joined", settings, events.state.bench, {
      gamma: measurement,
      referenceOhms: calibration.referenceOhms,
      ...provenanceOf(calibration, measurement),
      details: sweeps.map(({ name }) => `Readings: ${name}`),
    });
    return {
      lengths,
      suggestion: suggestShim(
        calibration.forward.model,
        parseGuide(settings.bench.guide),
        lengths,
        outlineBench(settings).unit !== "V",
      ),
      outcome: {
        files: [file],
        summary: `The uncertainty of Γ is ${Math.sqrt(variance).toPrecision(2)} rms.`,
        warnings: [...describeMeasurement(measurement), ...warnings],
      },
    };
  }

  /** On a simulated bench the shim is put in for the user, and taken out afterwards. */
  private async behind<T>(run: BenchRun, length: number, work: () => Promise<T>): Promise<T> {
    const { project } = this.context;
    if (!run.bench.hands) return work();
    const { settings } = project;
    const { frequencies } = planOf(settings);
    const port = { guide: parseGuide(settings.bench.guide), referenceOhms: 50 };
    const device = (): Promise<Load> => openProjectLoad(project, project.settings.simulation.load, ignoreWarnings);
    const alone = loadReflection(await device(), frequencies, port, ignoreWarnings);
    const gamma = traceOf(frequencies, (hertz, point) =>
      mul(valueAt(alone, point), polar(1, -2 * phaseConstant(port.guide, hertz) * length)),
    );
    await run.attempt(({ hands }) =>
      hands!.connectLoad({ kind: "file", name: "the device behind a shim", gamma, ...port }),
    );
    try {
      return await work();
    } finally {
      await run.bench.hands.connectLoad(await device());
    }
  }
}
