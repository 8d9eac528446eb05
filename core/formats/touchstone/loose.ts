// What a spreadsheet or an instrument leaves in a Touchstone file: a preamble, quotes, and commas or semicolons.
import { FREQUENCY_EXPONENTS } from "../../units.ts";

const LONGEST_PREAMBLE = 500;
const OPTION_WORD = /^(|[szyhg]|ri|ma|dbm?|r|[munp]s|sec|r?\(?[-+.,\d][-\d.,e+]*[ij]?\)?)$/;
const ROW_OF_NUMBERS = /^[\s"]*[-+.\d][-+.\de]*([\s,;"]+[-+.\d][-+.\de]*){2,}[\s,;"]*(!|$)/i;

/** An option line or a keyword, with spaces for separators. A comma between digits is a decimal mark. */
export function plainWords(line: string): string {
  // An analyzer sends an IEEE 488.2 block header, such as #3151, just before the first line.
  return line.replace(/^#\d+(?=#)|[";]|(?<!\d),|,(?!\d)/g, " ").trim();
}

function beginsHeader(line: string): boolean {
  const plain = plainWords(line.split("!", 1)[0]).toLowerCase();
  const isOption = (word: string): boolean => OPTION_WORD.test(word) || FREQUENCY_EXPONENTS.has(word);
  return plain.startsWith("[version]") || (/^#.*[a-z]/.test(plain) && plain.slice(1).split(/\s+/).every(isOption));
}

/**
 * The index of the option line or of `[Version]`; −1 if data comes first. Any number of comment lines may precede it.
 */
function headerLine(text: string): number {
  let others = 0;
  for (let start = 0, line = 0; start < text.length && others < LONGEST_PREAMBLE; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    const content = text[start] === "!" ? "!" : text.slice(start, Math.min(end, start + 200)).trim();
    start = end;
    if (content.startsWith("!")) continue;
    if (beginsHeader(content)) return line;
    if (ROW_OF_NUMBERS.test(content)) break;
    others++;
  }
  return -1;
}

export const hasHeader = (text: string): boolean => headerLine(text) >= 0;

/** How many lines stand above the header. It is 0 if data comes first, so that no data is ever skipped. */
export const preambleLines = (text: string): number => Math.max(0, headerLine(text));

/**
 * Infers the number of ports of a version 1 file whose name does not give it. A point has 1 + 2·ports² numbers, and
 * only its first line has an odd count.
 */
export function portsInData(text: string): number | undefined {
  const lines = text
    .slice(0, 2 ** 20)
    .split("\n")
    .slice(preambleLines(text));
  const counts = lines
    .map((line) => line.split("!", 1)[0])
    .filter((line) => /^[\s"]*[-+.\d]/.test(line))
    .map((line) => looseCells(line).length);
  const next = counts.findIndex((count, i) => i > 0 && count % 2 === 1);
  const ports = Math.sqrt(
    (counts.slice(0, next < 0 ? undefined : next).reduce((sum, count) => sum + count, 0) - 1) / 2,
  );
  return Number.isInteger(ports) ? ports : undefined;
}

/** A data line's values. Commas separate them only where nothing else does; otherwise they are decimal marks. */
export function looseCells(line: string): string[] {
  if (line.includes('"'))
    return (line.match(/"[^"]*"|[^\s,;"]+/g) ?? []).flatMap((cell) => looseCells(cell.replaceAll('"', "")));
  const byComma = line.split(",").map((cell) => cell.trim());
  const commasSeparate = byComma.length > 2 && !byComma.some((cell) => /[\s;]/.test(cell));
  return (commasSeparate ? byComma : line.split(/[\s;]+/).map((cell) => cell.replace(/(?<!,),+$|^,+$/, ""))).filter(
    Boolean,
  );
}
