// The loads' readings as powers on one grid.
import { detectorCoverage } from "../../calibration/characterization.ts";
import { meanMagnitude, requireSameReference, type Standard, standardCoverage } from "../../calibration/standard.ts";
import { detectorKind, type DetectorLaw, linearizer, type Powers } from "../../detector/law.ts";
import { sliceReadings } from "../../detector/readings.ts";
import { about, counted, ignoreWarnings, InputError, type Warn } from "../../errors.ts";
import { FEWEST_STATES } from "../../limits.ts";
import { type Budget, budgetOf } from "../../model/budget.ts";
import type { BenchPrior } from "../../model/errors.ts";
import { Band } from "../../model/kernels.ts";
import { typicalReadingOf } from "../../model/reading.ts";
import { covers, describePoints, overlap } from "../../network/grid.ts";
import { resampler } from "../../network/resample.ts";
import type { Trace } from "../../network/trace.ts";
import { checkBand, type Guide, guideWavelength } from "../../network/waveguide.ts";
import { type Load, loadReflection, type Port } from "../../standards/load.ts";
import { definitionOhms } from "../reduced.ts";
import { CONSTANTS, OFF_THE_CIRCLE } from "./starts.ts";

export interface PowerBench {
  detector?: DetectorLaw;
  guide?: Guide;
  /** The priors of the bench's errors. The default is the ordinary budget. */
  budget?: Budget;
  /**
   * The slide moved away from the flange from each position to the next. That shows which way its micrometer counts.
   */
  slideMovesInward?: boolean;
}

export interface MeasuredLoad {
  name: string;
  load: Load;
  tolerance?: number;
  /** The load's Γ by its definition. For a slide, whose depth is unknown, this is a flush short's. */
  known: Trace;
  powers: Powers;
}

export interface LoadPowers {
  frequencies: Float64Array;
  states: number;
  port: Port;
  loads: MeasuredLoad[];
  bench: BenchPrior;
}

export const isSlide = ({ load }: { load: Load }): boolean => load.kind === "slide";
export const areAllShorts = ({ loads }: LoadPowers): boolean =>
  loads.every(({ known }) => meanMagnitude(known) >= OFF_THE_CIRCLE);

export function loadPowers(
  standards: readonly Standard[],
  { detector, guide, budget = budgetOf() }: PowerBench,
  warn: Warn,
): LoadPowers {
  const [{ name, readings: first }] = standards;
  const { states, unit } = first;
  if (states < FEWEST_STATES) throw new InputError(`${name} has ${states} states, and Γ needs at least three`);
  const odd = standards.find(({ readings }) => readings.states !== states);
  if (odd) {
    throw new InputError(
      `${odd.name} has ${odd.readings.states} states but ${name} has ${states}; take every load with the same states`,
    );
  }
  for (const other of standards) requireSameReference(other, Boolean(first.reference), name);
  const tableCoverage = detectorCoverage(detector, unit);
  const coverage = [...standards.flatMap(standardCoverage), ...tableCoverage];
  const frequencies = first.frequencies.slice(...overlap({ name, frequencies: first.frequencies }, coverage, warn));
  const port = { guide, referenceOhms: definitionOhms(standards.map(({ load }) => load)) };

  if (standards.some(isSlide)) {
    if (!guide) throw new InputError("a slide's phase depends on the guide; name it, as in --waveguide WR-90");
    checkBand(guide, frequencies, warn);
  }

  const loads = standards.map((standard) => {
    const own = { name: standard.name, frequencies: standard.readings.frequencies };
    const readings = sliceReadings(standard.readings, ...overlap(own, tableCoverage, ignoreWarnings));
    const linearize = linearizer(detector, unit, readings.frequencies, warn);
    const powers = about(standard.name, warn, () => linearize(readings));
    const outside = [...readings.frequencies.keys()].filter(
      (point) => powers.outsideTable[point] && covers(frequencies, readings.frequencies[point]),
    );
    if (outside.length > 0) {
      warn(`${standard.name} lies outside the detector table at ${counted(outside.length, "point")}; extend the table`);
    }
    const move = resampler(standard.name, readings.frequencies, frequencies, warn);
    const moved = (values: Float64Array): Float64Array => {
      const columns = Array.from({ length: states }, (_, state) =>
        move.real(
          readings.frequencies.map((_, i) =>
            powers.weight[i * states + state] > 0 ? values[i * states + state] : NaN,
          ),
        ),
      );
      return Float64Array.from(
        { length: frequencies.length * states },
        (_, i) => columns[i % states][(i / states) | 0] || 0,
      );
    };
    const { name, load } = standard;
    const known = loadReflection(isSlide(standard) ? { kind: "short" } : load, frequencies, port, warn);
    return {
      name,
      load,
      known,
      tolerance: standard.tolerance,
      powers: {
        ...powers,
        power: moved(powers.power),
        weight: moved(powers.weight),
        sourceLevel: powers.sourceLevel && moved(powers.sourceLevel),
        outsideTable: new Uint8Array(frequencies.length),
      },
    };
  });
  const reference = typicalReadingOf(loads.map(({ powers }) => powers));
  const bench = {
    budget,
    band: new Band(frequencies, guide),
    states,
    guide,
    detector: detectorKind(detector, unit),
    reference,
  };
  return { frequencies, states, port, loads, bench };
}

export function readablePoints(data: LoadPowers, warn: Warn): number[] {
  const { frequencies, states, loads } = data;
  const readable = (point: number): boolean =>
    Array.from({ length: states }).every(
      (_, state) => loads.filter(({ powers }) => powers.weight[point * states + state] > 0).length >= CONSTANTS,
    );
  const all = [...frequencies.keys()];
  const lost = all.filter((point) => !readable(point));
  const cause = `fewer than five loads have a reading in every state at ${describePoints(frequencies, lost)}`;
  if (lost.length === all.length) throw new InputError(`${cause}; measure the loads again`);
  if (lost.length > 0) warn(`${cause}, so the system leaves that out`);
  return all.filter(readable);
}

/** The guide wavelength at the middle of the band. */
export function wavelengthOf({ frequencies, port }: Pick<LoadPowers, "frequencies" | "port">): number {
  return port.guide ? guideWavelength(port.guide, frequencies[frequencies.length >> 1]) : NaN;
}
