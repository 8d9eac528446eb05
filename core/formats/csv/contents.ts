// Describes what a text holds, for the message when no reader accepts it.
import { counted, quoted } from "../../errors.ts";
import { findHeading, type TableKind } from "./find-heading.ts";
import { isNumeric } from "./split.ts";

interface Contents {
  /** Such as `a table of "Freq" and "VSWR"`. Undefined for an empty file. */
  what?: string;
  /** With a different heading, it might be a table that Standwave reads. */
  couldBeTable: boolean;
  /** For a table: the number of columns, and their headings if it has any. */
  width?: number;
  headings?: string[];
}

const DOCUMENTS: [RegExp, string][] = [
  [/^<(!doctype html|html)/i, "a web page"],
  [/^<[?!a-z]/i, "XML"],
  [/^(\{\s*["}]|\[\s*[[{"])/, "JSON"],
  [/^\{\\rtf/, "a word processor's document"],
  [/^\[[^\]\n]+\][ \t]*\n+[^=\n]+=/m, "settings in sections, as an instrument saves its state"],
];

const allNumbers = (cells: readonly string[]): boolean => cells.length > 1 && cells.slice(1).every(isNumeric);

const ANY_TABLE: TableKind = {
  example: "",
  isHeading: (columns, below) =>
    allNumbers(below) &&
    !columns.slice(0, below.length).every(({ heading }) => isNumeric(heading)) &&
    columns.length >= below.length,
  supplied: (cells) => (allNumbers(cells) ? cells.map(() => "") : undefined),
};

const MOST_NAMED = 5;

export function contentsOf(text: string): Contents {
  const first = text.search(/\S/);
  if (first < 0) return { couldBeTable: false };
  const start = text.slice(first, first + 2000);
  const document = DOCUMENTS.find(([pattern]) => pattern.test(start))?.[1];
  if (document) return { what: document, couldBeTable: false };
  const { cells } = findHeading(text, ANY_TABLE) ?? {};
  if (!cells) return { what: `text that begins ${quoted(start.split("\n", 1)[0])}`, couldBeTable: true };
  const [width, headings] = [cells.length, cells.filter(Boolean)];
  if (headings.length === 0)
    return { what: `${counted(width, "column")} of numbers with no heading`, couldBeTable: true, width };
  const named = headings.slice(0, MOST_NAMED).map(quoted).join(", ");
  return {
    what: `a table of ${named}${headings.length > MOST_NAMED ? " and more" : ""}`,
    couldBeTable: true,
    width,
    headings,
  };
}
