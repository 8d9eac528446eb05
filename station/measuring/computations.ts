// The computations of the measuring thread. `calibrateThread` must run before the others.
import type { PreviousSweep, Measurement } from "../../core/calibration/index.ts";
import { type Readings, sliceReadings } from "../../core/detector/readings.ts";
import { describeMeasurement, healthOf } from "../../core/diagnosis/index.ts";
import {
  chooseStates,
  copyGraded,
  standingWave,
  type StandingWave,
  type StateChoice,
} from "../../core/estimation/index.ts";
import { writeTrace } from "../../core/formats/result.ts";
import { writeUncertainty } from "../../core/formats/uncertainty.ts";
import { valueAt } from "../../core/network/trace.ts";
import type { DeviceVerdict } from "../../core/traces/device-verdict.ts";
import { displayedTrace } from "../../core/traces/scene.ts";
import { outlineBench } from "../bench/outline.ts";
import { fixtureOf } from "../project/fixture.ts";
import type { ComputationScope, StoredProject } from "../project/stored.ts";
import { calibrateProject } from "./calibration-input.ts";
import { finishedOf, inForce, putInForce } from "./in-force.ts";
import { resultOf } from "./result.ts";
import { activeTraceOf, sweepAsActiveTrace, type TraceSource } from "./active-trace.ts";
import type { WatchedWave } from "./state.ts";
import type { JudgedSweep, TakenSweep } from "./sweep-result.ts";
import { verdictOf } from "./verdict.ts";

const MAP_POINTS = 401;

export async function calibrateThread(project: ComputationScope) {
  const warnings: string[] = [];
  const calibration = await calibrateProject(project, (message) => {
    warnings.push(message);
    project.warn(message);
  });
  putInForce(calibration, warnings);
  const { mode, description, referenceOhms } = calibration;
  return { mode, description, referenceOhms };
}

/** `readings` begin at the sweep's point `first`. */
export function measurePart(
  project: StoredProject,
  readings: Readings,
  first: number,
  noise: number | undefined,
  before: PreviousSweep | undefined,
  watched: number[],
) {
  const points = copyGraded(measure(readings, first, noise, before));
  return {
    points,
    waves: wavesAt(
      project,
      watched.filter((point) => point >= first && point < first + points.re.length),
    ),
  };
}

/** The whole sweep is estimated again at once, exactly as the command line would from its readings. */
export async function measureWhole(project: StoredProject, taken: TakenSweep, id: number, watched: number[]) {
  const { readings, noise } = taken.acquired;
  const measurement = measure(readings, 0, noise, taken.before);
  const { fault, badState, responded, shownNoise } = measurement;
  const health = healthOf(measurement, taken.before?.usualNoise);
  const finished = (inForce().last = { ...taken, id, health, measurement, calibration: inForce().calibration });
  const { display } = project.settings;
  const remembered = display.hold !== "off" || readings.frequencies.length === 1;
  const shown = sweepAsActiveTrace(finished, await fixtureOf(project));
  return {
    verdict: await verdictOf(project, shown),
    /** For the hold and the strip chart. */
    shown: remembered
      ? copyGraded({ ...measurement, ...displayedTrace(shown.trace(display), display, shown).trace })
      : undefined,
    points: copyGraded(measurement),
    waves: wavesAt(project, watched),
    health,
    condition: { fault, badState, responded, shownNoise },
    warnings: describeMeasurement(measurement),
    noise: measurement.noise,
    relativeNoise: measurement.misfit.noise,
  };
}

/** Restores a whole sweep's points, after an unfinished later sweep has overwritten some of them. */
export function restoreWholeSweep(project: StoredProject, sweep: JudgedSweep, watched: number[]) {
  const { measurement, acquired } = finishedOf(sweep);
  inForce().ranges.fill({ readings: acquired.readings, measurement, first: 0 });
  return { points: copyGraded(measurement), waves: wavesAt(project, watched), noise: measurement.noise };
}

export async function sweepResult(project: StoredProject, sweep: JudgedSweep) {
  return resultOf(finishedOf(sweep), project.settings.display, await fixtureOf(project));
}

export async function verdictOn(project: StoredProject, subject: TraceSource): Promise<DeviceVerdict | undefined> {
  return verdictOf(project, await activeTraceOf(project, subject));
}

function measure(
  readings: Readings,
  first: number,
  noise: number | undefined,
  before: PreviousSweep | undefined,
): Measurement {
  const { calibration, ranges } = inForce();
  const range = { readings, first, measurement: calibration.measure(readings, { first, noise, before }) };
  for (const i of readings.frequencies.keys()) ranges[first + i] = range;
  return range.measurement;
}

/** For each number of states, the best choice of them under the correction in force. */
export function stateChoices({ settings }: StoredProject): StateChoice[] {
  const { forward, mode } = inForce().calibration;
  return (inForce().choices ??= chooseStates(forward.model, outlineBench(settings).unit !== "V", mode === "free"));
}

export function wavesAt(_: StoredProject, points: number[]): WatchedWave[] {
  return points.map((point) => ({ point, wave: waveAt(point) }));
}

/** Undefined for a point that has not been measured. */
function waveAt(point: number): StandingWave | undefined {
  const { calibration, ranges } = inForce();
  const range = ranges[point];
  if (!range || range.measurement.fault?.kind === "polarity") return undefined;
  const { readings, measurement } = range;
  const { model, linearize } = calibration.forward;
  const at = point - range.first;
  const powers = linearize(sliceReadings(readings, at, at + 1), point);
  return standingWave(model, point, powers, valueAt(measurement.seen, at), measurement.level[at]);
}

/** The relative power in each state, at as many points as a chart has room for. */
export function waveMap(): { hertz: number; measured: number[] }[] {
  const { frequencies } = inForce().calibration.forward.model;
  const stride = Math.ceil(frequencies.length / MAP_POINTS);
  return [...frequencies.keys()]
    .filter((point) => point % stride === 0)
    .map((point) => ({ hertz: frequencies[point], measured: waveAt(point)?.measured ?? [] }));
}

/** The active trace's name and files, for keeping it in the project. */
export async function memoryOf(project: StoredProject, subject: TraceSource) {
  const shown = await activeTraceOf(project, subject);
  const { gamma, header } = shown.result();
  const { covariance } = gamma;
  return {
    name: shown.title,
    touchstone: writeTrace(gamma, shown.referenceOhms, header),
    uncertainty: covariance && writeUncertainty({ ...gamma, covariance }),
  };
}
