// The order of states that are known only by their names: `state-2`, `0p5V`, `bias_-400mV`, `Vbias=1.2`.
import { InputError, quoted } from "../errors.ts";
import type { FileOptions } from "./options.ts";

/** A number with its sign and unit. `m5` and `neg5` are −5, and `0p5` and `1V5` have a decimal point. */
const VALUE =
  /(?:(?<![a-z])(minus|neg|m|n)[_ ]?|(?<!\d[a-z]*)([-−])|\+)?(\d+(?:[.,p]\d+)?|(?<![a-z\d])\.\d+)(e[-+]\d+)?(?:v(\d+)(?![a-z\d])|[ _]?(?:([kmuµμ]?)(v(?:olts?|dc)?|a|deg(?:rees?)?|°|m))(?![a-z]))?/giu;
const PREFIXES: Record<string, number> = { k: 1e3, "": 1, m: 1e-3, u: 1e-6, µ: 1e-6, μ: 1e-6 };

interface Value {
  magnitude: number;
  negative: boolean;
  /** The minus sign follows a letter, so it may be only a hyphen. */
  hyphen: boolean;
  hasUnit: boolean;
}

function valuesIn(name: string): Value[] {
  return [...name.matchAll(VALUE)].map((match) => {
    const [, word, minus, digits, exponent = "", decimals, prefix = "", unit] = match;
    const written = digits.replace(/[,p]/i, ".") + (decimals ? `.${decimals}` : "") + exponent;
    return {
      magnitude: Number(written) * PREFIXES[prefix.toLowerCase()],
      negative: Boolean(word ?? minus),
      hyphen: Boolean(minus) && /\p{L}/u.test(name[match.index - 1] ?? ""),
      hasUnit: Boolean(unit ?? decimals),
    };
  });
}

/** The signed values. A dash that follows a letter in every name is a hyphen, and not a minus sign. */
function signed(values: readonly Value[]): number[] {
  const isHyphen = values.every(({ hyphen }) => hyphen);
  return values.map(({ magnitude, negative }) => (negative && !isHyphen ? -magnitude : magnitude));
}

const stem = (name: string): string => name.replace(/\.(?:[a-z]\w*)$/i, "");
const varies = (values: readonly number[]): boolean => values.some((value) => value !== values[0]);

/** Whether the values are 0 or 1 and the whole numbers after it, each once. */
export function isCount(values: readonly number[]): boolean {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted.every((value, i) => value === sorted[0] + i) && (sorted[0] === 0 || sorted[0] === 1);
}

/** Orders names as people number them: `state-2` before `state-10`, and `V0.5` before `V1`. */
export function naturalOrder(a: string, b: string): number {
  const [left, right] = [a, b].map((name) => name.toLowerCase().split(/(\d+(?:\.\d+)?)/));
  for (let i = 0; i < Math.min(left.length, right.length); i++) {
    const order =
      i % 2 === 1 ? Number(left[i]) - Number(right[i]) : Number(left[i] > right[i]) - Number(left[i] < right[i]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

interface StateOrder {
  /** Indices into the names. */
  order: number[];
  /** The names simply number the states, so the order need not be reported to the user. */
  counted: boolean;
  /** Set if the order is ambiguous: the reason. */
  doubt?: string;
}

/**
 * Orders the states by a number in their names. In order of preference that is an index, a value with a unit, or the
 * only number that varies.
 */
export function orderStates(names: readonly string[]): StateOrder {
  const stems = names.map(stem);
  const natural = [...stems.keys()].sort((a, b) => naturalOrder(stems[a], stems[b]));
  const by = (values: number[]): StateOrder => {
    const order = natural.toSorted((a, b) => values[a] - values[b]);
    const twin = order.findIndex((at, i) => i > 0 && values[at] === values[order[i - 1]]);
    const doubt =
      twin > 0 ? `${names[order[twin - 1]]} and ${names[order[twin]]} both mean ${values[order[twin]]}` : undefined;
    return { order, counted: false, doubt };
  };

  const plain = stems.map(valuesIn);
  const alike = plain.every(({ length }) => length === plain[0].length);
  const places = alike ? plain[0].map((_, place) => plain.map((values) => values[place])) : [];
  const varying = places.filter((values) => varies(signed(values)));
  if (varying.length > 0 && !varying[0].some(({ hasUnit }) => hasUnit) && isCount(signed(varying[0])))
    return { ...by(signed(varying[0])), counted: true };

  // In 0_5V, the underscore stands for a decimal point.
  const withUnits = stems.map((name) =>
    valuesIn(name.replace(/(?<![a-z\d.]\d*)(\d+)_(\d+)(?=[kmuµμ]?v)/giu, "$1.$2")).filter(({ hasUnit }) => hasUnit),
  );
  if (withUnits.some(({ length }) => length > 0)) {
    // A bare 0 needs no unit.
    const found = withUnits.map((values, i) =>
      values.length === 0 && plain[i].length === 1 && plain[i][0].magnitude === 0 ? plain[i] : values,
    );
    const odd = found.findIndex(({ length }) => length !== Math.max(...found.map((each) => each.length)));
    if (odd >= 0)
      return { order: natural, counted: false, doubt: `${names[odd]} does not give a value as the other names do` };
    const [first, ...others] = found[0].map((_, place) => signed(found.map((values) => values[place]))).filter(varies);
    if (first) {
      const result = by(first);
      const disagree = others.some((values) => String(by(values).order) !== String(result.order));
      return disagree ? { ...result, doubt: "the names hold two values, which give different orders" } : result;
    }
  }
  if (varying.length === 1) return by(signed(varying[0]));
  const hasMinus = plain.some((values) => values.some(({ negative, hyphen }) => negative && !hyphen));
  return {
    order: natural,
    counted: false,
    doubt: hasMinus ? "it is not clear which number in the names is the setting" : undefined,
  };
}

/** The order that `stateOrder` asks for, or else that of `orderStates`. An explicit list may leave states out. */
export function chosenOrder(names: readonly string[], { stateOrder }: FileOptions): StateOrder {
  if (stateOrder === undefined) return orderStates(names);
  if (typeof stateOrder === "string") {
    const found = orderStates(names);
    return stateOrder === "rising" ? found : { ...found, order: found.order.toReversed(), counted: false };
  }
  const order = stateOrder.map((wanted) => {
    const at = names.findIndex((name) => name === wanted || stem(name) === wanted);
    if (at < 0) throw new InputError(`the states' order names ${quoted(wanted)}, which is none of ${names.join(", ")}`);
    return at;
  });
  if (new Set(order).size < order.length) throw new InputError("the states' order names one of them twice");
  return { order, counted: false };
}
