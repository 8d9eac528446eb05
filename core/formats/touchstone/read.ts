// Touchstone 1.x and 2.x, with any number of ports, holding S, Z or Y.
import { counted, InputError, lineError, onceEach, quoted, type Warn } from "../../errors.ts";
import { checkCount, checkSweepSize, LIMITS } from "../../limits.ts";
import { type Network, parameter } from "../../network/network.ts";
import type { FileLoad } from "../../standards/load.ts";
import { parseDecimal } from "../numbers.ts";
import { Header } from "./header.ts";
import { looseCells, plainWords, preambleLines } from "./loose.ts";
import { NumberList } from "./number-list.ts";
import { pairLayout, toNetwork } from "./to-network.ts";

export interface Touchstone extends Network {
  /** The comment lines above the data. */
  comments: string[];
}

const [NEWLINE, SPACE, BANG, HASH, BRACKET, QUOTE] = new TextEncoder().encode('\n !#["');
const decoder = new TextDecoder();
/** The text is encoded about this many characters at a time, so that no whole copy is held. */
const PIECE = 2 ** 16;
const NOISE_ROW = 5;
/** In characters. It has room for a whole point of the most ports. */
const LONGEST_LINE = 2 ** 20;

/** `text` comes from `decodeText`. Version 1 takes its port count from the file's `name`. */
export function readTouchstone(text: string, name: string, warn: Warn): Touchstone {
  const ports = /\.[szy](\d+)p(\.txt)?$/i.exec(name)?.[1];
  return new Reader(ports === undefined ? undefined : Number(ports), onceEach(warn)).read(text);
}

export function readNetwork(text: string, name: string, ports: number, warn: Warn): Touchstone {
  const network = readTouchstone(text, name, warn);
  if (network.ports !== ports) {
    throw new InputError(
      `this file has ${counted(network.ports, "port")}, and a ${ports}-port (.s${ports}p) is needed here`,
    );
  }
  return network;
}

export function readLoadFile(text: string, name: string, warn: Warn): FileLoad {
  const network = readNetwork(text, name, 1, warn);
  return { kind: "file", name, gamma: parameter(network, 1, 1), referenceOhms: network.referenceOhms[0] };
}

class Reader {
  private readonly header: Header;
  private readonly numbers = new NumberList();
  private readonly comments: string[] = [];
  /** The lines being read, in UTF-8. */
  private bytes = new Uint8Array();
  private line = 0;
  /** Numbers in a point, frequency included; 0 until the data begins. */
  private stride = 0;
  private referenceOhms: number[] = [];
  private pointLine = 0;
  private lastDataLine = 0;
  private direction = 0;

  constructor(
    ports: number | undefined,
    private readonly warn: Warn,
  ) {
    this.header = new Header(ports, warn);
  }

  read(text: string): Touchstone {
    const preamble = preambleLines(text);
    for (let start = 0; start < text.length && this.header.section !== "end";) {
      const end = text.indexOf("\n", start + PIECE) + 1 || text.length;
      checkCount("a line", end - start - PIECE, LONGEST_LINE, "characters");
      this.bytes = new TextEncoder().encode(text.slice(start, end).replaceAll("\u00a0", " "));
      this.readLines(preamble);
      start = end;
    }
    return this.finish();
  }

  /** The file's first `preamble` lines are free text. */
  private readLines(preamble: number): void {
    const { bytes, header } = this;
    for (let start = 0; start < bytes.length && header.section !== "end";) {
      const found = bytes.indexOf(NEWLINE, start);
      const end = found < 0 ? bytes.length : found;
      this.line++;
      while (start < end && bytes[start] <= SPACE) start++;
      if (start < end) this.readLine(start, end, this.line <= preamble);
      start = end + 1;
    }
  }

  private readLine(start: number, end: number, inPreamble: boolean): void {
    const { bytes, header, line } = this;
    const at = bytes[start] === QUOTE ? start + 1 : start;
    const first = bytes[at];
    if (first === BANG) this.readComment(at + 1, end);
    else if (inPreamble) this.warn("the text above the option line was passed over");
    else if (first === BRACKET) header.readKeyword(this.words(start, end), line);
    else if (header.section === "information") return;
    else if (first === HASH) {
      if (this.stride > 0 && !header.hasOptions) throw lineError(line, "the option line must come before the data");
      header.readOptions(this.words(start, end).slice(1), line);
    } else if (header.section === "reference") header.readReference(this.words(start, end), line);
    else this.readData(start, end);
  }

  private uncommented(start: number, end: number): string {
    return decoder.decode(this.bytes.subarray(start, end)).split("!", 1)[0];
  }

  private words(start: number, end: number): string {
    return plainWords(this.uncommented(start, end));
  }

  private readComment(start: number, end: number): void {
    if (this.stride > 0 || this.comments.length >= 1000) return;
    const comment = decoder.decode(this.bytes.subarray(start, end)).trim();
    this.comments.push(comment);
    if (/not renormali[sz]ed/i.test(comment))
      this.warn("the data is not renormalized, so its true port impedances are not those stated");
  }

  private readData(start: number, end: number): void {
    const { numbers, header } = this;
    const before = numbers.length;
    if (!numbers.scanLine(this.bytes, start, end)) {
      numbers.length = before;
      for (const cell of looseCells(this.uncommented(start, end))) numbers.push(this.unusualNumber(cell));
    }
    if (numbers.length === before) return;
    checkCount("a Touchstone file", numbers.length, LIMITS.touchstoneNumbers, "numbers");
    if (this.stride === 0) this.beginData();

    const count = numbers.length - before;
    const filled = before % this.stride;
    const noiseBegins = header.version === 1 && this.stride === 9 && filled === 0 && count === NOISE_ROW;
    if (header.section === "noise" || (noiseBegins && numbers.values[before] <= numbers.values[before - this.stride])) {
      if (count !== NOISE_ROW)
        throw lineError(this.line, `a row of noise data has 5 numbers, and this one has ${count}`);
      header.section = "noise";
      numbers.length = before;
      return;
    }

    // Every point begins a line, so a number too few or too many shows here and not at the end of the file.
    if (filled === 0) this.pointLine = this.line;
    if (filled + count > this.stride) {
      throw filled > 0 && count % 2 === 1
        ? this.incompletePoint(filled)
        : lineError(
            this.line,
            `too many numbers: a point of a ${header.ports}-port has ${this.stride}; check the file's name and this line`,
          );
    }
    this.lastDataLine = this.line;
    if (filled + count === this.stride) this.checkFrequency(numbers.length - this.stride);
  }

  private unusualNumber(token: string): number {
    const plain = token.replace(",", ".").replaceAll("\u2212", "-");
    const value = parseDecimal(plain);
    if (Number.isNaN(value)) {
      const hint = this.stride === 0 && !/^[-+.\d]/.test(token) ? "a comment must begin with !" : "correct it";
      throw lineError(this.line, `${quoted(token)} is not a number; ${hint}`);
    }
    if (token.includes(",")) this.warn("commas were read as decimal marks");
    return value;
  }

  private beginData(): void {
    const { header, warn } = this;
    this.referenceOhms = header.referenceOhms(this.line);
    this.stride = 1 + 2 * pairLayout(header, this.referenceOhms.length).length;
    if (header.section === "head") header.section = "network";
    if (!header.hasOptions) warn("there is no option line, so GHz, S, MA and R 50 were assumed");
    if (header.version === 2 && header.ports === 2 && !header.twoPortOrder)
      warn("[Two-Port Data Order] is missing, so 21_12 was assumed");
  }

  private checkFrequency(at: number): void {
    const { values } = this.numbers;
    if (values[at] < 0 || values[at] > 1e18) throw lineError(this.pointLine, `${values[at]} is not a frequency`);
    if (at === 0) return;
    checkSweepSize(at / this.stride + 1, 0);
    const step = Math.sign(values[at] - values[at - this.stride]);
    if (step === 0) this.warn("a frequency is repeated; both points were kept");
    else if (step === -this.direction)
      throw lineError(this.pointLine, "the frequency is out of order; sort the points, or split the sweeps into files");
    else this.direction = step;
  }

  private incompletePoint(filled: number): InputError {
    const begun = this.pointLine < this.lastDataLine ? ` that begins on line ${this.pointLine}` : "";
    return lineError(
      this.lastDataLine,
      `the point${begun} has only ${filled} of its ${this.stride} numbers; the file was cut short or edited, so save it again`,
    );
  }

  private finish(): Touchstone {
    const { numbers, stride, header } = this;
    if (numbers.length === 0) throw new InputError("there is no data in this Touchstone file");
    if (numbers.length % stride > 0) throw this.incompletePoint(numbers.length % stride);
    const points = numbers.length / stride;
    const declared = header.declaredPoints;
    if (declared && declared.count !== points) {
      throw lineError(
        declared.line,
        `[Number of Frequencies] says ${declared.count}, but the data has ${points}; save the file again`,
      );
    }
    if (header.version === 2 && !declared)
      this.warn("[Number of Frequencies] is missing, so a cut-off file would not be noticed");

    let values = numbers.values.subarray(0, numbers.length);
    if (this.direction < 0) {
      const falling = values;
      values = falling.map((_, i) => falling[(points - 1 - Math.floor(i / stride)) * stride + (i % stride)]);
      this.warn("the frequencies fall, and were put in rising order");
    }
    return { ...toNetwork(header, this.referenceOhms, values), comments: this.comments };
  }
}
