// Touchstone 1.x and 2.x, with any number of ports, holding S, Z or Y.
import { InputError, lineError, onceEach, quoted, type Warn } from "../../errors.ts";
import { checkCount, checkSweepSize, LIMITS } from "../../limits.ts";
import type { Network } from "../../network/network.ts";
import { parseDecimal } from "../numbers.ts";
import { Header, notAgainstFrequency } from "./header.ts";
import { looseCells, plainWords, portsInData, preambleLines } from "./loose.ts";
import { NumberList } from "./number-list.ts";
import { pairLayout, toNetwork } from "./to-network.ts";

interface Touchstone extends Network {
  /** The comment lines above the data. */
  comments: string[];
}

const [NEWLINE, SPACE, BANG, HASH, BRACKET, QUOTE] = new TextEncoder().encode('\n !#["');
const decoder = new TextDecoder();
/** The text is encoded about this many characters at a time, so that no whole copy is held. */
const PIECE = 2 ** 16;
const NOISE_ROW = 5;
/** Lines that wrap a file fetched from an analyzer: BEGIN, or an IEEE 488.2 block header. */
const WRAPPING = /^(BEGIN|#\d+)$/i;
/** In characters. It allows a whole point of the largest network on one line. */
const LONGEST_LINE = 2 ** 20;

/** A port impedance within this fraction of the reference resistance agrees with it. */
const AGREEMENT = 0.005;

export function portsInName(name: string): number | undefined {
  const ports = /\.[szy](\d+)p(\.txt)?$/i.exec(name)?.[1];
  return ports === undefined ? undefined : Number(ports);
}

/** `text` comes from `decodeText`. Version 1 takes its port count from the file's `name`, or else from its numbers. */
export function readTouchstone(text: string, name: string, warn: Warn): Touchstone {
  const ports =
    portsInName(name) ?? (/^[ \t"]*\[version\]/im.test(text.slice(0, 2 ** 16)) ? undefined : portsInData(text));
  return new Reader(ports, onceEach(warn)).read(text);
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
  private endLine = 0;
  /** Each point whose frequency is below the one before. */
  private falls: { point: number; line: number }[] = [];
  private rises = false;
  private impedanceDiffers = false;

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
    if (this.endLine > 0) this.readPastEnd(start, end);
    else if (first === BANG) this.readComment(at + 1, end);
    else if (inPreamble) {
      if (!WRAPPING.test(this.words(start, end))) this.warn("the text above the option line was ignored");
    } else if (first === BRACKET) header.readKeyword(this.words(start, end), line);
    else if (header.section === "information") return;
    else if (first === HASH) {
      if (this.stride > 0 && !header.hasOptions) throw lineError(line, "the option line must come before the data");
      header.readOptions(this.words(start, end).slice(1), line);
    } else if (header.section === "reference") header.readReference(this.words(start, end), line);
    else this.readData(start, end);
  }

  /** Refuses data after END, since it could be either the rest of this sweep or another sweep. */
  private readPastEnd(start: number, end: number): void {
    if (/^[-+.\d]\S* +\S/.test(this.words(start, end).replaceAll("\t", " ")))
      throw lineError(
        this.line,
        `there is more data after the END on line ${this.endLine}; save each sweep on its own`,
      );
  }

  private uncommented(start: number, end: number): string {
    return decoder.decode(this.bytes.subarray(start, end)).split("!", 1)[0];
  }

  private words(start: number, end: number): string {
    return plainWords(this.uncommented(start, end));
  }

  private readComment(start: number, end: number): void {
    // A field solver writes the ports' own impedances below each point.
    if (this.stride > 0 && (this.impedanceDiffers || end - start < 16)) return;
    const comment = decoder.decode(this.bytes.subarray(start, end)).trim();
    if (this.stride > 0) return this.checkImpedance(comment);
    if (this.comments.length >= 1000) return;
    // Undo the writer's escapes of non-ASCII characters.
    this.comments.push(
      comment.replace(/\\u(?!00[0-9])([\da-f]{4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))),
    );
    if (/not renormali[sz]ed/i.test(comment))
      this.warn("the data is not renormalized, so its true port impedances are not those stated");
  }

  private checkImpedance(comment: string): void {
    const [, stated] = /^port impedance\s*([-+.\d].*)/i.exec(comment) ?? [];
    const numbers = stated?.trim().split(/\s+/).map(parseDecimal) ?? [];
    const ports = this.referenceOhms.length;
    // A solver may write the whole matrix, with the impedances on its diagonal.
    const step = numbers.length === 2 * ports * ports ? 2 * ports + 2 : 2;
    const port = this.referenceOhms.findIndex(
      (ohms, i) => Math.hypot(numbers[step * i] - ohms, numbers[step * i + 1] || 0) > AGREEMENT * ohms,
    );
    if (port < 0) return;
    this.impedanceDiffers = true;
    this.warn(
      `a comment gives port ${port + 1} an impedance of ${Number(numbers[step * port].toPrecision(4))} Ω, but the option line says ${this.referenceOhms[port]} Ω. ` +
        "The values are taken as they stand, which is right for a waveguide's own mode; for a TEM line, export them renormalized",
    );
  }

  private readData(start: number, end: number): void {
    const { numbers, header } = this;
    const before = numbers.length;
    if (!numbers.scanLine(this.bytes, start, end)) {
      numbers.length = before;
      const cells = looseCells(this.uncommented(start, end));
      // A script that fetches the file from an analyzer may wrap it in these.
      if (cells.length === 1 && /^BEGIN$/i.test(cells[0]) && this.stride === 0) return;
      if (cells.length === 1 && /^END$/i.test(cells[0])) return void (this.endLine = this.line);
      for (const cell of cells) numbers.push(this.unusualNumber(cell));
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
    const value =
      this.header.format === "DB" && /^-(inf(inity)?|1\.#inf0*|∞)$/i.test(plain) ? -Infinity : parseDecimal(plain);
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
    const [, against] = /\b(time|power) (?:sweep|domain)\b/i.exec(this.comments.join("\n")) ?? [];
    if (against && !header.hasUnit) throw notAgainstFrequency(this.line, against.toLowerCase());
    this.comments.forEach((comment) => this.impedanceDiffers || this.checkImpedance(comment));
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
    else if (step > 0) this.rises = true;
    else this.falls.push({ point: at / this.stride, line: this.pointLine });
  }

  /**
   * A segmented sweep may have its segments in any order. Overlapping segments are refused: they are two sweeps, or
   * hold a mistyped frequency.
   */
  private inRisingOrder(values: Float64Array): Float64Array {
    const { stride, falls } = this;
    const hertzAt = (point: number): number => values[point * stride];
    const segments = [{ point: 0, line: 0 }, ...falls]
      .map(({ point, line }, i) => ({ first: point, end: falls[i]?.point ?? values.length / stride, line }))
      .sort((a, b) => hertzAt(a.first) - hertzAt(b.first) || b.first - a.first);
    const sorted = new Float64Array(values.length);
    let filled = 0;
    segments.forEach(({ first, end, line }, i) => {
      if (i > 0 && hertzAt(first) < hertzAt(segments[i - 1].end - 1)) {
        const cause = "the frequency is out of order; sort the points, or split the sweeps into files";
        throw lineError(Math.max(line, segments[i - 1].line), cause);
      }
      sorted.set(values.subarray(first * stride, end * stride), filled);
      filled += (end - first) * stride;
    });
    this.warn(`${this.rises ? "the segments are out of order" : "the frequencies fall"}, and were put in rising order`);
    return sorted;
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

    const written = numbers.values.subarray(0, numbers.length);
    const values = this.falls.length > 0 ? this.inRisingOrder(written) : written;
    return { ...toNetwork(header, this.referenceOhms, values), comments: this.comments };
  }
}
