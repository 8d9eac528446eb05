import { InputError, TooLarge } from "../errors.ts";
import { checkCount, LIMITS } from "../limits.ts";

const [LF, CR] = [0x0a, 0x0d];
const LINE_END = /\r\r?\n|\r/;
const CHUNK = 1 << 16;

export interface TextFile {
  name: string;
  text: string;
}

export interface BinaryFile {
  name: string;
  bytes: Uint8Array;
}

/** Formats that are not read: each one's magic bytes, and how to get a readable file. */
const OTHER_FORMATS: [RegExp, string][] = [
  [/^MATLAB \d/, 'a MATLAB file; export it as CSV, with writetable(T, "readings.csv") or writematrix'],
  [
    /^TDS[mh]/,
    "a TDMS file; export it as CSV or .xlsx, with NI's TDM Excel add-in or npTDMS, or have LabVIEW write .lvm",
  ],
  [/^\x89HDF/, "an HDF5 file; export its table as CSV"],
  [/^\x93NUMPY/, "a NumPy array; export it as CSV, with numpy.savetxt"],
  [/^%PDF-/, "a PDF document; save the data itself, as CSV or Touchstone"],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, "a picture, not a text file; save the data itself, as CSV or Touchstone"],
  [/^([^ -~]\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\(\xb5\/\xfd)/, "an archive other than a zip; unpack it first"],
  [/^\xd0\xcf/, "an old Excel workbook, or one with a password; save it as .xlsx or CSV"],
];

export const isZip = (bytes: Uint8Array): boolean => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 8;

/** The hidden and temporary files that operating systems, editors and spreadsheets leave in a folder. */
export const isHidden = (name: string): boolean => /^([.~]|__MACOSX$|Thumbs\.db$|desktop\.ini$)/i.test(name);

export function checkFileSize(bytes: number): void {
  if (bytes > LIMITS.fileBytes)
    throw new TooLarge(`the file is over ${LIMITS.fileBytes / 2 ** 20} MB, the most that is read; split it`);
}

/** Counts no further than `most`. */
export function countLines(text: string, most = Infinity): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0 && count < most; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/**
 * A text file as people save it: UTF-8 or UTF-16 with or without a byte order mark, else a Windows code page.
 * Numbers are ASCII in every code page, so guessing the Western one can garble only comments. Lines end in LF.
 */
export function decodeText(bytes: Uint8Array): string {
  checkFileSize(bytes.length);
  if (isZip(bytes)) throw new InputError("this is a workbook or a zip archive, not text; unpack it, or save it as CSV");
  const start = String.fromCharCode(...bytes.subarray(0, 12));
  for (const [mark, what] of OTHER_FORMATS) if (mark.test(start)) throw new InputError(`this is ${what}`);
  const whole = decode(bytes);
  // Instruments pad their files with NUL, and DOS ended them with Ctrl-Z.
  let end = whole.length;
  while (end > 0 && (whole[end - 1] === "\0" || whole[end - 1] === "\x1a")) end--;
  const text = whole.slice(0, end);
  if (text.includes("\0")) throw new InputError("this is not a text file; export it as CSV or Touchstone");
  return withinLines(text.includes("\r") ? withLineFeeds(text) : text);
}

/** Refuses a text of too many lines. Even empty lines cost a reader time. */
export function withinLines(text: string): string {
  const most = LIMITS.fileLines;
  if (text.length > most) checkCount("a file", countLines(text, most + 1), most, "lines");
  return text;
}

/**
 * Converts line ends to LF in chunks, since one `replace` over millions of lines takes many times the text's memory.
 */
function withLineFeeds(text: string): string {
  const chunks = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end += CHUNK;
    end += /^\r?\n/.exec(text.slice(end, end + 2))?.[0].length ?? 0;
    chunks.push(text.slice(start, end).split(LINE_END).join("\n"));
  }
  return chunks.join("");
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
