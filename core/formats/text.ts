import { InputError, TooLarge } from "../errors.ts";
import { LIMITS } from "../limits.ts";

const [LF, CR] = [0x0a, 0x0d];
const LINE_END = /\r\r?\n|\r/;
const STRETCH = 1 << 16;

export function checkFileSize(bytes: number): void {
  if (bytes > LIMITS.fileBytes)
    throw new TooLarge(`the file is over ${LIMITS.fileBytes / 2 ** 20} MB, the most that is read; split it`);
}

/**
 * A text file as people save it: UTF-8 or UTF-16 with or without a mark, else a Windows code page.
 * Numbers are ASCII in every code page, so guessing the Western one can garble only comments. Lines end in LF.
 */
export function decodeText(bytes: Uint8Array): string {
  checkFileSize(bytes.length);
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
    throw new InputError("this is a spreadsheet or a zip archive, not text; save it as CSV");
  }
  const whole = decode(bytes);
  // Instruments pad their files with NUL, and DOS ended them with Ctrl-Z.
  let end = whole.length;
  while (end > 0 && (whole[end - 1] === "\0" || whole[end - 1] === "\x1a")) end--;
  const text = whole.slice(0, end);
  if (text.includes("\0")) throw new InputError("this is not a text file");
  return text.includes("\r") ? withLineFeeds(text) : text;
}

/** A stretch at a time, since one `replace` over millions of lines takes many times the text's memory. */
function withLineFeeds(text: string): string {
  const stretches = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end += STRETCH;
    end += /^\r?\n/.exec(text.slice(end, end + 2))?.[0].length ?? 0;
    stretches.push(text.slice(start, end).split(LINE_END).join("\n"));
  }
  return stretches.join("");
}

/**
 * Cuts a file down, in place, to its ASCII characters and LF line ends, whatever its encoding. Its numbers and rows are
 * all there, so they can be counted in far less memory than decoding takes. Returns the new length.
 */
export function keepAscii(bytes: Uint8Array): number {
  let kept = 0;
  for (let at = 0, last = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === 0 || byte > 0x7f) continue;
    if (byte !== LF || last !== CR) bytes[kept++] = byte === CR ? LF : byte;
    last = byte;
  }
  return kept;
}

function decode(bytes: Uint8Array): string {
  const zerosAt = (parity: number): boolean => {
    const sample = bytes.subarray(0, 200).filter((_, i) => i % 2 === parity);
    return sample.filter((byte) => byte === 0).length > sample.length * 0.6;
  };
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (zerosAt(1) && !zerosAt(0)))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (zerosAt(0) && !zerosAt(1)))
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder("windows-1252").decode(marked ? bytes.subarray(3) : bytes);
  }
}

/** Orders names as people number them: `state-2` before `state-10`, and `V0.5` before `V1`. */
export function naturalOrder(a: string, b: string): number {
  const parts = (name: string): string[] =>
    name
      .toLowerCase()
      .replace(/\.[a-z]\w*$/, "")
      .split(/(\d+(?:\.\d+)?)/);
  const [left, right] = [parts(a), parts(b)];
  for (let i = 0; i < Math.min(left.length, right.length); i++) {
    const order =
      i % 2 === 1 ? Number(left[i]) - Number(right[i]) : Number(left[i] > right[i]) - Number(left[i] < right[i]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}
