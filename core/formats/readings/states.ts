// Which headings name shifter states, and in what order: `State 3`, `Position 3`, `3`, `-4 V`, `Bias 0.5 V`.
import { lineError, type Warn } from "../../errors.ts";
import { frequencyColumns, isInHertz } from "../csv/columns.ts";
import type { CsvColumn } from "../csv/headings.ts";
import type { FileOptions } from "../options.ts";
import { orderStates } from "../state-order.ts";

/** What loggers write beside the readings. */
export const isBookkeeping = ({ label }: CsvColumn): boolean =>
  /^(x value|comments?|notes?|remarks?|time ?(stamp)?|date ?(time)?|elapsed( time)?|index|row|no|n|pnt|point|sample|unnamed.*|temp.*|status)$/.test(
    label,
  );

/** The word before a heading's number, and that number. */
function numbered({ label }: CsvColumn): { family: string; number: number } | undefined {
  const [, family, digits] = /^(\D*?) ?(\d+)$/.exec(label) ?? [];
  return digits === undefined
    ? undefined
    : { family: /^(st|s|shifter state)$/.test(family) ? "state" : family, number: Number(digits) };
}

const isValue = ({ heading, setting }: CsvColumn): boolean =>
  setting === undefined
    ? /(^|[\s=_a-z])[-−]\d|\d[.,p]\d/i.test(heading) && !/^[a-z]+-\d+\b(?![.,]\d)/i.test(heading)
    : !/hz$/i.test(setting);

/**
 * The states' columns: the largest group of like headings that are numbered, or named by a setting. Unless they are
 * headed "State", it takes three, so that a number in a preamble is not mistaken for a state.
 */
export function stateColumns(columns: readonly CsvColumn[], options: FileOptions): CsvColumn[] {
  const frequencies = new Set(frequencyColumns(columns, options));
  const others = columns.filter((column) => !frequencies.has(column) && !isInHertz(column) && !isBookkeeping(column));
  if (options.statesByPosition) return others.filter(({ heading }) => heading !== "");
  const families = new Map<string, CsvColumn[]>();
  for (const column of others) {
    const family =
      numbered(column)?.family === "state"
        ? "state"
        : isValue(column) || numbered(column)
          ? column.label.replace(/[\d.]+(p\d+)?|[\s−+]/g, "")
          : undefined;
    if (family === undefined) continue;
    if (!families.has(family)) families.set(family, []);
    families.get(family)!.push(column);
  }
  const named = families.get("state");
  if (named?.some(({ label }) => label.startsWith("state"))) return named;
  return [...families.values()].filter(({ length }) => length >= 3).sort((a, b) => b.length - a.length)[0] ?? [];
}

export function inStateOrder(
  columns: CsvColumn[],
  line: number,
  { statesByPosition }: FileOptions,
  warn: Warn,
): CsvColumn[] {
  if (statesByPosition) return columns;
  const remedy = "correct the heading, or pass --states-by-position to take the columns as they stand";
  const counts = columns.every((column) => numbered(column) && (numbered(column)!.family || !column.setting));
  const isSetting = /^(v|u|bias|v ?bias|v ?ctrl|v ?tune|control|phase|code|dac)$/.test(
    numbered(columns[0])?.family ?? "",
  );
  if (counts && !isSetting && !columns.some((column) => !column.setting && isValue(column))) {
    const numberOf = (column: CsvColumn): number => numbered(column)!.number;
    const sorted = columns.toSorted((a, b) => numberOf(a) - numberOf(b));
    const first = Math.min(1, numberOf(sorted[0]));
    sorted.forEach((column, i) => {
      if (numberOf(column) === first + i) return;
      const fault =
        numberOf(column) < first + i ? `state ${numberOf(column)} is repeated` : `state ${first + i} is missing`;
      throw lineError(line, `${fault}; ${remedy}`);
    });
    return sorted;
  }

  const names = columns.map(({ heading, setting }) => setting ?? heading.replace(/\s*[([{].*/, ""));
  const { order, doubt } = orderStates(names);
  if (doubt) throw lineError(line, `${doubt}; ${remedy}`);
  if (order.some((at, i) => at !== i))
    warn(
      `the states were put in the order of their values, ${order.map((at) => names[at]).join(", ")}; --states-by-position keeps them as they stand`,
    );
  return order.map((at) => columns[at]);
}
