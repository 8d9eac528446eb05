// Guided shim augmentation: one device is swept behind one shim after another, and the sweeps are joined.
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import { mul, polar } from "../../../core/math/complex.ts";
import type { ShimSuggestion } from "../../../core/methods/index.ts";
import { traceOf, valueAt } from "../../../core/network/trace.ts";
import { parseGuide, phaseConstant } from "../../../core/network/waveguide.ts";
import { type Load, loadReflection } from "../../../core/standards/load.ts";
import { writeLength } from "../../../core/units.ts";
import { withSimulatedLoad } from "../../bench/connect-job.ts";
import { planOf } from "../../bench/plan.ts";
import { recordSweep } from "../../bench/recording.ts";
import type { BenchRun } from "../../bench/run.ts";
import { rawPath } from "../../project/paths.ts";
import { changeBetween, DEPENDS_ON } from "../../project/dependencies.ts";
import type { MethodOutcome } from "../../project/schema/kept.ts";
import type { Services } from "../services.ts";
import { joinShims } from "./computations.ts";

interface ShimView {
  /** The shims' lengths in the sweeps so far, in metres. */
  lengths: number[];
  /** The change of settings that ended the series. `outcome` is then its last result. */
  outdated?: string;
  /** Both are absent until the first sweep. */
  suggestion?: ShimSuggestion;
  outcome?: MethodOutcome;
}

export class ShimSeries {
  constructor(private readonly services: Pick<Services, "project" | "kept" | "bench" | "maths">) {}

  /** The readings stay in the project. */
  async clear(): Promise<void> {
    await this.services.kept.clear("shimSweeps");
    await this.services.kept.clear("joinedShims");
  }

  /** A length that was swept before is replaced. */
  async sweep(length: number): Promise<void> {
    const { project, kept, bench } = this.services;
    const { untilStop } = bench;
    const outdated = (await kept.get("shimSweeps"))?.outdated;
    if (outdated) throw new InputError(`this series is outdated, as ${outdated}; undo that change, or start over`);
    untilStop.throwIfAborted();
    const { settings } = project;
    const purpose = `behind ${writeLength(length)}`;
    await bench.use(`Sweeping ${purpose}`, async (run) => {
      const path = `${rawPath("methods", purpose)}.csv`;
      // The joint fit assumes the same noise in every sweep, so the averaging is fixed.
      const plan = { ...planOf(settings), averages: settings.sweep.averages };
      await this.behind(run, length, () => recordSweep(project, run, plan, { path, purpose, resume: false }));
      const changed = changeBetween(settings, project.settings, [...DEPENDS_ON.readings, ...DEPENDS_ON.simulation]);
      if (changed) throw new InputError(`${changed} since this sweep began; measure it again`);
      const earlier = (await kept.get("shimSweeps"))?.value.sweeps ?? [];
      const sweeps = [...earlier.filter((other) => other.length !== length), { length, path }];
      const { description, simulated } = run.bench;
      await kept.clear("joinedShims");
      await kept.set("shimSweeps", { bench: { description, simulated }, sweeps }, settings);
    });
  }

  async view(): Promise<ShimView> {
    const { project, kept, maths } = this.services;
    const series = await kept.get("shimSweeps");
    if (!series) return { lengths: [] };
    const { value, outdated } = series;
    const lengths = value.sweeps.map(({ length }) => length);
    if (outdated) return { lengths, outdated, outcome: (await kept.get("joinedShims"))?.value };
    const { settings } = project;
    const joined = await maths.run(joinShims, [value], { label: "Joining the sweeps" });
    if ((await kept.get("shimSweeps"))?.value === value) await kept.set("joinedShims", joined.outcome, settings);
    return { lengths, ...joined };
  }

  /** On a simulated bench the shim is put in for the user, and taken out afterwards. */
  private behind<T>(run: BenchRun, length: number, work: () => Promise<T>): Promise<T> {
    const { project } = this.services;
    const shimmed = async (): Promise<Load> => {
      const { settings } = project;
      const { frequencies } = planOf(settings);
      const port = { guide: parseGuide(settings.bench.guide), referenceOhms: 50 };
      const alone = loadReflection(await run.openLoad(settings.simulation.load), frequencies, port, ignoreWarnings);
      const gamma = traceOf(frequencies, (hertz, point) =>
        mul(valueAt(alone, point), polar(1, -2 * phaseConstant(port.guide, hertz) * length)),
      );
      return { kind: "file", name: "the device behind a shim", gamma, ...port };
    };
    return withSimulatedLoad(project, run, shimmed, work);
  }
}
