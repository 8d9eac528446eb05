// What the wizard plots, as plain curves. Frequencies are in GHz here, as on the axes.
import type { ErrorTerms } from "../calibration/error-terms.ts";
import { levelFromLoad } from "../calibration/level.ts";
import type { ModelledStandard } from "../calibration/standard.ts";
import { SQUARE_LAW_DB, type ReviewedTable } from "../characterization/detector-run.ts";
import type { Verification } from "../characterization/known-load.ts";
import { type LoadPlan, WEAK_GAIN } from "../characterization/power/load-plan.ts";
import type { Review } from "../characterization/review.ts";
import type { TwoPortDisagreement } from "../characterization/two-port.ts";
import { eachDetector, type Readings } from "../detector/readings.ts";
import { describeRun } from "../detector/table.ts";
import { add, arg, type Complex, conj, div, mul, ZERO } from "../math/complex.ts";
import { evenIndices } from "../math/statistics.ts";
import { type Model, roundTrip, type StateTerms, termsAt } from "../model/model.ts";
import { modelPower } from "../model/reading.ts";
import { uncertaintyOfTerms, type SystemUncertainty } from "../model/system.ts";
import { type Network, parameterAt } from "../network/network.ts";
import { decibels, type Trace, valueAt } from "../network/trace.ts";
import { loadName } from "../standards/load.ts";
import { capitalized } from "../text.ts";
import { DEGREE, formatFrequency } from "../units.ts";
import { againstFrequency, type PlotCurve, type Plot, type CurveValues } from "./plot.ts";

/** With no shifter each state is a channel, and has a colour of its own. */
function perState(
  title: string,
  yTitle: string,
  frequencies: Float64Array,
  states: Float64Array[],
  channels = 1,
): Plot {
  const family = channels === 1 || states.length > channels;
  const curves = states.map((y, state) => ({ name: `${family ? "State" : "Channel"} ${state + 1}`, y }));
  return { ...againstFrequency(title, yTitle, frequencies, curves), family };
}

/** A detector's name, for a legend. */
const legendOf = (name: string): string => capitalized(name.replace(/^the /, ""));

const eachState = (frequencies: Float64Array, states: number, value: (point: number, state: number) => number) =>
  Array.from({ length: states }, (_, state) => frequencies.map((_, point) => value(point, state)));

const limit = (name: string, frequencies: Float64Array, value: number): CurveValues => ({
  name,
  y: frequencies.map(() => value),
  role: "limit",
});

export function readingsPlot(name: string, { frequencies, states, unit, values, channels }: Readings): Plot {
  const [factor, shown] = unit === "V" || unit === "W" ? [1e3, `m${unit}`] : [1, unit];
  const curves = eachState(frequencies, states, (point, state) => factor * values[point * states + state]);
  return perState(`Readings of ${name}`, `Detector (${shown})`, frequencies, curves, channels);
}

/** One channel at three frequencies, or several channels at the middle frequency. */
function standingWavePlot(readings: Readings, controls: readonly number[]): Plot {
  const { frequencies, channels = 1 } = readings;
  const at = (point: number): string => formatFrequency(frequencies[point], 4);
  const points = channels > 1 ? [frequencies.length >> 1] : evenIndices(frequencies, 3);
  return {
    title: channels > 1 ? `Standing wave at ${at(points[0])}` : "Standing wave",
    xTitle: "Control value",
    yTitle: readingsPlot("", readings).yTitle,
    curves: eachDetector(readings)
      .slice(0, channels)
      .flatMap((own) => {
        const { curves } = readingsPlot("", own.readings);
        return points.map((point) => ({
          name: channels > 1 ? legendOf(own.name) : at(point),
          x: controls,
          y: curves.map(({ y }) => y[point]),
        }));
      }),
  };
}

/** The bench's check: the standing wave where there is a shifter, and every detector's readings. */
export function benchPlots(name: string, readings: Readings, controls: readonly number[]): Plot[] {
  const reference = readings.reference && readingsPlot("the reference detector", readings.reference);
  return [
    ...(controls.length > 1 ? [standingWavePlot(readings, controls)] : []),
    readingsPlot(name, readings),
    ...(reference ? [{ ...reference, curves: reference.curves.slice(0, 1) }] : []),
  ];
}

export function transmissionPlots(name: string, states: readonly Network[]): Plot[] {
  const { frequencies } = states[0];
  const s21 = (point: number, state: number): Complex => parameterAt(states[state], point, 2, 1);
  const magnitude = eachState(frequencies, states.length, (point, state) => decibels(s21(point, state)));
  const phase = eachState(
    frequencies,
    states.length,
    (point, state) => arg(div(s21(point, state), s21(point, 0))) / DEGREE,
  );
  return [
    perState(`Transmission, ${name}`, "|S21| (dB)", frequencies, magnitude),
    perState(`Phase from state 1, ${name}`, "Phase (°)", frequencies, phase),
  ];
}

export function disagreementPlot(ports: readonly TwoPortDisagreement[]): Plot {
  const curves = ports.map(({ port, distance }) => ({ name: `S${port}${port}`, y: distance }));
  return {
    ...againstFrequency("Reflections measured twice", "Difference", ports[0].frequencies, curves),
    logarithmic: true,
  };
}

/** One detector at three frequencies, or several detectors at the middle frequency. */
export function tablePlots(tables: readonly ReviewedTable[]): Plot[] {
  const [{ table: first, squareLawEnd: end }] = tables;
  const several = tables.length > 1;
  const shown = tables.flatMap(({ name, table: { frequencies, runs }, deviationDb }) =>
    (several ? [runs.length >> 1] : evenIndices(runs, 3)).map((run) => ({
      name: several ? legendOf(name) : describeRun(frequencies[run], 4),
      x: runs[run].attenuationsDb.map((db) => -db),
      volts: runs[run].volts,
      deviation: deviationDb?.[run],
    })),
  );
  const xTitle = "Power below the first step (dB)";
  const where = several ? ` at ${describeRun(first.frequencies[first.runs.length >> 1], 4)}` : "";
  const diode = tables.every(({ diode }) => diode);
  const output = shown.map(({ name, x, volts }) => ({ name, x, y: volts.map((v) => 1e3 * (diode ? Math.abs(v) : v)) }));
  const plots: Plot[] = [
    { title: `Detector curves${where}`, xTitle, yTitle: "Output (mV)", logarithmic: diode, curves: output },
  ];
  const deviations = shown.flatMap(({ name, x, deviation: y }): PlotCurve[] => (y ? [{ name, x, y }] : []));
  if (deviations.length === 0) return plots;
  if (end && !several) {
    const y = [Math.min(...deviations.map(({ y }) => y[0])), SQUARE_LAW_DB];
    deviations.push({ name: "Square law ends", x: [-end.attenuationDb, -end.attenuationDb], y, role: "limit" });
  }
  return [...plots, { title: "Deviation from square law", xTitle, yTitle: "Deviation (dB)", curves: deviations }];
}

export function loadPlanPlot(frequencies: Float64Array, { noiseGain, bestShim }: LoadPlan): Plot {
  const capped = (gain: Float64Array): Float64Array => gain.map((each) => Math.min(each, 1e3));
  const curves = [
    { name: "These loads", y: capped(noiseGain) },
    ...(bestShim ? [{ name: `With ${loadName(bestShim.load)}`, y: capped(bestShim.noiseGain) }] : []),
    limit("Enough", frequencies, WEAK_GAIN),
  ];
  return { ...againstFrequency("Are the loads enough?", "Noise gain", frequencies, curves), logarithmic: true };
}

/** Both models are on one grid. With `scaled` false, the inferred model is known only relative to its S31. */
export function comparisonPlots(inferred: Model, measured: Model, scaled: boolean): Plot[] {
  const { frequencies, states } = inferred;
  const quantities: Record<string, (terms: StateTerms) => Complex> = scaled
    ? { S31: ({ a }) => a, "S21·S32": roundTrip, S22: ({ s }) => s }
    : { "S21·S32 / S31": (terms) => div(roundTrip(terms), terms.a), S22: ({ s }) => s };
  const middle = states >> 1;
  const magnitudes = Object.entries(quantities).flatMap(([name, pick]): CurveValues[] => {
    const magnitude = (model: Model): Float64Array =>
      frequencies.map((_, point) => decibels(pick(termsAt(model, point, middle))));
    return [
      { name, y: magnitude(inferred) },
      { name: `${name} measured`, y: magnitude(measured), role: "reference" },
    ];
  });
  const phases = Object.entries(quantities).map(([name, pick]) => ({
    name,
    y: frequencies.map((_, point) => {
      const products = Array.from({ length: states }, (_, state) =>
        mul(pick(termsAt(inferred, point, state)), conj(pick(termsAt(measured, point, state)))),
      );
      return arg(products.reduce(add, ZERO)) / DEGREE;
    }),
  }));
  return [
    againstFrequency(`Inferred and measured (dashed), state ${middle + 1}`, "Magnitude (dB)", frequencies, magnitudes),
    againstFrequency("Phase, inferred − measured", "Difference (°)", frequencies, phases),
  ];
}

export function shifterPlots({ frequencies, channels, lossDb, shiftDeg }: Review): Plot[] {
  const title = shiftDeg.length > channels ? "Phase shift" : "Phase from channel 1";
  return [
    perState(title, "One way (°)", frequencies, shiftDeg, channels),
    perState("Loss", "One way (dB)", frequencies, lossDb, channels),
  ];
}

export function reviewPlots(review: Review): Plot[] {
  const { frequencies, couplingDb, passivity, accuracy } = review;
  return [
    ...shifterPlots(review),
    againstFrequency("Accuracy to expect", "rms error in Γ", frequencies, [
      { name: "With a standard", y: accuracy.withStandard },
      { name: "With none", y: accuracy.withNone },
    ]),
    ...(couplingDb ? [perState("Coupling", "Source to detector (dB)", frequencies, couplingDb, review.channels)] : []),
    ...(passivity
      ? [
          againstFrequency("Passivity", "Power out / in", frequencies, [
            { name: "Worst state", y: passivity },
            limit("Passive", frequencies, 1),
          ]),
        ]
      : []),
  ];
}

/** Each state's estimate of the level C, relative to their mean. They should all agree. */
export function levelPlot({ load, model, powers, known }: ModelledStandard): Plot {
  const { frequencies, states } = model;
  const level = levelFromLoad(model, powers, known).value;
  const curves = eachState(frequencies, states, (point, state) => {
    const own = powers.power[point * states + state] / modelPower(termsAt(model, point, state), valueAt(known, point));
    return 10 * Math.log10(own / level[point]);
  });
  return perState(
    `C per state, from ${loadName(load)}`,
    "Relative to the mean (dB)",
    frequencies,
    curves,
    powers.channels,
  );
}

export function errorTermPlots(frequencies: Float64Array, terms: readonly (ErrorTerms | undefined)[]): Plot[] {
  const curve = (name: string, value: (terms: ErrorTerms) => number): CurveValues => ({
    name,
    y: terms.map((each) => (each ? value(each) : NaN)),
  });
  return [
    againstFrequency("Error terms", "Magnitude (dB)", frequencies, [
      curve("Directivity", ({ directivity }) => decibels(directivity)),
      curve("Source match", ({ sourceMatch }) => decibels(sourceMatch)),
      curve("Tracking", ({ tracking }) => decibels(tracking)),
    ]),
    againstFrequency("Phase of the tracking", "Phase (°)", frequencies, [
      curve("Tracking", ({ tracking }) => arg(tracking) / DEGREE),
    ]),
  ];
}

export function verificationPlots(name: string, { measured, known, error, limit: passing }: Verification): Plot[] {
  const { frequencies } = measured;
  const parts = (part: keyof Omit<Trace, "frequencies">, title: string): CurveValues[] => [
    { name: title, y: measured[part] },
    { name: `${title} known`, y: known[part], role: "reference" },
  ];
  return [
    againstFrequency(`Measured and known (dashed), ${name}`, "Γ", frequencies, [
      ...parts("re", "Re Γ"),
      ...parts("im", "Im Γ"),
    ]),
    againstFrequency("Error", "|measured − known|", frequencies, [
      { name: "Error", y: error },
      limit("rms limit", frequencies, passing),
    ]),
  ];
}

/**
 * The rms error that the system's uncertainty causes in a match and in a full reflection. Averaged over Γ's phase, the
 * three error terms add in quadrature.
 */
export function systemErrorPlot(uncertainty: SystemUncertainty): Plot {
  const { frequencies } = uncertainty;
  const errorOf = (terms: number): Float64Array =>
    frequencies.map((_, at) => Math.min(1, uncertaintyOfTerms(uncertainty, at, [...Array(terms).keys()])));
  const curves = [
    { name: "Full reflection", y: errorOf(6) },
    { name: "Match", y: errorOf(2) },
  ];
  return {
    ...againstFrequency("The accuracy reached", "rms error in Γ", frequencies, curves),
    logarithmic: true,
  };
}
