// Splits lines into cells.
import Papa from "papaparse";
import { lineError } from "../../errors.ts";
import { isUnit } from "./headings.ts";

export interface CsvRow {
  line: number;
  /** Trimmed, with no empty cells at the end. */
  cells: string[];
  /** How many cells were written, empty ones included. */
  width?: number;
}

/** Stands for any run of spaces and tabs. */
export const SPACES = " ";

/** What a spreadsheet leaves in a cell whose formula failed: #N/A, #DIV/0!, #NAME?, and their translations. */
export const FORMULA_ERROR = /^#(N\/[AD]|NV|[\p{Lu}¡¿]+(\/0)?[!?])$/u;

export const isNumeric = (cell = ""): boolean => /^[-−+]?[.,]?\d/.test(cell);

/**
 * A longer cell is a note. It is cut short to bound the time of regular expressions, and ends in "…" so that it cannot
 * be read as a number.
 */
const LONGEST_CELL = 250;
const shortened = (cell: string): string => (cell.length > LONGEST_CELL ? `${cell.slice(0, LONGEST_CELL)}…` : cell);

/** Fullwidth digits and brackets, from East Asian keyboards, become plain ones. */
function plainCell(whole: string): string {
  const cell = whole.length > LONGEST_CELL ? shortened(whole.trim()) : whole;
  const plain = /[\uff01-\uff5e]/.test(cell) ? cell.normalize("NFKC") : cell;
  return plain.trim().replace(/^=?"(.*)"$/, "$1");
}

/** Joins each word that `belongs` to the one before. */
function joined(words: readonly string[], belongs: (word: string, before: string) => boolean, by = " "): string[] {
  const cells: string[] = [];
  for (const word of words) {
    const last = cells.at(-1);
    if (last !== undefined && last.length < LONGEST_CELL && belongs(word, last)) cells[cells.length - 1] += by + word;
    else cells.push(word);
  }
  return cells;
}

const wordsOf = (line: string): string[] => line.match(/"[^"]*"|[([{][^)\]}]{0,60}[)\]}]|[^\s"]+/g) ?? [];
const isSuffix = (word: string, before: string): boolean => /^[([{]/.test(word) || (isUnit(word) && !isUnit(before));
const isNumberOfName = (word: string, before: string): boolean =>
  /^\d+$/.test(word) && /^(?!freq|nan|inf|ov)[a-z]+$/i.test(before);

/** The comma in `S[1,1]` is part of the heading. Few programs quote it, and a spreadsheet splits the cell there. */
const isSecondIndex = (word: string, before: string): boolean =>
  /^\s*\w+[\])]/.test(word) && /[[(]\w+\s*$/.test(before.slice(-40));

/** Splits a space-separated heading, in which `State 1 (mV)` is one cell. The way that gives `count` cells is taken. */
export function spacedHeading(line: string, count: number): string[] {
  const text = line.replace(/^[\s#!%/]+/, "").trim();
  const words = wordsOf(text);
  const ways = [
    words,
    text.split(/\s{2,}|\t/),
    joined(words, (word) => /^[([{]/.test(word)),
    joined(words, isSuffix),
    joined(words, (word, before) => isSuffix(word, before) || isNumberOfName(word, before)),
  ];
  return ways.find(({ length }) => length === count)?.map(plainCell) ?? [];
}

/** `lenient` is for lines that may not be data: it keeps comments, and tolerates a stray quotation mark. */
export function splitRows(text: string, separator: string, firstLine: number, lenient = false): CsvRow[] {
  const rows: CsvRow[] = [];
  let line = firstLine;
  const take = (data: string[]): void => {
    const cells = data.map(plainCell);
    while (cells.at(-1) === "") cells.pop();
    const comment = /^([#!%]|\/\/)/.test(cells[0] ?? "") && !FORMULA_ERROR.test(cells[0]);
    const isRule = cells.every((cell) => /^[-=]*$/.test(cell));
    if (!isRule && (lenient || !comment)) rows.push({ line, cells, width: data.length });
    line += data.reduce((lines, cell) => lines + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 1);
  };
  if (separator === SPACES) {
    const belongs = (word: string, before: string): boolean =>
      !isNumeric(word) ? isSuffix(word, before) : isNumberOfName(word, before);
    for (const each of text.split("\n")) take(joined(wordsOf(each), belongs));
    return rows;
  }
  Papa.parse<string[]>(text, {
    delimiter: separator,
    newline: "\n",
    fastMode: false,
    step: ({ data, errors }) => {
      if (errors.length > 0 && !lenient) throw lineError(line, "a quotation mark is not closed; correct it");
      take(!isNumeric(data[0]) ? joined(data, isSecondIndex, ",") : data);
    },
  });
  return rows;
}

/** The cells of a line that may not be data. Empty if the line lacks the separator. */
export const cellsOf = (line: string, separator: string): string[] =>
  separator === SPACES || line.includes(separator) ? (splitRows(line, separator, 0, true)[0]?.cells ?? []) : [];

export const unbracketed = (cell: string): string => cell.replace(/^[([{]\s*|\s*[)\]}]$/g, "");

/** Data loggers give the units in a row of their own, below the names. */
export function isUnitsRow(cells: readonly string[]): boolean {
  return !cells.some((cell) => /\d/.test(cell)) && cells.some((cell) => isUnit(unbracketed(cell)));
}
