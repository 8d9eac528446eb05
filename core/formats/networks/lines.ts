// The lines and numbers of CITIfile and MDIF, which are free in their spacing.
import { lineError, quoted } from "../../errors.ts";
import { checkCount, LIMITS } from "../../limits.ts";
import { parseDecimal } from "../numbers.ts";
import { looseCells } from "../touchstone/loose.ts";
import { NumberList } from "../touchstone/number-list.ts";

const LONGEST_LINE = 2 ** 20;

/** Each line that holds anything, less a comment after `!`, and less the quotes and separators that a spreadsheet adds. */
export function* linesOf(text: string): Generator<{ line: number; content: string }> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length + 1;
    checkCount("a line", end - start, LONGEST_LINE, "characters");
    let [content] = text.slice(start, end - 1).split("!", 1);
    let length = content.length;
    while (length > 0 && /[\s,;]/.test(content[length - 1])) length--;
    content = content
      .slice(0, length)
      .trim()
      .replace(/^"([^"]*)"$/, "$1");
    if (content !== "") yield { line, content };
    start = end;
  }
}

/** Holds a whole file's numbers, within the limit on them. */
export class Numbers extends NumberList {
  /** Returns how many the line held. In `pairs`, one comma stands between two numbers. */
  addLine(content: string, line: number, pairs = false): number {
    const cells = pairs && /^[^,;\t]*,[^,;\t]*$/.test(content) ? content.split(",") : looseCells(content);
    for (const cell of cells) {
      const plain = cell.trim().replace(",", ".");
      const value = /^-inf/i.test(plain) ? -Infinity : parseDecimal(plain);
      if (Number.isNaN(value)) throw lineError(line, `${quoted(cell)} is not a number; correct it`);
      this.push(value);
    }
    checkCount("such a file", this.length, LIMITS.touchstoneNumbers, "numbers");
    return cells.length;
  }
}
