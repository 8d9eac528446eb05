import { InputError } from "../../errors.ts";
import { abs, arg, type Complex } from "../../math/complex.ts";
import { type Network, parameterAt } from "../../network/network.ts";
import { DEGREE, formatFrequency, rounded, shiftDecimal } from "../../units.ts";
import type { NumberFormat } from "../options.ts";

export interface TouchstoneOptions {
  /** The default is 1.1, or 2.1 if the ports' reference resistances differ. */
  version?: "1.1" | "2.1";
  format?: NumberFormat;
  comments?: readonly string[];
  /** A comment for the end of a point's line. */
  remark?: (point: number) => string | undefined;
}

const DIGITS = 12;
const PAIRS_PER_LINE = 4;
/** Stands for zero, which has no value in dB. */
const SMALLEST_DB = -400;
const SPELLINGS: Record<string, string> = {
  Γ: "Gamma",
  Ω: "ohm",
  µ: "u",
  "±": "+/-",
  "°": " deg",
  "−": "-",
  "·": "*",
  "×": "x",
};

export function writeTouchstone(network: Network, options: TouchstoneOptions = {}): string {
  const { ports, frequencies, referenceOhms: ohms } = network;
  const even = ohms.every((each) => each === ohms[0]);
  const { version = even ? "1.1" : "2.1", format = "RI", comments = [], remark } = options;
  const modern = version === "2.1";

  const lines = comments.map(commentLine);
  if (modern) lines.push("[Version] 2.1");
  lines.push(`# GHz S ${format} R ${even || modern ? ohms[0] : ohms.join(" ")}`);
  if (modern) {
    lines.push(`[Number of Ports] ${ports}`);
    if (ports === 2) lines.push("[Two-Port Data Order] 21_12");
    lines.push(`[Number of Frequencies] ${frequencies.length}`, `[Reference] ${ohms.join(" ")}`, "[Network Data]");
  }

  const layout = lineLayout(ports);
  frequencies.forEach((hertz, point) => {
    const rows = layout.map((cells) =>
      cells.map(([to, from]) => formatPair(parameterAt(network, point, to, from), format, hertz)).join(" "),
    );
    const comment = remark?.(point);
    lines.push(`${shiftDecimal(hertz, -9)} ${rows.join("\n  ")}${comment ? ` ${commentLine(comment)}` : ""}`);
  });
  if (modern) lines.push("[End]");
  return `${lines.join("\n")}\n`;
}

/** The parameters on each line of a point. A two-port runs 11, 21, 12, 22; others run row by row. */
function lineLayout(ports: number): (readonly [number, number])[][] {
  const numbers = Array.from({ length: ports }, (_, i) => i + 1);
  if (ports === 2) return [numbers.flatMap((from) => numbers.map((to) => [to, from] as const))];
  return numbers.flatMap((to) =>
    numbers
      .filter((from) => (from - 1) % PAIRS_PER_LINE === 0)
      .map((from) => numbers.slice(from - 1, from - 1 + PAIRS_PER_LINE).map((each) => [to, each] as const)),
  );
}

function formatPair(value: Complex, format: NumberFormat, hertz: number): string {
  if (!Number.isFinite(value.re + value.im))
    throw new InputError(`there is no finite value to write at ${formatFrequency(hertz)}`);
  const magnitude = format === "DB" ? Math.max(SMALLEST_DB, 20 * Math.log10(abs(value))) : abs(value);
  const [first, second] = format === "RI" ? [value.re, value.im] : [magnitude, arg(value) / DEGREE];
  return `${rounded(first, DIGITS)} ${rounded(second, DIGITS)}`;
}

/** One line of ASCII, so that a user's text can never become data. Other scripts are written as `\u5e8f`. */
function commentLine(text: string): string {
  const spelled = (character: string): string => {
    const plain = SPELLINGS[character] ?? character.normalize("NFKD").replace(/\p{M}/gu, "");
    return /^[ -~]*$/.test(plain) ? plain : character;
  };
  const unaccented = text.replace(/[\s\p{Cc}]/gu, " ").replace(/[^ -~]/gu, spelled);
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `! ${unaccented.replace(/[^ -~]/g, escaped)}`;
}
