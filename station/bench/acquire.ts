// Takes the readings of a wizard's job, and writes each to disk as it comes.
import { type Dark, darkOf, type Job, jobTitle } from "../../core/characterization/index.ts";
import { type Readings, type ReadingUnit, sliceReadings } from "../../core/detector/readings.ts";
import { InputError } from "../../core/errors.ts";
import { writeTouchstone } from "../../core/formats/touchstone/write.ts";
import { PROGRAM } from "../../core/version.ts";
import { isFile } from "../ground/disk.ts";
import { detectorRunOf } from "../project/detector-run.ts";
import type { Project } from "../project/project.ts";
import type { ProjectSettings } from "../project/schema/settings.ts";
import type { Acquisition } from "../project/schema/wizard.ts";
import { vnaFilePath } from "../project/acquisitions.ts";
import { evenPlanOf } from "./plan.ts";
import { recordSweep } from "./recording.ts";
import type { BenchRun } from "./run.ts";
import type { SweepPlan } from "./sweep.ts";

const DARK_READINGS = 16;
/** An error in the detector table enters every later measurement, so its readings are averaged. */
const TABLE_AVERAGES = 4;
/** Enough points to detect most connection mistakes. */
const EARLY_POINTS = 8;

function jobPlan(settings: Readonly<ProjectSettings>, job: Job): SweepPlan {
  const { bench, sweep } = settings;
  const plan = evenPlanOf(settings);
  if (job.kind !== "detector") return plan;
  return {
    ...plan,
    controls: bench.states.slice(0, 1),
    averages: Math.max(sweep.averages, TABLE_AVERAGES),
    powerDbm: detectorRunOf(settings).steps[job.index].powerDbm,
  };
}

/** The dark reading (RF off) of each channel, and then of the reference detector. */
export async function readDarks(run: BenchRun, { frequencies, controls, powerDbm }: SweepPlan): Promise<Dark[]> {
  run.expect(frequencies);
  const repeats = await run.read({ hertz: frequencies[0], powerDbm, control: controls[0] }, DARK_READINGS, false);
  const darkIn = (unit: ReadingUnit, own: number[]): Dark => {
    const finite = own.filter(Number.isFinite);
    // With no power at all, a reading in decibels has no value.
    return finite.length > 0 ? darkOf(finite) : { level: unit.startsWith("dB") ? -200 : 0, noise: 0 };
  };
  const { unit, reference } = run.units;
  return [
    ...repeats.channels.map((own) => darkIn(unit, own)),
    ...(reference ? [darkIn(reference, repeats.reference)] : []),
  ];
}

/** `onEarly` sees the first few points, long before a slow sweep ends. */
export async function sweepDetector(
  project: Project,
  run: BenchRun,
  { job, path }: Pick<Acquisition, "job" | "path">,
  resume: boolean,
  onEarly: (readings: Readings, darks: Dark[]) => void,
): Promise<{ readings: Readings; darks: Dark[] }> {
  const plan = jobPlan(project.settings, job);
  const darks = await readDarks(run, plan);
  const { readings } = await recordSweep(
    project,
    run,
    plan,
    { path, purpose: `${job.kind} ${jobTitle(job)}`, resume },
    {
      onPoint(point, { readings }) {
        if (point === EARLY_POINTS - 1) onEarly(sliceReadings(readings, 0, EARLY_POINTS), darks);
      },
    },
  );
  return { readings, darks };
}

/** A state that an interrupted sweep has saved is not measured again. */
export async function sweepVna(
  project: Project,
  run: BenchRun,
  acquisition: Pick<Acquisition, "job" | "path">,
): Promise<void> {
  const { frequencies, controls } = evenPlanOf(project.settings);
  for (const [state, control] of controls.entries()) {
    run.progress(state, controls.length);
    const path = vnaFilePath(acquisition, state);
    if (await isFile(project.path(path))) continue;
    const network = await run.attempt(async ({ vna }) => {
      if (!vna)
        throw new InputError(
          "this bench has no coherent VNA; assign one on the Instruments screen, or choose another route",
        );
      await run.select(control);
      return vna.measureTwoPort(frequencies);
    });
    const comments = [
      PROGRAM,
      `Bench: ${run.bench.description}`,
      `${jobTitle(acquisition.job)}, control value ${control}`,
    ];
    await project.writeFile(path, writeTouchstone(network, { comments }));
  }
}
