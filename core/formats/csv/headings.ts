// A heading's name, unit and setting: `Freq [MHz]`, `freq_hz`, `State 3 / uV`, `State 1 (0.5 V) [mV]`, `-4 V`.
import type { ReadingUnit } from "../../detector/readings.ts";
import { FREQUENCY_EXPONENTS, metresPer } from "../../units.ts";

export interface CsvColumn {
  index: number;
  heading: string;
  /** Lower case, with words separated by spaces, and with no unit or setting. */
  label: string;
  /** The unit of the column's cells. */
  unit?: string;
  /** The bias, phase or frequency at which the column was measured, such as `-4 V` or `9.8 GHz`. */
  setting?: string;
}

export interface ScaledUnit {
  unit: ReadingUnit;
  exponent: number;
}

const PREFIXES: Record<string, number> = {
  "": 0,
  m: -3,
  milli: -3,
  u: -6,
  µ: -6,
  μ: -6,
  micro: -6,
  n: -9,
  nano: -9,
  p: -12,
};

/** Case is ignored: no detector gives megavolts. */
export function parseReadingUnit(text: string): ScaledUnit | undefined {
  const word = text.trim().toLowerCase();
  if (word === "db" || word === "dbm") return { unit: word === "db" ? "dB" : "dBm", exponent: 0 };
  const [, prefix, base] = /^(|milli|micro|nano|[muµμnp])(v|volts?|vdc|w|watts?)$/.exec(word) ?? [];
  return base ? { unit: base[0] === "v" ? "V" : "W", exponent: PREFIXES[prefix] } : undefined;
}

/** The power of ten of a unit of current, in which a slotted line's meter may read. */
export function parseCurrentUnit(text: string): number | undefined {
  const prefix = /^(|milli|micro|nano|[muµμn])(?:a|amps?|amperes?)$/.exec(text.trim().toLowerCase())?.[1];
  return prefix === undefined ? undefined : PREFIXES[prefix];
}

/** A bare `A` is not taken for amperes, since it is far more often a column's name. */
export function isUnit(text: string): boolean {
  const word = text.toLowerCase();
  return (
    FREQUENCY_EXPONENTS.has(word) || /^(deg|°|rad|[muµμ]a)$/.test(word) || !!parseReadingUnit(word) || !!metresPer(word)
  );
}

const BRACKETED = /[([{]([^()[\]{}]*)[)\]}]/g;
/** A bias, a phase or a frequency. The unit may stand for the decimal point, as in 1V5. */
const SETTING =
  /(?:(?<![a-z\d])[-−+m])?\d+(?:[.,p]\d+)?(?:e[-+]?\d+)?\s*(?:v\d+|[mµμu]?[va]|volts?|deg|°|[kmg]?hz)(?![a-z\d])/iu;
/** In `State 1 mV` and `ch2_v`, the number is an index and not a setting, and the unit is that of the cells. */
const INDEXED =
  /^[#!%\s]*(?:shifter[ _]?)?(?:state|st|s|pos(?:ition)?|p|step|ch(?:annel)?|det(?:ector)?|reading)[ _-]?\d+(?![.,p]?\d)/i;

function columnOf(heading: string, index: number): CsvColumn {
  const groups = [...heading.matchAll(BRACKETED)].flatMap(([, inside]) => inside.split(/[;,]\s+(?=\D)|;/));
  const [count = ""] = INDEXED.exec(heading) ?? [];
  const outside = heading.slice(count.length).replace(BRACKETED, " ");
  const setting = SETTING.exec(outside)?.[0] ?? groups.find((group) => SETTING.test(group))?.trim();
  const words = `${count} ${setting ? outside.replace(setting, " ") : outside}`
    .toLowerCase()
    .split(/[\s_/,:#!%=@-]+|(?<=[a-z\d])\.(?=[a-z])/)
    .filter(Boolean);
  const others = groups.filter((group) => !SETTING.test(group)).map((group) => group.replace(/\s/g, ""));
  const bracketed = others.findLast(isUnit) ?? others.at(0);
  const last = words.at(-1) ?? "";
  const trailing = bracketed === undefined && (words.length > 1 || setting !== undefined) && isUnit(last);
  const label = (trailing ? words.slice(0, -1) : words).join(" ");
  return {
    index,
    heading,
    label: trailing ? label.replace(/ in$/, "") : label,
    unit: trailing ? last : bracketed,
    setting,
  };
}

export function columnsOf(cells: readonly string[]): CsvColumn[] {
  return cells.map(columnOf);
}

/** Splits a cell such as `3.5 mV`. Undefined unless it ends in a known unit. */
export function splitUnit(cell: string): { digits: string; unit: string } | undefined {
  if (cell.charCodeAt(cell.length - 1) < 65) return undefined;
  const [, digits, unit] = /^([-−+]?[\d.,' ]*\d(?:e[-+]?\d+)?)\s*(\D+)$/i.exec(cell) ?? [];
  return unit && isUnit(unit) ? { digits, unit } : undefined;
}
