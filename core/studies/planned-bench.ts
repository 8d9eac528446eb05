// A virtual bench, built from its data sheets. It is characterized and calibrated from simulated readings, by the same
// code as a real one.
import { calibrate } from "../calibration/calibration.ts";
import { OUT_OF_BAND } from "../calibration/fitted-sweep.ts";
import type { Standard } from "../calibration/standard.ts";
import { usualKit } from "../characterization/kit.ts";
import { inferFromPower } from "../characterization/power/from-power.ts";
import { needsMicrometer, planSlide, slideReflection, slideStep } from "../characterization/power/slide.ts";
import { reducedSystem } from "../characterization/reduced.ts";
import type { DetectorLaw } from "../detector/law.ts";
import type { Readings } from "../detector/readings.ts";
import { ANY_FREQUENCY } from "../detector/table.ts";
import { ignoreWarnings, InputError } from "../errors.ts";
import { FEWEST_STATES } from "../limits.ts";
import { complex, mul, polar, sub } from "../math/complex.ts";
import { seededRandom } from "../math/random.ts";
import type { Budget } from "../model/budget.ts";
import { type BenchPrior, BENCH_KINDS, expectedRows, type ErrorKind, type ErrorRow, rowsOf } from "../model/errors.ts";
import { Band } from "../model/kernels.ts";
import { type Model, modelOf } from "../model/model.ts";
import type { System } from "../model/system.ts";
import { linearGrid } from "../network/grid.ts";
import { NOMINAL_OHMS } from "../network/network.ts";
import type { Trace } from "../network/trace.ts";
import { checkBand, type Guide, parseGuide } from "../network/waveguide.ts";
import { loadName, loadReflection, requireNamedLoad } from "../standards/load.ts";
import { DB_PER_LN_POWER, DEGREE, rounded } from "../units.ts";
import { type DataSheet, sweepSeconds } from "./data-sheet.ts";
import { type DrawnError, drawErrors, readingsWith } from "./drawn-errors.ts";
import type { VirtualBench } from "./prediction.ts";

/**
 * The most frequencies that are simulated. A characterization fits its shared parameters on no more than these anyway.
 */
const MOST_POINTS = 51;
/** The lowest ratio of a match's reading to the noise. Below it, Γ is uncertain by 0.1 or more. */
const LEAST_SIGNAL = 10;
/** The fraction of the reflected wave that leaks into a six-port's fourth channel: a coupler's directivity. */
const REJECTION = 0.06;
/**
 * Errors that the simulated readings lack, so their budgeted sizes are kept in place of the learned ones. Simulating
 * them would not help: a size learned from three random connections would be mere luck.
 */
const AS_BUDGETED: readonly string[] = [
  "flangeStep",
  "flangePhase",
  "spur",
  "level",
  "levelDrift",
] satisfies ErrorKind[];

/** The ideal model that the data sheet describes, normalized to a direct wave of 1. */
function modelFrom(sheet: DataSheet, frequencies: Float64Array): Model {
  const { settings, channels, shiftAtStart, shiftAtStop } = sheet;
  const probes = channels < 4 ? channels : channels - 1;
  return modelOf(frequencies, settings * channels, (point, state) => {
    const [setting, channel] = [Math.floor(state / channels), state % channels];
    const whole = shiftAtStart + ((shiftAtStop - shiftAtStart) * point) / (frequencies.length - 1 || 1);
    const shift = (whole * DEGREE * setting) / (settings - 1 || 1);
    const magnitude = 10 ** (-sheet.loss / 10) * (channel < probes ? 1 : REJECTION);
    const [a, s] = [complex(1), polar(10 ** (-sheet.portMatch / 20), -shift)];
    return { a, b: sub(polar(magnitude, (2 * Math.PI * channel) / probes - 2 * shift), mul(a, s)), s };
  });
}

function slideDepths({ startHz, positions }: DataSheet, guide: Guide, stopHz: number): number[] {
  let depth = 0;
  return Array.from({ length: positions }, (_, i) => (depth += slideStep(guide, startHz, stopHz, i + 1)));
}

export function plannedBench(sheet: DataSheet, budget: Budget): VirtualBench {
  const { settings, channels, route } = sheet;
  const [guide, states, random] = [parseGuide(sheet.guide), settings * channels, seededRandom(1)];
  if (states < FEWEST_STATES)
    throw new InputError("Γ needs at least three states; give more settings, or more channels");
  if (sheet.points > 1 && !(sheet.stopHz - sheet.startHz >= sheet.points))
    throw new InputError("the stop frequency must be above the start");
  const frequencies = linearGrid(sheet.startHz, sheet.stopHz, Math.min(sheet.points, MOST_POINTS));
  const warnings: string[] = [];
  checkBand(guide, frequencies, (message) => warnings.push(message));

  // Powers are in volts here. The diode's table is taken to have straightened its law, to within the budget.
  const volts = (sheet.sensitivity * 10 ** ((sheet.sourceLevel - sheet.coupling) / 10)) / 1e3;
  const noise = sheet.meterNoise / 1e6 / Math.sqrt(sheet.averages);
  if (volts < LEAST_SIGNAL * noise) {
    throw new InputError(
      `a match would read ${rounded(volts * 1e6, 2)} µV, against ${rounded(noise * 1e6, 2)} µV of noise; ` +
        "raise the source's level, couple more tightly or average more",
    );
  }
  const runs = [{ attenuationsDb: [0, 60], volts: [10 * volts, 1e-5 * volts] }];
  const detector: DetectorLaw = { kind: "table", table: { frequencies: Float64Array.of(ANY_FREQUENCY), runs } };
  const [band, reference] = [new Band(frequencies, guide), { power: volts, reading: volts }];
  const bench: BenchPrior = { budget, band, states, guide, detector: "table", reference };
  const draw = (rows: readonly ErrorRow[]): DrawnError[] => drawErrors(rows, band, frequencies, random);
  // The bench's fixed errors. A characterization in place absorbs them, so they are drawn only on the VNA routes.
  const lasting = route === "slide" ? [] : draw(expectedRows(BENCH_KINDS, bench));
  const ofParts: ErrorRow[] = [
    ...rowsOf("harmonic", bench, 10 ** (-sheet.harmonic / 10)),
    ...rowsOf("settingPhase", bench, 2 * sheet.repeatability * DEGREE).map((row): ErrorRow => ({
      ...row,
      kernel: "white",
    })),
  ];

  const model = modelFrom(sheet, frequencies);
  const weight = new Float64Array(frequencies.length * states).fill(1);
  const powers = { states, power: weight, weight, noiseUnit: "V" as const, outsideTable: new Uint8Array() };
  const read = (gamma: Trace): Readings => {
    const sweep = { model, powers, gamma, level: frequencies.map(() => volts), reference, outOfBand: OUT_OF_BAND };
    const clean = readingsWith(sweep, [...lasting, ...draw(ofParts)]);
    const levels = Float64Array.from({ length: frequencies.length * settings }, () =>
      Math.exp((sheet.jitter / DB_PER_LN_POWER) * random.normal()),
    );
    const values = clean.map((each, i) => each * levels[Math.floor(i / channels)] + noise * random.normal());
    const followed = levels.map((level) => volts * level + noise * random.normal());
    return {
      ...{ frequencies, states, unit: "V", values, channels },
      ...(sheet.reference && { reference: { frequencies, states: settings, unit: "V", values: followed } }),
    };
  };
  const standard = (name: string): Standard => {
    const load = requireNamedLoad(name);
    const gamma = loadReflection(load, frequencies, { guide, referenceOhms: NOMINAL_OHMS }, ignoreWarnings);
    return { name: loadName(load), load, readings: read(gamma) };
  };

  const inPlace = (): System => {
    const positions = slideDepths(sheet, guide, frequencies.at(-1)!).map((depth, i): Standard => ({
      name: `position ${i + 1}`,
      load: { kind: "slide", ...(needsMicrometer(guide, frequencies) && { depth }) },
      readings: read(slideReflection(frequencies, guide, depth, 1)),
    }));
    const loads = [standard("match"), standard("short"), ...positions];
    const { system, findings } = inferFromPower(
      loads,
      { detector, guide, budget, slideMovesInward: true },
      ignoreWarnings,
    );
    const refusal = findings.find(({ level }) => level === "fail");
    if (refusal) throw new InputError(`this bench could not be characterized: ${refusal.message}`);
    const sizes = system.inPlace!.sizes.filter(({ kind }) => !AS_BUDGETED.includes(kind));
    return { ...system, inPlace: { ...system.inPlace!, sizes } };
  };
  const system = route === "slide" ? inPlace() : reducedSystem(model, NOMINAL_OHMS);
  const shim = usualKit(guide, frequencies.at(-1)!)[3];
  const kit = { slide: [], vna: [], "vna-plate": ["short"], "vna-kit": ["short", "match", shim] }[route];
  const calibration = calibrate(
    { characterization: { system, detector, guide }, standards: kit.map(standard), budget },
    { frequencies, states, unit: "V" },
    ignoreWarnings,
  );
  const needs = route === "slide" ? planSlide(guide, frequencies, [{ kind: "match" }])[0].message : undefined;
  return { calibration, read, seconds: sweepSeconds(sheet), needs, warnings };
}
