// Numbers and frequencies as people type them: `9e9`, `1,601`, `0,5`, `−3 dBm`, `10.3G`.
import { InputError, quoted } from "./errors.ts";
import { FREQUENCY_EXPONENTS, metresPer, rounded, shiftDecimal } from "./units.ts";

/** One comma before three digits: 1,601 is 1601 to some, and 1.601 to others. */
const AMBIGUOUS_COMMA = /^[-+]?[1-9]\d{0,2},\d{3}$/;
const PREFIXES: Partial<Record<string, number>> = { k: 3, m: -3, u: -6, µ: -6, μ: -6, n: -9 };

/** The digits, with no spaces or apostrophes between their groups, and the unit after them. */
function split(text: string): { digits: string; unit: string } | undefined {
  const plain = text
    .trim()
    .replace(/[−–]/g, "-")
    .replace(/(?<=\d)[\s'’_](?=\d{3}(?!\d))/g, "");
  const [, digits, unit] = /^([-+]?\s*[\d.,]*\d[.,]?(?:e[-+]?\d+)?)\s*([^\d.,+-]*)$/i.exec(plain) ?? [];
  return digits ? { digits: digits.replace(/\s/g, ""), unit: unit.trim() } : undefined;
}

/** NaN if `digits` is not a number. `grouped` says whether an ambiguous comma separates thousands. */
function valueOf(digits: string, grouped: boolean): number {
  if (AMBIGUOUS_COMMA.test(digits)) return Number(digits.replace(",", grouped ? "" : "."));
  if (/^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(digits)) return Number(digits.replaceAll(",", ""));
  const pointsGroup = /^[-+]?[1-9]\d{0,2}((\.\d{3}){2,}(,\d*)?|\.\d{3},\d+)$/.test(digits);
  return Number((pointsGroup ? digits.replaceAll(".", "") : digits).replace(",", "."));
}

interface NumberOptions {
  /** The unit of the result. A value that is typed in another unit is converted. */
  unit?: string;
  /** The number is a count, so `1,601` and `1.601` both mean 1601. */
  whole?: boolean;
}

export function parseNumber(text: string, { unit = "", whole = false }: NumberOptions = {}): number {
  const { digits = "x", unit: typed = "" } = split(text) ?? {};
  if (!whole && AMBIGUOUS_COMMA.test(digits)) {
    throw new InputError(
      `${digits} could be ${valueOf(digits, true)} or ${digits.replace(",", ".")}; type one of those`,
    );
  }
  const value = valueOf(whole ? digits.replace(/^([1-9]\d{0,2})\.(?!000)(\d{3})$/, "$1$2") : digits, true);
  if (!(Math.abs(value) < 1e290))
    throw new InputError(text.trim() ? `${quoted(text)} is not a number` : "type a number");
  const factor = typed === "" ? 1 : ratioOf(typed, unit);
  if (factor === undefined)
    throw new InputError(`${quoted(typed)} does not fit here; ${unit ? `use ${unit}` : "leave it out"}`);
  return rounded(value * factor, 15);
}

function ratioOf(typed: string, unit: string): number | undefined {
  if (typed.toLowerCase() === unit.toLowerCase() || (unit === "°" && /^deg/i.test(typed))) return 1;
  const [from, to] = [metresPer(typed), metresPer(unit)];
  if (from && to) return from / to;
  const [own, wanted] = [typed, unit].map((text) => /^([kmuµμn]?)([sSvV]?)$/.exec(text));
  if (!own || !wanted || own[2].toLowerCase() !== wanted[2].toLowerCase() || (!own[2] && own[1] !== "k"))
    return undefined;
  return 10 ** ((PREFIXES[own[1]] ?? 0) - (PREFIXES[wanted[1]] ?? 0));
}

/** In hertz. A bare number is in GHz, unless it is so large that it can only be in Hz. */
export function parseFrequency(text: string): number {
  const { digits = "x", unit = "" } = split(text) ?? {};
  const name = unit.toLowerCase();
  const named = FREQUENCY_EXPONENTS.get(name) ?? FREQUENCY_EXPONENTS.get(`${name}hz`);
  // Nobody means thousands of gigahertz.
  const value = valueOf(digits, name !== "" && (named ?? 9) < 9);
  if (named === undefined || !(value >= 0 && value < 1e18))
    throw new InputError(`${quoted(text)} is not a frequency; write it like 10.3 GHz`);
  if (name !== "") return shiftDecimal(value, named);
  if (value > 2000 && value < 1e6) throw new InputError(`give ${value} its unit, such as ${value} MHz`);
  return shiftDecimal(value, value >= 1e6 ? 0 : 9);
}
