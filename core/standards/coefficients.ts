// A coaxial standard as its maker's data sheet gives it: an offset line, closed by a capacitance, an inductance or a
// resistance. With g = √(f / 1 GHz), the offset has
//
//   αl = loss·delay·g / (2·Z₀)      βl = ω·delay + αl      Zc = Z₀ + (1 − j)·loss·g / (2ω)
import { InputError, quoted } from "../errors.ts";
import { add, type Complex, complex, div, mul, ONE, polar, scale, sub } from "../math/complex.ts";
import { DB_PER_LN_POWER, writeLength, parseLength, rounded, SPEED_OF_LIGHT } from "../units.ts";

export type Termination = "open" | "short" | "match";

/**
 * The units of each maker's data sheets. `perGigahertz` is true where C1 to C3 and L1 to L3 are in fF/GHzⁿ and pH/GHzⁿ.
 */
export const KIT_MAKERS = {
  keysight: { title: "Keysight", offset: "delay", loss: "GΩ/s", perGigahertz: false },
  rs: { title: "R&S", offset: "length", loss: "dB/√GHz", perGigahertz: true },
  anritsu: { title: "Anritsu", offset: "length", loss: "dB/√GHz", perGigahertz: false },
} as const;

export type KitMaker = keyof typeof KIT_MAKERS;

const OFFSET_TERMS = ["delay", "length", "loss", "Z0"] as const;
export const END_TERMS = { open: ["C0", "C1", "C2", "C3"], short: ["L0", "L1", "L2", "L3"], match: ["R"] } as const;

export type CoefficientName = (typeof OFFSET_TERMS)[number] | (typeof END_TERMS)[Termination][number];

/**
 * The numbers as the data sheet prints them, so that a user can compare them. Only `delay` and `length` are in SI
 * units.
 */
export type Coefficients = { units: KitMaker } & Partial<Record<CoefficientName, number>>;

const termsOf = (kind: Termination): CoefficientName[] => [...OFFSET_TERMS, ...END_TERMS[kind]];

const NUMBER = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(.*)$/;
const SECONDS = new Map(Object.entries({ fs: 1e-15, ps: 1e-12, ns: 1e-9, s: 1 }));
/** The units that may be typed after a value, because all makers use the same ones. */
const COMMON_UNITS: Partial<Record<CoefficientName, RegExp>> = {
  C0: /^ff$/,
  L0: /^ph$/,
  R: /^(ohms?|ω)$/,
  Z0: /^(ohms?|ω)$/,
};

function parseValue(term: CoefficientName, text: string): number {
  if (term === "length") return /^0+(\.0*)?$/.test(text) ? 0 : parseLength(text);
  const [, digits, unit] = NUMBER.exec(text.toLowerCase().replaceAll("−", "-")) ?? [];
  const value = Number(digits);
  if (term === "delay" && value !== 0) {
    const seconds = value * (SECONDS.get(unit) ?? NaN);
    if (Number.isFinite(seconds)) return rounded(seconds, 12);
    throw new InputError(`${quoted(text)} is not a delay with a unit; write it like delay=30ps`);
  }
  if (Number.isFinite(value) && (unit === "" || term === "delay" || COMMON_UNITS[term]?.test(unit))) return value;
  throw new InputError(`${term} must be a plain number in the sheet's units, and is ${quoted(text)}`);
}

/** Reads what follows `open:`, such as `delay=30ps,loss=2.2,C0=50`. Undefined where that is the ideal standard. */
export function parseCoefficients(kind: Termination, text: string): Coefficients | undefined {
  const given: Partial<Coefficients> = {};
  const names = [...termsOf(kind), "units" as const];
  for (const part of text.split(",")) {
    const [, key, value] = /^([^=]*)=(.*)$/s.exec(part) ?? [];
    if (key === undefined)
      throw new InputError(
        `${quoted(part.trim())} is not a coefficient with its value; write them like ${EXAMPLES[kind]}, with decimal points`,
      );
    const name = names.find((each) => each.toLowerCase() === key.trim().toLowerCase());
    if (!name) throw new InputError(`${kind} has no coefficient ${quoted(key.trim())}; it takes ${names.join(", ")}`);
    if (name in given) throw new InputError(`${name} is given twice`);
    if (name === "units") given.units = parseMaker(value);
    else given[name] = parseValue(name, value.trim());
  }
  if (given.length && !given.units)
    throw new InputError("a sheet that gives a length is not in Keysight's units; add units=rs or units=anritsu");
  return checkedCoefficients(kind, { units: "keysight", ...given });
}

const EXAMPLES = { open: "open:delay=30ps,loss=2.2,C0=50", short: "short:delay=32ps,L0=2", match: "match:R=51.5" };

function parseMaker(text: string): KitMaker {
  const word = text.trim().toLowerCase().replace("&", "");
  if (Object.hasOwn(KIT_MAKERS, word)) return word as KitMaker;
  throw new InputError(
    `${quoted(text)} is not a maker whose units are known; use ${Object.keys(KIT_MAKERS).join(", ")}`,
  );
}

/** In dB/√GHz. */
export const LARGEST_LOSS_DB = 0.5;

/** Refuses what no standard can be, and leaves out the terms that are zero. */
function checkedCoefficients(kind: Termination, given: Coefficients): Coefficients | undefined {
  for (const term of ["R", "Z0"] as const) {
    if (!((given[term] ?? 1) >= 1 && (given[term] ?? 1) <= 1e4))
      throw new InputError(`${term} must be from 1 to 10000 Ω, and is ${given[term]}`);
  }
  const terms = termsOf(kind).filter((term) => given[term]);
  if (terms.length === 0) return undefined;
  const { units, loss = 0 } = given;
  if (given.delay && given.length) throw new InputError("give the offset's delay or its length, not both");
  if (Math.abs(delayOf(given)) > 10e-9)
    throw new InputError(
      `an offset of ${rounded(delayOf(given) * SPEED_OF_LIGHT, 3)} m is too long for a standard; check its unit`,
    );
  if (loss < 0 || loss > (units === "keysight" ? 1000 : LARGEST_LOSS_DB))
    throw new InputError(
      `no offset has a loss of ${loss} ${KIT_MAKERS[units].loss}; check which maker's units the data sheet uses`,
    );
  for (const term of END_TERMS[kind]) {
    if (given[term] && Math.abs(given[term]) < 1e-9)
      throw new InputError(`${term}=${given[term]} seems to be in SI units; give it in ${unitOf(term, units)}`);
  }
  return { units, ...Object.fromEntries(terms.map((term) => [term, given[term]])) };
}

/** As `parseCoefficients` reads it. */
export function formatCoefficients(kind: Termination, coefficients: Coefficients): string {
  const parts = termsOf(kind).flatMap((term) => {
    const value = coefficients[term];
    if (value === undefined) return [];
    if (term === "delay") return `delay=${rounded(value * 1e12, 12)}ps`;
    return `${term}=${term === "length" ? writeLength(value) : value}`;
  });
  return [
    ...(coefficients.units === "keysight" && !coefficients.length ? [] : [`units=${coefficients.units}`]),
    ...parts,
  ].join(",");
}

const POLYNOMIAL_UNITS = {
  C: { perHertz: ["fF", "1e-27 F/Hz", "1e-36 F/Hz²", "1e-45 F/Hz³"], base: "fF" },
  L: { perHertz: ["pH", "1e-24 H/Hz", "1e-33 H/Hz²", "1e-42 H/Hz³"], base: "pH" },
};

export function unitOf(term: CoefficientName, units: KitMaker): string {
  if (term === "delay" || term === "length") return term === "delay" ? "ps" : "mm";
  if (term === "loss") return KIT_MAKERS[units].loss;
  if (term === "R" || term === "Z0") return "Ω";
  const [{ perHertz, base }, power] = [POLYNOMIAL_UNITS[term[0] as "C" | "L"], Number(term[1])];
  return KIT_MAKERS[units].perGigahertz ? base + ["", "/GHz", "/GHz²", "/GHz³"][power] : perHertz[power];
}

/** One way, in seconds. A length is that of a line in air. */
export const delayOf = ({ delay, length = 0 }: Coefficients): number => delay || length / SPEED_OF_LIGHT;

/** In fF/GHzⁿ or pH/GHzⁿ. */
function polynomialOf(kind: "open" | "short", coefficients: Coefficients): number[] {
  const factor = KIT_MAKERS[coefficients.units].perGigahertz ? 1 : 1e-3;
  return END_TERMS[kind].map((term, power) => (coefficients[term] ?? 0) * (power > 0 ? factor : 1));
}

/** An open's capacitance in fF, or a short's inductance in pH. */
export function parasiticAt(kind: "open" | "short", coefficients: Coefficients, hertz: number): number {
  return polynomialOf(kind, coefficients).reduceRight((total, value) => total * (hertz / 1e9) + value);
}

/** Γ on a TEM line, relative to `referenceOhms`. That is also the default for the offset's Z₀ and a match's R. */
export function coaxialReflection(
  kind: Termination,
  coefficients: Coefficients,
  hertz: number,
  referenceOhms: number,
): Complex {
  const { units, loss = 0, Z0 = referenceOhms, R = referenceOhms } = coefficients;
  const [omega, g, delay] = [2 * Math.PI * hertz, Math.sqrt(hertz / 1e9), delayOf(coefficients)];
  // In Ω/s. A loss in dB is a two-way loss.
  const ohmsPerSecond =
    delay > 0 ? (units === "keysight" ? loss * 1e9 : (loss * Z0) / (2 * DB_PER_LN_POWER * delay)) : 0;
  const [alpha, skin] = [(ohmsPerSecond * delay * g) / (2 * Z0), hertz > 0 ? (ohmsPerSecond * g) / (2 * omega) : 0];
  const line = complex(Z0 + skin, -skin);
  const reflection = (a: Complex, b: Complex): Complex => div(sub(a, b), add(a, b));
  const end =
    kind === "open"
      ? reflection(ONE, mul(line, complex(0, omega * parasiticAt(kind, coefficients, hertz) * 1e-15)))
      : reflection(
          kind === "short" ? complex(0, omega * parasiticAt(kind, coefficients, hertz) * 1e-12) : complex(R),
          line,
        );
  const inLine = mul(end, polar(Math.exp(-2 * alpha), -2 * (omega * delay + alpha)));
  return reflection(mul(line, add(ONE, inLine)), scale(sub(ONE, inLine), referenceOhms));
}

/**
 * Plausible magnitudes of the coefficients of order 1 to 3, in fF/GHzⁿ and pH/GHzⁿ. On real data sheets at least one is
 * above `least`, and none is above `most`.
 */
const PLAUSIBLE_HIGHER_ORDERS = { least: [0.01, 5e-4, 1e-5], most: [30, 10, 2] };

/**
 * Warnings about values that seem to be in the wrong units. Refuses a capacitance or inductance that is absurd at
 * `topHertz`.
 */
export function unitWarnings(kind: Termination, coefficients: Coefficients, topHertz: number): string[] {
  const { units, loss = 0 } = coefficients;
  const { title, perGigahertz } = KIT_MAKERS[units];
  const [delay, warnings]: [number, string[]] = [delayOf(coefficients), []];
  if (delay < 0 || delay > 1e-9 || (delay > 0 && delay < 1e-13))
    warnings.push(`an offset of ${rounded(delay * 1e12, 4)} ps is unusual; check its sign and its unit`);
  if (units === "keysight" && loss > 0 && loss < 0.1)
    warnings.push(`a loss of ${loss} GΩ/s is unusually low; if it is in dB/√GHz, the sheet is in R&S's units`);
  if (units === "keysight" && loss > 50) warnings.push(`a loss of ${loss} GΩ/s is unusually high; check its unit`);
  if (kind === "match") return warnings;

  const [letter, unit] = kind === "open" ? ["C", "fF"] : ["L", "pH"];
  const [first, ...higherOrders] = polynomialOf(kind, coefficients).map(Math.abs);
  const top = parasiticAt(kind, coefficients, topHertz);
  const advice = `check that the sheet is in ${title}'s units`;
  if (Math.abs(top) > 1e4)
    throw new InputError(
      `${letter} comes to ${rounded(top, 3)} ${unit} at the top of the band, which no ${kind} has; ${advice}`,
    );
  if (first > 1e3 || (kind === "open" && first > 0 && first < 0.5))
    warnings.push(`${letter}0 of ${first} ${unit} is unusual; check its unit`);
  if (higherOrders.some((value, i) => value > PLAUSIBLE_HIGHER_ORDERS.most[i]))
    warnings.push(`${letter}1 to ${letter}3 are unusually large; ${advice}`);
  else if (Math.abs(top) > first + 500)
    warnings.push(`${letter} comes to ${rounded(top, 3)} ${unit} at the top of the band, which is unusual; ${advice}`);
  else if (
    !perGigahertz &&
    higherOrders.some(Boolean) &&
    higherOrders.every((value, i) => value < PLAUSIBLE_HIGHER_ORDERS.least[i])
  )
    warnings.push(
      `${letter}1 to ${letter}3 are unusually small; if they are in ${unit}/GHzⁿ, the sheet is in R&S's units`,
    );
  return warnings;
}
