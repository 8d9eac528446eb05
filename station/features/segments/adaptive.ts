// The adaptive sweep takes the present sweep, and then rounds that each measure only new points. The result is stored
// as an ordinary Single of a frequency list.
import { emptyReadings, type Readings } from "../../../core/detector/readings.ts";
import { InputError } from "../../../core/errors.ts";
import { intervalOf } from "../../../core/math/monotone-cubic.ts";
import { gridOfSegments, pointsOf, type Segment, setGrid } from "../../../core/network/segments.ts";
import { planOf, pointsPlanned } from "../../bench/plan.ts";
import { recordSweep } from "../../bench/recording.ts";
import type { BenchRun } from "../../bench/run.ts";
import type { Acquired } from "../../bench/sweep.ts";
import { detectorPath } from "../../project/journal.ts";
import { rawPath } from "../../project/paths.ts";
import { changeBetween, DEPENDS_ON } from "../../project/dependencies.ts";
import type { SweepSettings } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";
import { nextFrequencies } from "./computations.ts";

export type AdaptiveServices = Pick<Services, "project" | "bench" | "live" | "maths">;

/** With fewer, no point has two neighbours on each side to be compared with. */
const FEWEST_POINTS = 5;

/** Returns the number of points added. The project's sweep settings change only once the adaptive sweep is complete. */
export async function adaptSweep({ project, bench, live, maths }: AdaptiveServices, most: number): Promise<number> {
  const { settings, opened } = project;
  const { points } = settings.sweep;
  if (points < FEWEST_POINTS) throw new InputError(`an adaptive sweep starts from at least ${FEWEST_POINTS} points`);
  if (points >= most) throw new InputError(`the sweep has ${points} points already; allow more, or start from fewer`);
  const requireUnchanged = (since: typeof settings): void => {
    const changed =
      opened === project.opened
        ? changeBetween(since, project.settings, DEPENDS_ON.sweep)
        : "another project was opened";
    if (changed) throw new InputError(`${changed} since the adaptive sweep began; start it again`);
  };

  const paths: string[] = [];
  let seconds = 0;
  const read = async (run: BenchRun, sweep: SweepSettings): Promise<Acquired> => {
    requireUnchanged(settings);
    const [purpose, begun] = [`adaptive round ${paths.length + 1}`, performance.now()];
    paths.push(`${rawPath("methods", purpose)}.csv`);
    const acquired = await recordSweep(project, run, planOf({ ...settings, sweep }), {
      path: paths.at(-1)!,
      purpose,
      resume: false,
    });
    seconds += (performance.now() - begun) / 1e3;
    return acquired;
  };

  const { untilStop } = bench;
  const { sweep, acquired } = await bench.use("Adapting the sweep", async (run) => {
    await live.requireCalibration(run.signal);
    live.last.forget();
    let [{ sweep }, acquired] = [settings, await read(run, settings.sweep)];
    for (;;) {
      const wanted = await maths.run(nextFrequencies, [sweep, acquired, most], { signal: run.signal });
      if (wanted.length === 0) return { sweep, acquired };
      const { added, all } = withFrequencies(sweep, wanted);
      [sweep, acquired] = [all, joined(all, acquired, await read(run, added))];
    }
  });

  untilStop.throwIfAborted();
  requireUnchanged(settings);
  await project.update((draft) => setGrid(draft.sweep, sweep));
  untilStop.throwIfAborted();
  requireUnchanged({ ...settings, sweep });
  await live.single({ taken: { acquired, seconds } });
  // The stored sweep now has every round's readings, so their own files can go.
  for (const path of paths.flatMap((path) => [path, detectorPath(path, "second")])) await project.removeFile(path);
  return sweep.points - points;
}

/**
 * Two list sweeps: the new points alone, and the new with the old. A new point takes the greater averaging of its
 * neighbours.
 */
function withFrequencies(sweep: SweepSettings, wanted: readonly number[]): Record<"added" | "all", SweepSettings> {
  const { frequencies, averages } = pointsOf(sweep, sweep.averages);
  const listed = (hertz: number, own: number): Segment => ({
    startHz: hertz,
    stopHz: hertz,
    points: 1,
    ...(own !== sweep.averages && { averages: own }),
  });
  const added = wanted.map((hertz) => {
    const below = intervalOf(frequencies, hertz);
    return listed(hertz, Math.max(averages[below], averages[below + 1]));
  });
  const all = [...Array.from(frequencies, (hertz, point) => listed(hertz, averages[point])), ...added];
  return {
    added: { ...sweep, ...gridOfSegments(added) },
    all: { ...sweep, ...gridOfSegments(all.sort((a, b) => a.startHz - b.startHz)) },
  };
}

/** Merges two rounds' readings onto the grid of `sweep`. */
function joined(sweep: SweepSettings, earlier: Acquired, later: Acquired): Acquired {
  const { frequencies, averages } = pointsPlanned(sweep);
  const points = new Map(Array.from(frequencies, (hertz, point) => [hertz, point]));
  const join = (first: Readings, second: Readings): Readings => {
    const { states, unit, reference } = first;
    const { values } = emptyReadings(frequencies, states, unit);
    for (const part of [first, second])
      part.frequencies.forEach((hertz, i) =>
        values.set(part.values.subarray(i * states, (i + 1) * states), points.get(hertz)! * states),
      );
    return { ...first, frequencies, values, ...(reference && { reference: join(reference, second.reference!) }) };
  };
  return {
    readings: { ...join(earlier.readings, later.readings), ...(typeof averages !== "number" && { averages }) },
    noise: earlier.noise,
    second: earlier.second && join(earlier.second, later.second!),
  };
}
