// What a spreadsheet or an instrument leaves in a Touchstone file: a preamble, quotes, and commas or semicolons.
import { FREQUENCY_EXPONENTS } from "../../units.ts";

const LONGEST_PREAMBLE = 500;
const OPTION_WORD = /^(|[szyhg]|ri|ma|db|r|r?[\d.,e+]+)$/;
const ROW_OF_NUMBERS = /^[\s"]*[-+.\d][-+.\de]*([\s,;"]+[-+.\d][-+.\de]*){2,}[\s,;"]*(!|$)/i;

/** An option line or a keyword, with spaces for separators. A comma between digits is a decimal mark. */
export function plainWords(line: string): string {
  return line.replace(/[";]|(?<!\d),|,(?!\d)/g, " ").trim();
}

function beginsHeader(line: string): boolean {
  const plain = plainWords(line.split("!", 1)[0]).toLowerCase();
  const isOption = (word: string): boolean => OPTION_WORD.test(word) || FREQUENCY_EXPONENTS.has(word);
  return plain.startsWith("[version]") || (/^#\s*\S/.test(plain) && plain.slice(1).split(/\s+/).every(isOption));
}

/** How many lines stand above the option line or `[Version]`. It is 0 where data comes first, so none is ever passed over. */
export function preambleLines(text: string): number {
  const lines = text
    .slice(0, 200 * LONGEST_PREAMBLE)
    .split("\n", LONGEST_PREAMBLE)
    .map((line) => line.slice(0, 200));
  const first = lines.findIndex((line) => beginsHeader(line) || ROW_OF_NUMBERS.test(line));
  return first > 0 && beginsHeader(lines[first]) ? first : 0;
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
