import { calibrate, type Calibration, type CorrectionMode } from "../../../core/calibration/index.ts";
import { compareDevices, type ComparedDevice, type Device, errorsOf } from "../../../core/comparison/devices.ts";
import { describeMeasurement, provenanceOf } from "../../../core/diagnosis/index.ts";
import { ignoreWarnings, InputError, onceEach, type Warn } from "../../../core/errors.ts";
import { SIMULATED_LINE, writeTrace } from "../../../core/formats/result.ts";
import type { Comparison } from "../../../core/methods/index.ts";
import { sameGrid } from "../../../core/network/grid.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { loadReflection } from "../../../core/standards/load.ts";
import { extendPort } from "../../../core/traces/extension.ts";
import { atReferencePlane } from "../../../core/traces/scene.ts";
import type { AnyTrace } from "../../../core/traces/uncertainty.ts";
import { sweepShapeOf } from "../../bench/outline.ts";
import { openReadings, openTrace } from "../../ground/inputs.ts";
import { openCalibrationInput } from "../../measuring/calibration-input.ts";
import { type Recomputed, tracesOf } from "../../measuring/recomputed.ts";
import { fixtureOf } from "../../project/fixture.ts";
import { portOf } from "../../project/kit.ts";
import { openProjectLoad } from "../../project/loads.ts";
import { whyStale } from "../../project/dependencies.ts";
import type { KeptComparison, KeptDevice, SweepSource } from "../../project/schema/comparison.ts";
import type { StoredProject } from "../../project/stored.ts";
import { type ValueOrProblem, valueOrProblem } from "./value-or-problem.ts";

/**
 * Estimates each kept sweep again under the present calibration, on the sweep's own frequencies. Sweeps with the same
 * sweep settings share one calibration.
 */
export async function redoSweeps(
  project: StoredProject,
  sources: readonly SweepSource[],
): Promise<ValueOrProblem<Recomputed>[]> {
  const calibrations = new Map<string, Calibration>();
  const redo = async ({ path, sweep, noise, before, basis, simulated }: SweepSource): Promise<Recomputed> => {
    const stale = whyStale(project.settings, basis);
    if (stale) throw new InputError(`this sweep does not belong to the present bench, as ${stale}`);
    const settings = { ...project.settings, sweep };
    const shape = sweepShapeOf(settings);
    const stored = await openReadings(project.path(path), ignoreWarnings);
    if (
      !sameGrid(stored.frequencies, shape.frequencies) ||
      stored.states !== shape.states ||
      stored.unit !== shape.unit
    )
      throw new InputError(`${path} is not of the present bench, or has been changed; measure the device again`);
    const readings = { ...stored, frequencies: shape.frequencies };
    const input = await openCalibrationInput({ settings, path: (inside) => project.path(inside) }, ignoreWarnings);
    const under = (mode: CorrectionMode | undefined): Calibration => {
      const key = JSON.stringify([mode, sweep]);
      if (!calibrations.has(key)) calibrations.set(key, calibrate({ ...input, mode }, shape, ignoreWarnings));
      return calibrations.get(key)!;
    };
    const calibration = under(input.mode);
    const measurement = calibration.measure(readings, { noise, before });
    return {
      ...tracesOf(measurement, calibration, () => under("scale").measure(readings, { noise })),
      referenceOhms: calibration.referenceOhms,
      guide: settings.bench.guide,
      correction: provenanceOf(calibration, measurement).correction,
      simulated,
      warnings: describeMeasurement(measurement),
    };
  };
  const outcomes = [];
  for (const source of sources) outcomes.push(await valueOrProblem(() => redo(source)));
  return outcomes;
}

/** What a faultless VNA would give for a load of the simulated bench, as Touchstone. */
export async function trueTrace(project: StoredProject, name: string, frequencies: Float64Array): Promise<string> {
  const [load, port] = [await openProjectLoad(project, name, ignoreWarnings), portOf(project.settings)];
  return writeTrace(loadReflection(load, frequencies, port, ignoreWarnings), port.referenceOhms, [SIMULATED_LINE]);
}

export interface DeviceView extends KeptDevice {
  /** The reference's file has a covariance, so no uncertainty needs to be typed. */
  statesCovariance?: boolean;
  correction?: string;
  simulated?: boolean;
  /** What was applied to the measurement, such as a fixture or a port extension. */
  notes: string[];
  warnings: string[];
  problem?: string;
  compared?: ComparedDevice;
  /** The measurement before correction, at the same reference plane as `compared`. */
  before?: { trace: AnyTrace; errors: Comparison };
}

export interface ComparisonView {
  devices: DeviceView[];
  planeProblem?: string;
}

/** `redone` has an entry for each device. A device that cannot be compared gets a `problem`, and the others go on. */
export async function compareKept(
  project: StoredProject,
  { devices, findsPlane }: KeptComparison,
  redone: readonly (ValueOrProblem<Recomputed> | undefined)[],
): Promise<ComparisonView> {
  const fixture = await fixtureOf(project);
  const ready: { view: DeviceView; device: Device; before?: AnyTrace }[] = [];

  const prepare = async (
    view: DeviceView,
    outcome: ValueOrProblem<Recomputed> | undefined,
    warn: Warn,
  ): Promise<void> => {
    const { name, reference: kept, uncertainty } = view;
    const file = kept && (await openTrace(project.path(kept.path), ignoreWarnings));
    view.statesCovariance = file?.covariance !== undefined;
    if (!outcome) return;
    if ("problem" in outcome) throw new InputError(outcome.problem);
    const { trace, before, referenceOhms, correction, simulated, warnings } = outcome.value;
    const guide = parseGuide(outcome.value.guide);
    const atDevicePlane = (each: AnyTrace) =>
      atReferencePlane(each, project.settings.display.extension, { guide, referenceOhms, fixture });
    const { trace: measured, notes } = atDevicePlane(trace);
    Object.assign(view, { correction, simulated, notes });
    warnings.forEach(warn);
    if (!kept || !file) return;
    const reference = kept.exact
      ? { ...file, name: kept.name, gamma: atDevicePlane(file.gamma).trace, typed: { size: 0 } }
      : { ...file, name: kept.name, typed: view.statesCovariance ? undefined : uncertainty };
    const device = { name, measured, referenceOhms, guide, reference };
    // The warning about interpolation is dropped, since the summary already says so.
    errorsOf(device, (message) => void (message.includes("on another frequency grid") || warn(message)));
    ready.push({ view, device, before: before && atDevicePlane(before).trace });
  };

  const views = devices.map((device): DeviceView => ({ ...device, notes: [], warnings: [] }));
  for (const [i, view] of views.entries()) {
    const warn = onceEach((message) => view.warnings.push(message));
    const outcome = await valueOrProblem(() => prepare(view, redone[i], warn));
    if ("problem" in outcome) view.problem = outcome.problem;
  }

  const all = ready.map(({ device }) => device);
  const { devices: compared, planeProblem } = compareDevices(all, findsPlane && all.length > 0, ignoreWarnings);
  ready.forEach(({ view, device, before }, i) => {
    view.compared = compared[i];
    const trace = before && extendPort(before, device.guide, compared[i].summary.planeShift?.length ?? 0);
    view.before = trace && { trace, errors: errorsOf({ ...device, measured: trace }, ignoreWarnings) };
  });
  return { devices: views, planeProblem };
}
