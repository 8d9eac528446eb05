// The option line, and version 2's keywords.
import { type InputError, lineError, quoted, type Warn } from "../../errors.ts";
import { NOMINAL_OHMS } from "../../network/network.ts";
import { FREQUENCY_EXPONENTS } from "../../units.ts";
import { parseDecimal } from "../numbers.ts";
import type { NumberFormat } from "../options.ts";

const MAX_PORTS = 128;
/** In characters. It allows a resistance for each port. */
const LONGEST_OPTIONS = 4000;

export class Header {
  version: 1 | 2 = 1;
  section: "head" | "reference" | "information" | "network" | "noise" | "end" = "head";
  hasOptions = false;
  hasUnit = false;
  frequencyExponent = 9;
  parameter: "S" | "Z" | "Y" = "S";
  format: NumberFormat = "MA";
  optionOhms = [NOMINAL_OHMS];
  reference: number[] | undefined;
  twoPortOrder: "12_21" | "21_12" | undefined;
  matrixFormat: "full" | "lower" | "upper" = "full";
  declaredPoints: { count: number; line: number } | undefined;
  private sectionBeforeInformation: Header["section"] = "head";

  /** `ports` is what the file's name says, if anything. */
  constructor(
    public ports: number | undefined,
    private readonly warn: Warn,
  ) {}

  /** `text` is what follows the `#`. Only the first option line counts. */
  readOptions(text: string, line: number): void {
    if (this.hasOptions) return;
    this.hasOptions = true;
    const plain = text.replace(/\s+/g, " ");
    if (plain.length > LONGEST_OPTIONS)
      throw lineError(line, "this is too long for an option line; it should read like # GHz S RI R 50");
    const words = plain
      .toUpperCase()
      .replace(/\bR(?=[\d.(])/, "R ")
      // Python writes a resistance as (50+0j).
      .replace(/\(?\s*([\d.,E+]*\d)\s*[-+]\s*(?:J0(?:\.0*)?|0(?:\.0*)?[JI])\s*\)?/g, "$1 ")
      .split(/\s+/)
      .filter(Boolean);
    const against =
      words.filter((word) => word === "S").length > 1 || words.some((word) => /^([MUNP]S|SEC)$/.test(word))
        ? "time"
        : words.includes("DBM")
          ? "power"
          : undefined;
    if (against) throw notAgainstFrequency(line, against);
    for (let i = 0; i < words.length; i++) {
      const word = words[i];
      const exponent = FREQUENCY_EXPONENTS.get(word.toLowerCase());
      if (exponent !== undefined) [this.frequencyExponent, this.hasUnit] = [exponent, true];
      else if (word === "S" || word === "Z" || word === "Y") this.parameter = word;
      else if (word === "RI" || word === "MA" || word === "DB") this.format = word;
      else if (word === "H" || word === "G")
        throw lineError(line, `${word}-parameters are not read; save the file as S, Z or Y`);
      else if (word === "R") {
        const rest = words.slice(i + 1);
        const count = rest.findIndex((each) => /^[A-Z]/.test(each));
        this.optionOhms = resistances(count < 0 ? rest : rest.slice(0, count), line);
        if (this.optionOhms.length === 0) throw lineError(line, "R needs a resistance after it, as in R 50");
        i += this.optionOhms.length;
      } else throw lineError(line, `${quoted(word)} is not an option; the line should read like # GHz S RI R 50`);
    }
  }

  /** `text` begins with `[`. */
  readKeyword(text: string, line: number): void {
    const close = text.indexOf("]");
    const keyword = text
      .slice(1, close)
      .trim()
      .toLowerCase()
      .replace(/[\s_-]+/g, " ");
    const value = text
      .slice(close + 1)
      .trim()
      .toLowerCase();
    if (this.section === "information") {
      if (keyword === "end information") this.section = this.sectionBeforeInformation;
      return;
    }
    if (close < 0) throw lineError(line, "a keyword lacks its closing ]");
    if (this.section === "reference")
      throw lineError(line, `[Reference] needs one value for each of the ${this.ports} ports`);
    if (this.section !== "head" && !["noise data", "end", "begin information"].includes(keyword)) {
      throw lineError(line, `${quoted(text)} must come before the data`);
    }
    const oneOf = <T extends string>(...allowed: T[]): T => {
      if (!allowed.includes(value as T)) throw lineError(line, `${quoted(text)} must say ${allowed.join(" or ")}`);
      return value as T;
    };
    const count = (most: number): number => {
      if (!/^\d+$/.test(value) || Number(value) < 1 || Number(value) > most) {
        throw lineError(line, `${quoted(text)} must give a whole number from 1 to ${most}`);
      }
      return Number(value);
    };

    switch (keyword) {
      case "version":
        if (!/^2([.,]\d)?$/.test(value))
          throw lineError(line, `${quoted(text)} is not read; save the file as version 1.1, 2.0 or 2.1`);
        this.version = 2;
        return;
      case "number of ports":
        this.ports = count(MAX_PORTS);
        return;
      case "number of frequencies":
        this.declaredPoints = { count: count(2 ** 31), line };
        return;
      case "two port data order":
        this.twoPortOrder = oneOf("12_21", "21_12");
        return;
      case "matrix format":
        this.matrixFormat = oneOf("full", "lower", "upper");
        return;
      case "reference":
        this.reference = [];
        this.readReference(value, line);
        return;
      case "mixed mode order":
        throw lineError(line, "mixed-mode data is not read; save the file with single-ended ports");
      case "begin information":
        this.sectionBeforeInformation = this.section;
        this.section = "information";
        return;
      case "network data":
        this.section = "network";
        return;
      case "noise data":
        this.section = "noise";
        return;
      case "end":
        this.section = "end";
        return;
      case "number of noise frequencies":
        return;
      default:
        this.warn(`line ${line}: the unknown keyword ${quoted(text)} was ignored`);
    }
  }

  /** The values of `[Reference]` may run over several lines. */
  readReference(text: string, line: number): void {
    const ports = this.requirePorts(line);
    const reference = (this.reference = [
      ...(this.reference ?? []),
      ...resistances(text.split(/\s+/).filter(Boolean), line),
    ]);
    if (reference.length > ports) throw lineError(line, `[Reference] needs one value for each of the ${ports} ports`);
    this.section = reference.length < ports ? "reference" : "head";
  }

  requirePorts(line: number): number {
    if (this.ports !== undefined && this.ports >= 1 && this.ports <= MAX_PORTS) return this.ports;
    throw lineError(
      line,
      this.version === 2
        ? "[Number of Ports] is missing"
        : "its numbers fit no count of ports; give the file a name that ends in .s1p, .s2p and so on, to find the faulty line",
    );
  }

  referenceOhms(line: number): number[] {
    const ports = this.requirePorts(line);
    const given = this.reference ?? this.optionOhms;
    if (given.length === 1) return new Array<number>(ports).fill(given[0]);
    if (given.length !== ports)
      throw lineError(line, `the option line has ${given.length} resistances for ${ports} ports`);
    return given;
  }
}

export function notAgainstFrequency(line: number, against: string): InputError {
  return lineError(line, `this sweep is against ${against}, and not frequency; save a frequency sweep`);
}

function resistances(words: string[], line: number): number[] {
  return words.map((word) => {
    const ohms = parseDecimal(word.replace(",", "."));
    if (!(ohms > 0)) throw lineError(line, `${quoted(word)} is not a reference resistance, which is real and positive`);
    return ohms;
  });
}
