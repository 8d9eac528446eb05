// The lines and numbers of CITIfile and MDIF, which are free in their spacing.
import { lineError, quoted } from "../../errors.ts";
import { checkCount, LIMITS } from "../../limits.ts";
import { parseDecimal } from "../numbers.ts";
import { looseCells } from "../touchstone/loose.ts";
import { NumberList } from "../touchstone/number-list.ts";

const LONGEST_LINE = 2 ** 20;
const [TAB, SPACE, COMMA] = new TextEncoder().encode("\t ,");

const IS_PLAIN = /^[-\w][^!]*\w$/;

function plainLine(line: string): string {
  const [content] = line.split("!", 1);
  let length = content.length;
  while (length > 0 && /[\s,;]/.test(content[length - 1])) length--;
  return content
    .slice(0, length)
    .trim()
    .replace(/^"([^"]*)"$/, "$1");
}

/**
 * Each non-empty line, without any comment after `!`, and without the quotes and separators that a spreadsheet adds.
 */
export function* linesOf(text: string): Generator<{ line: number; content: string }> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length + 1;
    checkCount("a line", end - start, LONGEST_LINE, "characters");
    let content = text.slice(start, end - 1);
    if (!IS_PLAIN.test(content)) content = plainLine(content);
    if (content !== "") yield { line, content };
    start = end;
  }
}

/** Collects a whole file's numbers, and enforces the limit on their count. */
export class Numbers extends NumberList {
  private readonly bytes = new Uint8Array(1024);

  /** Returns how many numbers the line held. With `pairs`, a single comma is a separator and not a decimal mark. */
  addLine(content: string, line: number, pairs = false): number {
    const before = this.length;
    if (this.scanText(content, pairs)) return this.counted(before);
    this.length = before;
    const cells = pairs && /^[^,;\t]*,[^,;\t]*$/.test(content) ? content.split(",") : looseCells(content);
    for (const cell of cells) {
      const plain = cell.trim().replace(",", ".");
      const value = /^-inf/i.test(plain) ? -Infinity : parseDecimal(plain);
      if (Number.isNaN(value)) throw lineError(line, `${quoted(cell)} is not a number; correct it`);
      this.push(value);
    }
    return this.counted(before);
  }

  private counted(before: number): number {
    checkCount("such a file", this.length, LIMITS.touchstoneNumbers, "numbers");
    return this.length - before;
  }

  /** The fast path, for a short line of plain numbers. */
  private scanText(content: string, pairs: boolean): boolean {
    const { bytes } = this;
    if (content.length > bytes.length) return false;
    for (let at = 0, commas = Number(pairs); at < content.length; at++) {
      const code = content.charCodeAt(at);
      if (code > 0x7f || (pairs && code === TAB)) return false;
      bytes[at] = code === COMMA && commas-- > 0 ? SPACE : code;
    }
    return this.scanLine(bytes, 0, content.length);
  }
}
