import { InputError, quoted } from "./errors.ts";

/** In m/s. */
export const SPEED_OF_LIGHT = 299_792_458;

export const DEGREE = Math.PI / 180;

/** Decibels for a change of 1 in ln P. A neper is twice that. */
export const DB_PER_LN_POWER = 10 / Math.LN10;

/** Powers of ten, by lower-case unit. */
export const FREQUENCY_EXPONENTS: ReadonlyMap<string, number> = new Map([
  ["hz", 0],
  ["khz", 3],
  ["mhz", 6],
  ["ghz", 9],
  ["thz", 12],
]);

const METRES_PER_UNIT: ReadonlyMap<string, number> = new Map([
  ["m", 1],
  ["cm", 1e-2],
  ["mm", 1e-3],
  ["um", 1e-6],
  ["µm", 1e-6],
  ["μm", 1e-6],
  ["in", 25.4e-3],
  ["inch", 25.4e-3],
  ["inches", 25.4e-3],
  ["mil", 25.4e-6],
  ["mils", 25.4e-6],
]);

/** Undefined for anything that is not a unit of length. */
export function metresPer(unit: string): number | undefined {
  const word = unit.toLowerCase();
  const [, prefix] = /^(|centi|milli|micro)met(?:re|er)s?$/.exec(word) ?? [];
  return METRES_PER_UNIT.get(prefix === undefined ? word : { "": "m", centi: "cm", milli: "mm", micro: "um" }[prefix]!);
}

/** `value` × 10^exponent without the product's binary dust: 8.2 GHz is exactly 8 200 000 000 Hz. */
export function shiftDecimal(value: number, exponent: number): number {
  if (exponent === 0) return value;
  const shifted = value * 10 ** exponent;
  // Nearly every frequency is a whole number of hertz, and that needs no printing.
  const whole = Math.round(shifted);
  return Math.abs(shifted - whole) < 4e-16 * whole && whole < 1e15 ? whole : Number(shifted.toPrecision(15));
}

/** To `digits` significant digits, with no trailing zeros. */
export function rounded(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}

/** For people to read: with a true minus sign, and none before a zero. */
export function formatFixed(value: number, decimals: number): string {
  return value
    .toFixed(decimals)
    .replace("Infinity", "∞")
    .replace(/^-(?=[0.]+$)/, "")
    .replace("-", "−");
}

/** To the uncertainty's first digit, or its first two where that is a 1. */
export function withUncertainty(value: number, uncertainty: number): string {
  const decimals = Math.min(6, Math.max(0, -Math.floor(Math.log10(uncertainty / 2)) || 0));
  return `${formatFixed(value, decimals)} ± ${uncertainty.toFixed(decimals)}`;
}

export function formatFrequency(hertz: number, digits = 9): string {
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(Math.abs(hertz)) / 3)));
  return `${rounded(hertz / 1000 ** power, digits)} ${["Hz", "kHz", "MHz", "GHz"][power]}`;
}

/** An ISO time as the local clock shows it, with no zone. plotly.js knows none, and shows a date as it is written. */
export function localTime(time: string): string {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, -1);
}

/** For people to read, to `digits` significant digits. */
export function formatMillimetres(metres: number, digits = 6): string {
  return `${rounded(metres * 1e3, digits)} mm`;
}

/** As a load's text or an option holds it, such as `9mm`. `parseLength` reads it back. */
export function writeLength(metres: number): string {
  return `${rounded(metres * 1e3, 9)}mm`;
}

/** Reads `9mm` or `0.35 in` as metres. */
export function parseLength(text: string): number {
  const [, number, unit] =
    /^((?:\d*\.)?\d+(?:e[-+]?\d+)?)\s*([a-zµμ]+)$/.exec(text.trim().toLowerCase().replace(",", ".")) ?? [];
  const scale = metresPer(unit ?? "");
  if (scale === undefined || !(Number(number) < 1e300))
    throw new InputError(`${quoted(text)} is not a length with a unit; write it like 9mm`);
  return rounded(Number(number) * scale, 15);
}

export function dbmToWatts(dbm: number): number {
  return 1e-3 * 10 ** (dbm / 10);
}

export function wattsToDbm(watts: number): number {
  return 10 * Math.log10(watts / 1e-3);
}
