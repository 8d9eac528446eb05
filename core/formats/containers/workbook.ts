// An .xlsx workbook's sheets, each as tab-separated text (ECMA-376, SpreadsheetML). A small workbook can expand
// greatly, since cells may share one long text or lie far apart. So the expanded size is checked during reading.
import { InputError, quoted } from "../../errors.ts";
import { checkCount } from "../../limits.ts";
import { FORMULA_ERROR } from "../csv/split.ts";
import type { BinaryFile, TextFile } from "../text.ts";
import { attribute, forEachTag, unescaped } from "./xml.ts";

/** In all sheets together, counting the empty cells up to each sheet's last row and column. */
const MOST_CELLS = 24_000_000;
const MOST_SHARED_CHARACTERS = 32_000_000;
/** Excel's limits. */
const [MOST_ROWS, MOST_COLUMNS] = [2 ** 20, 2 ** 14];
const MOST_SHEETS = 1000;

const UNCALCULATED = "#UNCALCULATED!";
/** The built-in number formats that show a date or a time. */
const DATE_FORMATS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

const [referenceOf, typeOf, styleOf, nameOf, formatOf] = ["r", "t", "s", "name", "numFmtId"].map(attribute);

interface Book {
  texts: string[];
  /** Whether each cell style shows a date. */
  isDate: boolean[];
  /** Day 0, in milliseconds from 1970. */
  epoch: number;
  /** Formulas hold 0 as a placeholder: a script wrote them, and asks the spreadsheet to calculate them on opening. */
  zerosArePlaceholders: boolean;
  /** Running totals over the sheets read so far. */
  cells: number;
  sharedCharacters: number;
}

/** `parts` are the files of the workbook's zip archive. Chart sheets are skipped. */
export function readSheets(parts: readonly BinaryFile[]): TextFile[] {
  const byName = new Map(parts.map(({ name, bytes }) => [name.toLowerCase(), bytes]));
  const links = new Map<string, { kind: string; bytes?: Uint8Array }>();
  const [idOf, kindOf, targetOf] = ["Id", "Type", "Target"].map(attribute);
  forEachTag(byName.get("xl/_rels/workbook.xml.rels"), (tag, attributes) => {
    if (tag !== "Relationship") return;
    const path = unescaped(targetOf(attributes) ?? "").toLowerCase();
    const bytes = byName.get(path.startsWith("/") ? path.slice(1) : `xl/${path.replace(/^\.\//, "")}`);
    links.set(idOf(attributes) ?? "", { kind: kindOf(attributes)?.split("/").at(-1) ?? "", bytes });
    checkCount("a workbook", links.size, 2 * MOST_SHEETS, "parts");
  });
  const partOf = (kind: string): Uint8Array | undefined =>
    [...links.values()].find((link) => link.kind === kind)?.bytes ?? byName.get(`xl/${kind.toLowerCase()}.xml`);
  const book: Book = {
    texts: sharedTexts(partOf("sharedStrings")),
    isDate: dateStyles(partOf("styles")),
    epoch: Date.UTC(1899, 11, 30),
    zerosArePlaceholders: false,
    cells: 0,
    sharedCharacters: 0,
  };

  const sheets = new Map<Uint8Array, string>();
  const [linkOf, from1904, onLoad] = ["id", "date1904", "fullCalcOnLoad"].map(attribute);
  const isSet = (value = ""): boolean => value === "1" || value === "true";
  forEachTag(byName.get("xl/workbook.xml"), (tag, attributes) => {
    if (tag === "workbookPr" && isSet(from1904(attributes))) book.epoch = Date.UTC(1904, 0, 1);
    if (tag === "calcPr") book.zerosArePlaceholders = isSet(onLoad(attributes));
    if (tag !== "sheet") return;
    const [name, link] = [unescaped(nameOf(attributes) ?? ""), links.get(linkOf(attributes) ?? "")];
    if (link && link.kind !== "worksheet") return;
    if (!link?.bytes) throw damaged(`its sheet ${quoted(name)} is missing`);
    checkCount("a workbook", sheets.set(link.bytes, name).size, MOST_SHEETS, "sheets");
  });
  if (sheets.size === 0) throw new InputError("this workbook has no sheet of cells; save the one with its data");
  return [...sheets].map(([bytes, name]) => ({ name, text: sheetText(bytes, name, book) }));
}

const damaged = (cause: string): InputError =>
  new InputError(`this workbook is damaged: ${cause}; save it again, or as CSV`);

const cellText = (xml: string): string =>
  unescaped(xml)
    .replace(/_x000[9AD]_|[\t\r\n\0]+/g, " ")
    .replace(/^"/, ' "');

/** A shared string may be split into runs of different fonts. A phonetic guide (`rPh`) after it is dropped. */
function sharedTexts(bytes: Uint8Array | undefined): string[] {
  const texts: string[] = [];
  let [text, isPronunciation] = ["", false];
  forEachTag(bytes, (tag, _, content) => {
    if (tag === "rPh" || tag === "/rPh") isPronunciation = tag === "rPh";
    else if (tag === "t" && !isPronunciation) text += content;
    else if (tag === "/si") {
      checkCount("a workbook", texts.push(cellText(text)), MOST_CELLS / 6, "different texts");
      text = "";
    }
  });
  return texts;
}

/**
 * A spreadsheet may have converted 8.2 to the date 8 February. That date's serial number must not be taken for a
 * reading.
 */
function dateStyles(bytes: Uint8Array | undefined): boolean[] {
  const [isDateFormat, isDate, codeOf] = [
    new Map<string | undefined, boolean>(),
    [] as boolean[],
    attribute("formatCode"),
  ];
  let ofCells = false;
  forEachTag(bytes, (tag, attributes) => {
    if (tag === "cellXfs" || tag === "/cellXfs") ofCells = tag === "cellXfs";
    else if (tag === "numFmt") {
      const code = unescaped(codeOf(attributes)?.slice(0, 1000) ?? "").replace(
        /"[^"]*"|[\\_*].|\[[^\]]*\]|general/gi,
        "",
      );
      isDateFormat.set(formatOf(attributes), /[dmyhs]/i.test(code) && !/[#?]|(?<![s.0])0/i.test(code));
    } else if (tag === "xf" && ofCells)
      isDate.push(isDateFormat.get(formatOf(attributes)) ?? DATE_FORMATS.test(formatOf(attributes) ?? ""));
    checkCount("a workbook", isDateFormat.size + isDate.length, MOST_ROWS, "styles");
  });
  return isDate;
}

/** The column of a cell reference such as `B7`. A is 1. */
function columnIn(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = 26 * column + (reference.charCodeAt(at) & 31);
  return column;
}

/** A row or a cell with no reference follows the one before. */
function sheetText(bytes: Uint8Array, name: string, book: Book): string {
  const [lines, widths]: [string[], number[]] = [[], []];
  let [row, column, width, isWhole, isPronunciation] = [0, 0, 1, false, false];
  let cells: string[] = [];
  let cell: Cell = { attributes: "", hasFormula: false };
  forEachTag(bytes, (tag, attributes, text) => {
    if (tag === "c") {
      column = columnIn(referenceOf(attributes) ?? "") || column + 1;
      cell = { attributes, hasFormula: false };
    } else if (tag === "v" || (tag === "t" && !isPronunciation)) cell.value = (cell.value ?? "") + text;
    else if (tag === "/c") {
      const shown = shownIn(cell, book);
      if (shown === "") return;
      if (!(row >= 1 && row <= MOST_ROWS && column <= MOST_COLUMNS))
        throw damaged(`a cell of ${quoted(name)} lies outside it`);
      width = Math.max(width, column);
      checkCount(
        "a workbook",
        book.cells + Math.max(row, lines.length) * width,
        MOST_CELLS,
        "cells, empty ones included",
      );
      cells[column - 1] = shown;
    } else if (tag === "f") cell.hasFormula = true;
    else if (tag === "row") [row, column] = [Math.floor(Number(referenceOf(attributes) ?? row + 1)), 0];
    else if (tag === "/row" && cells.length > 0) {
      if (lines[row - 1] !== undefined) throw damaged(`${quoted(name)} has row ${row} twice`);
      [lines[row - 1], widths[row - 1]] = [cells.join("\t"), cells.length];
      cells = [];
    } else if (tag === "rPh" || tag === "/rPh") isPronunciation = tag === "rPh";
    else if (tag === "/worksheet") isWhole = true;
  });
  if (!isWhole || cells.length > 0) throw damaged(`${quoted(name)} is cut short`);
  book.cells += lines.length * width;
  // Pad every row to the full width, or a reader would suspect a missing separator.
  return Array.from(lines, (line = "", i) => line + "\t".repeat(width - (widths[i] ?? 1))).join("\n");
}

interface Cell {
  attributes: string;
  hasFormula: boolean;
  value?: string;
}

/**
 * A cell's text. A number keeps all its digits. A failed formula gives its error, since an empty cell would mean "no
 * limit".
 */
function shownIn({ attributes, hasFormula, value }: Cell, book: Book): string {
  const type = typeOf(attributes) ?? "n";
  if (type === "e") return FORMULA_ERROR.test(value ?? "") ? value! : "#N/A";
  // An empty string is a valid result of a formula.
  const calculated = value === "0" ? !book.zerosArePlaceholders : type === "str" ? value !== undefined : Boolean(value);
  if (hasFormula && !calculated) return UNCALCULATED;
  if (!value) return "";
  if (type === "s") {
    const text = book.texts[Number(value)];
    if (text === undefined) throw damaged("a cell's text is missing");
    book.sharedCharacters += text.length;
    checkCount("a workbook", book.sharedCharacters, MOST_SHARED_CHARACTERS, "characters of text");
    return text;
  }
  if (type === "b") return String(value === "1");
  if (type === "n" && book.isDate[Number(styleOf(attributes) ?? 0)])
    return new Date(book.epoch + Math.round(Number(value) * 864e5)).toJSON() ?? "#VALUE!";
  return type === "n" && !/[\s&"]/.test(value) ? value : cellText(value);
}
