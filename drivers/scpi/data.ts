// SCPI's parameters and replies.
import { shiftDecimal } from "../../core/units.ts";
import { scpiError } from "./errors.ts";

/** What SCPI sends for not-a-number, and for infinity. */
const NOT_A_NUMBER = 9.91e37;
const INFINITY = 9.9e37;

/** Each suffix's unit and power of ten. MHZ is the one M that means mega. */
// prettier-ignore
const SUFFIXES: Record<string, [string, number]> = {
  HZ: ["HZ", 0], KHZ: ["HZ", 3], MHZ: ["HZ", 6], MAHZ: ["HZ", 6], GHZ: ["HZ", 9], THZ: ["HZ", 12],
  DB: ["DB", 0], DBM: ["DB", 0], V: ["V", 0], MV: ["V", -3], A: ["A", 0], MA: ["A", -3],
  S: ["S", 0], SC: ["S", 0], MS: ["S", -3], US: ["S", -6], NS: ["S", -9], PS: ["S", -12],
};
const QUANTITY = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:E[+-]?\d+)?)\s*([A-Z]*)$/i;

/** `[SOURce:]FREQuency[:CW]` takes `FREQ` and `SOUR:FREQUENCY:CW` alike. A # takes a numeric suffix. */
export function mnemonicPattern(mnemonic: string): RegExp {
  const source = mnemonic
    .replace(/[*?]/g, "\\$&")
    .replaceAll("[", "(?:")
    .replaceAll("]", ")?")
    .replace(/[a-z]+/g, "(?:$&)?")
    .replaceAll("#", "(\\d*)");
  return new RegExp(`^${source}$`, "i");
}

/** Cuts at each separator that is not within quotes. */
export function splitUnquoted(text: string, separator: ";" | ","): string[] {
  const pieces = [""];
  let quote = "";
  for (const character of text) {
    if (character === quote) quote = "";
    else if (!quote && (character === '"' || character === "'")) quote = character;
    if (!quote && character === separator) pieces.push("");
    else pieces[pieces.length - 1] += character;
  }
  return pieces.map((piece) => piece.trim());
}

/** Parses a number with an optional unit, or gives undefined. If `unit` is given, any other unit is refused. */
export function parseQuantity(text: string, unit?: string): number | undefined {
  const [, number, suffix] = QUANTITY.exec(text) ?? [];
  if (number === undefined) return undefined;
  const [suffixUnit, power] = suffix ? (SUFFIXES[suffix.toUpperCase()] ?? []) : [unit, 0];
  if (power === undefined || (unit !== undefined && suffixUnit !== unit)) return undefined;
  return shiftDecimal(Number(number), power);
}

export interface Range {
  min: number;
  max: number;
  /** What DEFault stands for. */
  preset?: number;
  /** HZ, DB, V, A or S; empty for a plain number. If absent, any unit is accepted. */
  unit?: string;
}

export function numberIn(argument: string, { min, max, preset, unit }: Range): number {
  requireOne(argument);
  if (/^MIN(IMUM)?$/i.test(argument)) return min;
  if (/^MAX(IMUM)?$/i.test(argument)) return max;
  if (/^DEF(AULT)?$/i.test(argument) && preset !== undefined) return preset;
  const value = parseQuantity(argument, unit);
  if (value === undefined) throw scpiError(QUANTITY.test(argument) ? "Invalid suffix" : "Data type error");
  if (value < min || value > max) throw scpiError("Data out of range");
  return value;
}

export function flagIn(argument: string): boolean {
  requireOne(argument);
  const value = /^ON$/i.test(argument) ? 1 : /^OFF$/i.test(argument) ? 0 : parseQuantity(argument, "");
  if (value === undefined) throw scpiError("Illegal parameter value");
  return Math.round(value) !== 0;
}

export const shortForm = (word: string): string => word.replace(/[a-z]+/g, "");

/** The short form of the word in `words` that the argument matches. */
export function wordIn(argument: string, words: readonly string[]): string {
  requireOne(argument);
  const word = words.find((word) => mnemonicPattern(word).test(argument));
  if (!word) throw scpiError("Illegal parameter value");
  return shortForm(word);
}

/** A string parameter. As on real instruments, the quotes may be left out. */
export function textIn(argument: string): string {
  requireOne(argument);
  const [quote] = argument;
  if (quote !== '"' && quote !== "'") return argument;
  if (argument.length < 2 || !argument.endsWith(quote)) throw scpiError("Invalid string data");
  return argument.slice(1, -1).replaceAll(quote + quote, quote);
}

function requireOne(argument = ""): void {
  if (argument === "") throw scpiError("Missing parameter");
  if (splitUnquoted(argument, ",").length > 1) throw scpiError("Parameter not allowed");
}

const SPELLED: Record<string, string> = { Γ: "Gamma", "−": "-", "±": "+/-", "°": " deg", µ: "u", Ω: "ohm" };

/** One line of ASCII, in quotes. */
export function quote(text: string): string {
  return `"${text.replace(/[^ -~]/g, (letter) => SPELLED[letter] ?? "?").replaceAll('"', '""')}"`;
}

const sendable = (value: number): number =>
  Number.isFinite(value) ? value : Math.sign(value) * INFINITY || NOT_A_NUMBER;

/** Such as +1.23456789E-03. */
export function scientific(value: number, decimals = 8): string {
  const [digits, exponent] = Math.abs(sendable(value)).toExponential(decimals).split("e");
  return `${value < 0 ? "-" : "+"}${digits}E${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
}

export interface DataFormat {
  /** 0 means ASCII. */
  bits: 0 | 32 | 64;
  swapped: boolean;
  /** A block's length is padded with zeros to this many digits. */
  digits?: number;
}

/** As text, or as a definite-length block. */
export function numberList(values: readonly number[], { bits, swapped, digits = 1 }: DataFormat): string | Buffer {
  if (bits === 0) return values.map((value) => scientific(value, 12)).join(",");
  const bytes = Buffer.alloc((bits / 8) * values.length);
  const write = `write${bits === 32 ? "Float" : "Double"}${swapped ? "LE" : "BE"}` as const;
  values.forEach((value, i) => bytes[write](sendable(value), (bits / 8) * i));
  const length = String(bytes.length).padStart(digits, "0");
  return Buffer.concat([Buffer.from(`#${length.length}${length}`), bytes]);
}
