// S-parameters as a table. Makers name their columns in their own ways: `S11(DB)`, `re:Trc1_S11`, `dB(S(1,1)) []`,
// `S11_Imaginary`, or `LOGMAG1` with the parameters' names above the heading.
import type { InputError } from "../../errors.ts";
import { lineError, quoted, type Warn } from "../../errors.ts";
import { DEGREE } from "../../units.ts";
import { cellReader } from "../csv/cells.ts";
import { frequencyColumns, frequencyReader, onlyColumn } from "../csv/columns.ts";
import type { Column } from "../csv/headings.ts";
import { readSheet, type Sheet, type TableKind } from "../csv/sheet.ts";
import { isOverload } from "../csv/stand-ins.ts";
import { qualityNamed } from "../flags.ts";
import type { FileOptions, NumberFormat } from "../options.ts";
import { type FileNetwork, fromPair, networkFrom, portsOf } from "./parameters.ts";

/** `size` and `angle` do not say their units, and `unnamed` says nothing at all. */
type Part = "re" | "im" | "db" | "linear" | "size" | "degrees" | "radians" | "angle" | "unnamed";

const PARTS: [Part, RegExp][] = [
  ["re", /\b(re|real)\b/],
  ["im", /\b(im|imag|imaginary)\b/],
  ["radians", /\brad(ians?)?\b/],
  ["degrees", /\bdeg(rees?)?\b|°/],
  ["db", /\b(db|logmag|log mag(nitude)?)\b/],
  ["linear", /\b(lin|linear|linmag|mag|abs)\b/],
  ["angle", /\b(phase|phas|c?ang|angle|arg)\b/],
  ["size", /\b(magnitude|amplitude)\b/],
  ["unnamed", /^formatted data$/],
];
/** Other quantities that are saved beside them. */
const DERIVED = /\b(u|v?swr|delay|z|y|impedance|resistance|reactance|loss|uncertainty|error|bias|state)\b/;
const PARAMETER = /(?<![a-z\d])St?(?:[1-9][1-9](?!\d)|\s*[[(]([^(),]+),([^(),]+)[\])])/i;
/** No network analyzer stops below this many hertz, and none reaches this many of any other unit. */
const ONLY_HERTZ = 1e6;

interface PartColumn {
  column: Column;
  part: Part | undefined;
  /** `S21`; or the number of the trace, where the heading gives no more; or empty. */
  name: string;
}

function partColumns(columns: readonly Column[]): PartColumn[] {
  const ports: string[] = [];
  const numberOf = (port: string): number =>
    Number(/^\D*(\d+)(?::1)?$/.exec(port.trim())?.[1] ?? (ports.indexOf(port.trim()) + 1 || ports.push(port.trim())));
  const frequencies = frequencyColumns(columns);
  return columns.flatMap((column) => {
    const [whole = "", to, from] = PARAMETER.exec(column.heading) ?? [];
    const rest = `${column.heading.replace(whole, " ")} ${column.unit ?? ""}`.toLowerCase();
    const words = rest.replace(/[^a-z°]+/g, " ").trim();
    const part = PARTS.find(([, pattern]) => pattern.test(words))?.[0];
    const bare =
      /^(s |gamma |γ )?(re|real|im|imag|imaginary|(log|lin)? ?mag(nitude)?|db|phase|angle|formatted data)( (part|db|deg|rad|linear|°))*$/.test(
        words,
      );
    if (frequencies.includes(column) || DERIVED.test(words) || !(whole || bare)) return [];
    const name = to
      ? `S[${numberOf(to)},${numberOf(from)}]`
      : whole.replace(/^st?/i, "S") || (/\d+/.exec(column.heading)?.[0] ?? "");
    return { column, part, name };
  });
}

/** States named S1 to S12 have an S11 among them too, and states named by their phase have no size. */
export function holdsParameters(columns: readonly Column[]): boolean {
  const found = partColumns(columns);
  const counts = columns.some(({ label }) => /^s ?\d$/.test(label));
  return (
    !counts &&
    found.some(({ name, part }) => name.startsWith("S") || (part && !["angle", "degrees", "radians"].includes(part)))
  );
}

const isAgainstTime = (columns: readonly Column[]): boolean => /^(time|distance)/.test(columns[0].label);

export const traceTable = (options: FileOptions): TableKind => ({
  isHeading: (columns, below) =>
    holdsParameters(columns) &&
    below.length > 1 &&
    (frequencyColumns(columns, options).length > 0 || isAgainstTime(columns)),
  example: "Frequency (GHz),S11 (dB),S11 (deg)",
});

export function readTraceTable(text: string, warn: Warn, options: FileOptions): FileNetwork {
  const sheet = readSheet(text, traceTable(options), warn);
  const { columns, line } = sheet;
  const frequency = frequencyColumns(columns, options);
  if (frequency.length === 0) throw lineError(line, `this sweep is against ${columns[0].label}, and not frequency`);
  const found = partColumns(columns);
  const cell = cellReader(sheet, [...frequency, ...found.map(({ column }) => column)]);
  const highest = sheet.rows.reduce((most, row) => Math.max(most, cell(row, frequency[0].index) || 0), 0);
  const hertzOf = frequencyReader(sheet, cell, {
    ...options,
    frequencyUnit: options.frequencyUnit ?? (highest >= ONLY_HERTZ ? "Hz" : undefined),
  });
  const rows = sheet.rows.map((row) => ({ row, hertz: hertzOf(row) })).sort((a, b) => a.hertz - b.hertz);
  const valuesOf = ({ index }: Column): number[] => rows.map(({ row }) => cell(row, index));

  const traces = [...new Set(found.map(({ name }) => name))];
  const pairs = traces.map((name) =>
    pairOf(
      found.filter((each) => each.name === name),
      valuesOf,
      line,
      options,
    ),
  );
  if (!pairs.some(Boolean))
    throw lineError(
      line,
      "this holds no S-parameter with its phase; save it as real and imaginary, or as dB and degrees",
    );
  const parameters = traces.flatMap((name, i) => {
    const pair = pairs[i];
    if (!pair) warn(`${name.startsWith("S") ? name : `trace ${name}`} has no phase, and was passed over`);
    const value = (point: number) =>
      fromPair(
        pair!.format,
        ...(pair!.values.map((values) => (isOverload(values[point]) ? NaN : values[point])) as [number, number]),
      );
    return pair ? { ...portsOf(parameterName(name, traces.length, sheet))!, value } : [];
  });
  if (rows.some(({ hertz }, i) => hertz === rows[i - 1]?.hertz)) warn("a frequency is repeated; both points were kept");
  const flags = columns.find(({ label }) => label === "quality");
  const quality = flags && Uint8Array.from(rows, ({ row }) => qualityNamed(row.cells[flags.index] || "good", row.line));
  return {
    ...networkFrom(
      rows.map(({ hertz }) => hertz),
      parameters,
    ),
    quality,
  };
}

function parameterName(name: string, traces: number, { preamble, line }: Sheet): string {
  if (name.startsWith("S")) return name;
  const listed = preamble
    .find((each) => /^\W*parameters?\b/i.test(each))
    ?.toUpperCase()
    .match(/\bS[1-9][1-9]\b/g);
  const own = listed?.[Number(name || 1) - 1] ?? (traces === 1 ? "S11" : undefined);
  if (!own) throw lineError(line, "the traces are not named; head each column like S11 (dB)");
  return own;
}

/** The two columns that give one parameter. Undefined where it has only a size. */
function pairOf(
  own: PartColumn[],
  valuesOf: (column: Column) => number[],
  line: number,
  { traceFormat }: FileOptions,
): { format: NumberFormat; values: number[][] } | undefined {
  const column = (part: Part | undefined): Column | undefined => {
    const same = own
      .filter((each) => each.part === part && !/unwrap|cang/i.test(each.column.heading))
      .map((each) => each.column);
    return onlyColumn(
      same.length > 0 ? same : own.filter((each) => each.part === part).map((each) => each.column),
      line,
    );
  };
  const unclear = (what: string): InputError =>
    lineError(line, `${what}; say what the columns hold with --trace-format RI, MA or DB`);
  const unnamed = own.filter(({ part }) => part === undefined || part === "unnamed").map((each) => each.column);
  const [re, im] = [column("re"), column("im")];
  if (re && im) return { format: "RI", values: [re, im].map(valuesOf) };
  if (unnamed.length === 2 && own.length === 2) {
    if (!traceFormat) throw unclear(`${quoted(unnamed[0].heading)} names no format`);
    return { format: traceFormat, values: unnamed.map(valuesOf) };
  }

  const size = column("db") ?? column("linear") ?? column("size") ?? unnamed.at(0);
  const angle = column("degrees") ?? column("radians") ?? column("angle");
  if (!size || !angle) return undefined;
  const [sizes, angles] = [size, angle].map(valuesOf);
  const stated = column("db") ? "DB" : column("linear") ? "MA" : undefined;
  const format = sizes.some((value) => value < 0) ? "DB" : (stated ?? (traceFormat === "RI" ? undefined : traceFormat));
  if (!format) throw unclear(`${quoted(size.heading)} could be in dB or not`);
  if (
    angle === column("angle") &&
    !traceFormat &&
    angles.every((value) => Math.abs(value) <= 3.1416) &&
    angles.some(Boolean)
  )
    throw unclear(`${quoted(angle.heading)} could be in radians, which its heading must then say`);
  return { format, values: [sizes, angle === column("radians") ? angles.map((radians) => radians / DEGREE) : angles] };
}
