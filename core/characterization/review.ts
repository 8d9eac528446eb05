// Reviews a system: the bench's loss, phase shift and passivity, and the accuracy that noise will allow.
import { type Characterization, characterizationCoverage, modelOn } from "../calibration/characterization.ts";
import { ignoreWarnings } from "../errors.ts";
import { noiseBudget } from "../estimation/state-choice.ts";
import { type Finding, pass, warning } from "../finding.ts";
import { dot, matrix } from "../math/complex-matrix.ts";
import { absSquared, arg, type Complex, conj, div, mul, polar, scale } from "../math/complex.ts";
import { evenIndices, mean, median, sum } from "../math/statistics.ts";
import { type Model, roundTrip, sliceModel, termsAt } from "../model/model.ts";
import { describeWhere, overlap } from "../network/grid.ts";
import { type Network, parameterAt } from "../network/network.ts";
import { resampleNetwork } from "../network/resample.ts";
import { decibels } from "../network/trace.ts";
import { DEGREE, rounded } from "../units.ts";

export interface Review {
  frequencies: Float64Array;
  channels: number;
  /** Per state, the one-way loss: half the loss of the returning wave relative to the direct wave. */
  lossDb: Float64Array[];
  /**
   * Per state, the one-way phase shift from the first state, unwrapped along each channel's control values. Delay is
   * positive.
   */
  shiftDeg: Float64Array[];
  /** Per state, from source to detector. Absent where the system is known only up to a factor. */
  couplingDb?: Float64Array[];
  /** The largest power gain of any state, which is at most 1 if the system is passive. Absent for a reduced system. */
  passivity?: Float64Array;
  /** The rms error in Γ from the readings' noise, over passive devices: with C known, and with C fitted. */
  accuracy: { withStandard: Float64Array; withNone: Float64Array };
  findings: Finding[];
}

/**
 * A reading's noise as a fraction of its power, for a matched load. A diode's noise is constant in volts, and other
 * detectors' in dB.
 */
export interface RelativeNoise {
  fraction: number;
  evenInDb: boolean;
}

/** The noise of the thesis's diode. */
export const USUAL_NOISE: RelativeNoise = { fraction: 2e-3, evenInDb: false };

const LEAST_SHIFT_DEG = 45;
const MOST_LOSS_DB = 12;
/** A VNA's own error can show a little gain. */
const MOST_GAIN = 1.03;
const POOR_ACCURACY = 0.03;
const MOST_POINTS = 201;

/** `scaled` says that the system's transmissions have their true magnitude, and are not known only up to a factor. */
export function reviewSystem(
  characterization: Characterization,
  scaled: boolean,
  noise: RelativeNoise,
  channels = 1,
): Review {
  const { system } = characterization;
  const [own, ...others] = characterizationCoverage(characterization, "dBm");
  const all = own.frequencies.slice(...overlap(own, others, ignoreWarnings));
  const frequencies = Float64Array.from(evenIndices(all, MOST_POINTS), (point) => all[point]);
  const model = modelOn(characterization, frequencies, ignoreWarnings);
  const returning = (point: number, state: number): Complex => {
    const terms = termsAt(model, point, state);
    return div(roundTrip(terms), terms.a);
  };
  const perState = (value: (point: number, state: number) => number): Float64Array[] =>
    system.states.map((_, state) => frequencies.map((_, point) => value(point, state)));

  const lossDb = perState((point, state) => -decibels(returning(point, state)) / 2);
  const before = (state: number): number => (state < channels ? 0 : state - channels);
  const shiftDeg = perState(
    (point, state) => arg(mul(returning(point, before(state)), conj(returning(point, state)))) / (2 * DEGREE),
  );
  for (let state = 1; state < shiftDeg.length; state++) {
    const steps = shiftDeg[state];
    // A channel may be 180° from the first, where the phase wraps, so unwrap it along frequency.
    for (let point = 1; state < channels && point < steps.length; point++)
      steps[point] -= 180 * Math.round((steps[point] - steps[point - 1]) / 180);
    shiftDeg[state] = steps.map((step, point) => step + shiftDeg[before(state)][point]);
  }
  const networks = system.states.map((network) => resampleNetwork("the system", network, frequencies, ignoreWarnings));
  const figures = {
    frequencies,
    channels,
    lossDb,
    shiftDeg,
    couplingDb: scaled ? perState((point, state) => -decibels(termsAt(model, point, state).a)) : undefined,
    passivity: system.reduced
      ? undefined
      : frequencies.map((_, point) => Math.max(...networks.map((network) => largestGain(network, point)))),
    accuracy: { withStandard: expectedError(model, noise, true), withNone: expectedError(model, noise, false) },
  };
  return { ...figures, findings: judge(figures) };
}

/** The largest eigenvalue of SᴴS, by power iteration. */
function largestGain(network: Network, point: number): number {
  const columns = matrix(3, 3, (from, to) => parameterAt(network, point, to + 1, from + 1));
  const gram = matrix(3, 3, (i, j) => dot(columns[i].map(conj), columns[j]));
  let wave = [polar(0.6, 0), polar(0.6, 1), polar(0.5, 2.5)];
  let gain = 0;
  for (let step = 0; step < 20; step++) {
    const next = gram.map((row) => dot(row, wave));
    const norm = (gain = Math.sqrt(sum(next.map(absSquared))));
    wave = next.map((each) => scale(each, 1 / norm));
  }
  return gain || 0;
}

function expectedError(model: Model, { fraction, evenInDb }: RelativeNoise, levelKnown: boolean): Float64Array {
  return model.frequencies.map((_, point) => {
    const matched = mean(
      Array.from({ length: model.states }, (_, state) => absSquared(termsAt(model, point, state).a)),
    );
    const variance = noiseBudget(sliceModel(model, point, point + 1), evenInDb, !levelKnown).variance();
    return Math.min(Math.SQRT2, fraction * (evenInDb ? 1 : matched) * Math.sqrt(variance));
  });
}

const range = (values: readonly number[], decimals: number): string =>
  [...new Set([Math.min(...values), Math.max(...values)].map((value) => value.toFixed(decimals)))].join(" to ");

type Figures = Omit<Review, "findings">;

/**
 * The channels that hardly see the load in any state, and so only follow the source, as a six-port's reference arm
 * does.
 */
function sourceChannels({ channels, lossDb }: Figures): number[] {
  const follows = (channel: number): boolean =>
    lossDb.every((curve, state) => state % channels !== channel || median(curve) > MOST_LOSS_DB);
  const found = [...Array(channels).keys()].filter(follows);
  return found.length < channels ? found : [];
}

/** The least arc, in degrees one way, that holds all these phases. */
function arcOf(shifts: readonly number[]): number {
  const sorted = shifts.map((shift) => ((shift % 180) + 180) % 180).sort((a, b) => a - b);
  return 180 - Math.max(...sorted.map((shift, i) => (sorted[i + 1] ?? sorted[0] + 180) - shift));
}

function judgeStates(figures: Figures): Finding[] {
  const { frequencies, channels } = figures;
  const idle = sourceChannels(figures);
  const [lossDb, shiftDeg] = [figures.lossDb, figures.shiftDeg].map((curves) =>
    curves.filter((_, state) => !idle.includes(state % channels)),
  );
  const across = (curves: Float64Array[], pick: (values: number[]) => number): Float64Array =>
    frequencies.map((_, point) => pick(curves.map((curve) => curve[point])));
  const span = across(shiftDeg, channels > 1 ? arcOf : (shifts) => Math.max(...shifts) - Math.min(...shifts));
  const narrow = describeWhere(frequencies, span, (degrees) => !(degrees >= LEAST_SHIFT_DEG));
  const worst = across(lossDb, (losses) => Math.max(...losses));
  const lossy = describeWhere(frequencies, worst, (db) => !(db <= MOST_LOSS_DB));
  const hasShifter = figures.lossDb.length > channels;
  const shift = `${channels > 1 ? "the states' phases span" : "the phase shift is"} ${range([...span], 0)}° one way`;
  const losses = lossDb.flatMap((curve) => [...curve]);
  const loss = `the loss is ${range(losses, 1)} dB one way`;
  const [widen, orDropStates] = hasShifter
    ? ["widen the control range", " or leave out the lossiest states"]
    : ["narrow the sweep", ""];
  return [
    narrow
      ? warning(`${shift}, and too little (under ${LEAST_SHIFT_DEG}°) at ${narrow}; ${widen}, or use a standard`)
      : pass(shift),
    lossy
      ? warning(`${loss}, and too much (over ${MOST_LOSS_DB} dB) at ${lossy}; average more readings${orDropStates}`)
      : pass(loss),
    ...idle.map((channel) => pass(`channel ${channel + 1} sees little of the load, and so follows the source's level`)),
  ];
}

function judge(figures: Figures): Finding[] {
  const { frequencies, passivity, accuracy } = figures;
  const active = passivity && describeWhere(frequencies, passivity, (gain) => gain > MOST_GAIN);
  const poor = describeWhere(frequencies, accuracy.withStandard, (error) => !(error < POOR_ACCURACY));
  const expected =
    `noise alone will leave an error in Γ of about ${rounded(median(accuracy.withStandard), 2)} with a standard, ` +
    `and ${rounded(median(accuracy.withNone), 2)} with none`;
  return [
    ...judgeStates(figures),
    ...(active
      ? [warning(`the system gives back more power than it takes at ${active}; check the VNA's calibration`)]
      : []),
    poor
      ? warning(`${expected}, and over ${POOR_ACCURACY} at ${poor}; raise the power or average more readings`)
      : pass(expected),
  ];
}

/** For files that are named by hand. A shifter's phase usually moves one way as its control value rises. */
export function checkStateOrder({ shiftDeg, channels }: Review): Finding[] {
  const first = shiftDeg.filter((_, state) => state % channels === 0);
  const steps = first
    .slice(1)
    .map((curve, setting) => median(curve.map((shift, point) => shift - first[setting][point])));
  const direction = Math.sign(median(steps));
  const back = steps.findIndex((step) => step * direction < -2);
  const between = `states ${back * channels + 1} and ${(back + 1) * channels + 1}`;
  return back < 0 ? [] : [warning(`the phase reverses between ${between}; check that the states are in order`)];
}
