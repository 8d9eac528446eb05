// A prediction in the field's terms. Each ± holds 95 %, as a marker's does.
import { K_INTERVAL, magnitudeInterval } from "../traces/uncertainty.ts";
import { DEGREE, rounded } from "../units.ts";
import type { LoadPrediction, Prediction } from "./prediction.ts";

/** A wider interval is too lopsided in decibels for a ±. */
const WIDEST_DB = 2;

/** The lowest and the highest return loss that will be read, in dB. */
function returnLossInterval({ returnLossDb, radial, tangential }: LoadPrediction): [number, number] {
  const [re, im] = [Float64Array.of(10 ** (-returnLossDb / 20)), Float64Array.of(0)];
  const covariance = Float64Array.of(radial ** 2, 0, tangential ** 2);
  const [low, high] = magnitudeInterval({ frequencies: im, re, im, covariance }, 0);
  return [-20 * Math.log10(high), -20 * Math.log10(low)];
}

/** Such as "±0.8 dB", "36.1 to 47.2 dB" or "35.0 dB or more". */
function magnitudeOf(expected: LoadPrediction): string {
  const [least, most] = returnLossInterval(expected);
  const half = (most - least) / 2;
  if (half <= WIDEST_DB) return `±${half.toPrecision(2)} dB`;
  const [from, to] = [least, most].map((db) => db.toFixed(1).replace("-", "−"));
  return most < Infinity ? `${from} to ${to} dB` : `${from} dB or more`;
}

function phaseOf({ returnLossDb, tangential }: LoadPrediction): string {
  const sine = K_INTERVAL * tangential * 10 ** (returnLossDb / 20);
  return sine < 1 ? `±${(Math.asin(sine) / DEGREE).toPrecision(2)}°` : "unknown";
}

function durationOf(seconds: number): string {
  if (seconds < 100) return `${rounded(seconds, 2)} s`;
  return seconds < 6000 ? `${rounded(seconds / 60, 2)} min` : `${rounded(seconds / 3600, 2)} h`;
}

/** Such as "A return loss of 20 dB reads to ±0.80 dB, in 40 s a sweep." */
export function describePrediction(prediction: Prediction): string {
  const { returnLossDb, seconds } = prediction;
  const magnitude = magnitudeOf(prediction);
  const time = seconds === undefined ? "" : `, in ${durationOf(seconds)} a sweep`;
  return `A return loss of ${returnLossDb} dB reads ${magnitude.startsWith("±") ? "to" : "as"} ${magnitude}${time}.`;
}

export function describeUncertainty(expected: LoadPrediction): string {
  const phase = phaseOf(expected);
  return (
    `Its phase ${phase === "unknown" ? "cannot be read" : `reads to ${phase}`}. Intervals hold 95 %. ` +
    `The standard uncertainty of Γ is ${expected.uncertainty.toPrecision(2)}, rms across the band.`
  );
}

/** There is no warning if a smaller fraction of the points is flagged. */
const FEW_FLAGGED = 0.02;

export function predictionWarnings({ flagged, warnings }: Prediction): string[] {
  const share = `${Math.round(100 * flagged)} % of the points would be flagged, and could pass no limit`;
  return flagged < FEW_FLAGGED ? warnings : [...warnings, `${share}; more signal, phase shift or states would help`];
}

/** The headings, then a row for each of the usual return losses. */
export function predictionTable({ others }: Prediction): string[][] {
  return [
    ["Return loss", "Reads", "Phase", "Uncertainty of Γ"],
    ...others.map((each) => [
      `${each.returnLossDb} dB`,
      magnitudeOf(each),
      phaseOf(each),
      each.uncertainty.toPrecision(2),
    ]),
  ];
}
