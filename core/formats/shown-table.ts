// Converts a table as the screen shows it into one for a spreadsheet: one number in each cell, and the units in the
// headings.
import { FREQUENCY_EXPONENTS, shiftDecimal } from "../units.ts";

/** `verbatim` is for a user's own words, which are never taken for a number. */
export type ShownCell = string | { verbatim: string };

type Cell = string | number;

const NUMBER = String.raw`(?:\d+(?:\.\d+)?(?:e[-+−]?\d+)?|∞)`;
const UNIT = String.raw`(?: ?(°C?|%|×|dB[cm]?|[kMGT]?Hz|[cmµn]?m|[mµnp]?s|[mµn]?[VW]|Ω|min|h|ppm))?`;
const INTERVAL = String.raw`(?:± ?(${NUMBER})|\+(${NUMBER})${UNIT} ?/ ?[-−](${NUMBER}))`;
/** Such as `−3.1 dB`, `0.50 ± 0.02 mm`, `1.2 +0.4/−0.1`, `±2°`, `48 − j3` or `8 to 12 GHz`. */
const QUANTITY = new RegExp(
  `^([-+−]?${NUMBER})?${UNIT} ?(?:${INTERVAL}|([-+−]) ?j(${NUMBER})|to ([-+−]?${NUMBER}))?${UNIT}$`,
);

/** The parts that a cell may have, each with what it adds to its column's name. */
const PARTS = { value: "", imaginary: ", imaginary part", end: ", to", plusMinus: " ±", above: " +", below: " −" };
type Part = keyof typeof PARTS;

interface Quantity {
  parts: Partial<Record<Part, Cell>>;
  unit: string;
}

/** Digits are kept as they are shown. One with a sign becomes a number, since text with a sign is escaped as a formula. */
function numberIn(text: string, exponent: number): Cell {
  const plain = text.replaceAll("−", "-");
  if (plain.includes("∞")) return text.replace("+", "").replace("-", "−");
  return exponent !== 0 || /^[-+]/.test(plain) ? shiftDecimal(Number(plain), exponent) : plain;
}

function quantityIn(cell: ShownCell): Quantity | undefined {
  const match = typeof cell === "string" && QUANTITY.exec(cell);
  if (!match) return undefined;
  const [, value, first, plusMinus, above, second, below, sign, size, end, last] = match as (string | undefined)[];
  const units = new Set([first, second, last].flatMap((unit) => (unit?.endsWith("Hz") ? "Hz" : (unit ?? []))));
  if (units.size > 1 || (value ?? plusMinus ?? above) === undefined) return undefined;
  // A frequency's parts may each have a prefix of their own.
  const read = (text: string | undefined, unit = last ?? first ?? ""): Cell | undefined =>
    text && numberIn(text, FREQUENCY_EXPONENTS.get(unit.toLowerCase()) ?? 0);
  const parts = {
    ...{ value: read(value, first), imaginary: read(size && sign + size), end: read(end) },
    ...{ plusMinus: read(plusMinus), above: read(above, second), below: read(below) },
  };
  return { parts, unit: [...units].join() };
}

/** A dash stands for a value that is not there. */
const textOf = (cell: ShownCell): string => (typeof cell === "string" ? cell.replace(/^[–—]$/, "") : cell.verbatim);

/**
 * The spreadsheet columns for one shown column, each with its heading first. If the rows' units differ, the unit gets a
 * column too.
 */
function columnsFor(heading: string, cells: readonly ShownCell[]): Cell[][] {
  const quantities = cells.map(quantityIn);
  const found = quantities.filter((each) => each !== undefined);
  const texts = cells.map((cell, row) => (quantities[row] ? "" : textOf(cell)));
  const [, name = heading, stated] = /^(.*?) \(([^()\s]+)\)$/.exec(heading) ?? [];
  const units = new Set(found.map(({ unit }) => unit || (stated ?? "")));
  const [unit = stated] = units.size > 1 ? [""] : units;
  const has = (part: Part): boolean => found.some(({ parts }) => parts[part] !== undefined);
  // Where some intervals are asymmetric, a symmetric one fills both the + and the − column.
  const isAsymmetric = has("above");
  const shown = (Object.keys(PARTS) as Part[]).filter((part) =>
    part === "value" ? has(part) || texts.some(Boolean) : has(part) && !(part === "plusMinus" && isAsymmetric),
  );
  // A heading such as "Size ± standard uncertainty" names its second column itself.
  const [title, uncertaintyTitle] = has("plusMinus") && has("value") ? name.split(" ± ") : [name];
  const columns = shown.map((part): Cell[] => {
    const added = part === "plusMinus" && uncertaintyTitle ? `, ${uncertaintyTitle}` : PARTS[part];
    const valueAt = (row: number): Cell => {
      const parts = quantities[row]?.parts;
      if (!parts) return part === "value" ? texts[row] : "";
      return parts[part] ?? (part === "above" || part === "below" ? parts.plusMinus : undefined) ?? "";
    };
    return [`${title}${added}${unit ? ` (${unit})` : ""}`.trim(), ...cells.map((_, row) => valueAt(row))];
  });
  if (units.size <= 1) return columns;
  return [...columns, [`${title}, unit`, ...quantities.map((each) => (each ? each.unit || (stated ?? "") : ""))]];
}

/** The first row is the headings. A column with nothing in it, such as one of buttons, is left out. */
export function spreadsheetRows([headings, ...rows]: readonly (readonly ShownCell[])[]): Cell[][] {
  if (rows.length === 0) return [headings.map(textOf).filter(Boolean)];
  const width = rows.reduce((most, { length }) => Math.max(most, length), headings.length);
  const columns = Array.from({ length: width }, (_, at) =>
    columnsFor(
      textOf(headings[at] ?? ""),
      rows.map((row) => row[at] ?? ""),
    ),
  ).flat();
  return Array.from({ length: rows.length + 1 }, (_, row) => columns.map((column) => column[row]));
}
