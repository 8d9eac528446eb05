// What the project's settings say of the bench, before anything is connected.
import type { SweepShape } from "../../core/calibration/index.ts";
import type { ReadingUnit } from "../../core/detector/readings.ts";
import { PRESETS } from "../../core/presets.ts";
import { type Assignment, assignmentsOf, instrumentKey, unitOf } from "../../drivers/instruments/assignments.ts";
import { describeBench } from "../../drivers/instruments/bench.ts";
import { type ProjectSettings, stateCount, sweepFrequencies } from "../project/schema/settings.ts";

/** The units of a bench's readings: of its channels, and of its reference and second detectors if it has them. */
export interface BenchUnits {
  unit: ReadingUnit;
  channels: number;
  reference?: ReadingUnit;
  second?: ReadingUnit;
}

interface BenchOutline extends BenchUnits {
  description: string;
  simulated: boolean;
}

/** The source's address. Undefined on the embedded simulator, and until a source is assigned. */
export function sourceAddressOf({
  bench,
  instruments: { assignments },
}: Readonly<ProjectSettings>): string | undefined {
  return bench.kind === "instruments" && assignments.source?.resource ? instrumentKey(assignments.source) : undefined;
}

export function outlineBench({ bench, simulation, instruments }: Readonly<ProjectSettings>): BenchOutline {
  const embedded = bench.kind === "simulated";
  const { detector, reference, secondDetector } = assignmentsOf(embedded ? {} : instruments.assignments, bench);
  const unitIn = (assignment?: Assignment): ReadingUnit => (assignment ? unitOf(assignment) : "V");
  return {
    description: embedded
      ? `Simulated ${PRESETS[simulation.preset].title} bench`
      : describeBench(instruments.assignments, bench),
    simulated: embedded || instruments.controlPort !== undefined,
    unit: unitIn(detector),
    channels: bench.channels,
    reference: bench.reference ? unitIn(reference) : undefined,
    second: secondDetector && unitIn(secondDetector),
  };
}

/** The frequencies, states and unit of the project's sweeps. */
export function sweepShapeOf(settings: Readonly<ProjectSettings>): SweepShape {
  const { sweep, bench } = settings;
  return { frequencies: sweepFrequencies(sweep), states: stateCount(bench), unit: outlineBench(settings).unit };
}
