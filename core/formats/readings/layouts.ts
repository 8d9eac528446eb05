// The three layouts of a readings table: wide, long and transposed. Each becomes a grid of frequencies by states.
import { counted, lineError, quoted, type Warn } from "../../errors.ts";
import { checkSweepSize, LIMITS } from "../../limits.ts";
import { cellReader } from "../csv/cells.ts";
import {
  frequencyColumns,
  frequencyReader,
  isInHertz,
  namedColumn,
  onlyColumn,
  readingUnitOf,
  sortedByFrequency,
} from "../csv/columns.ts";
import { type CsvColumn, columnsOf, parseReadingUnit, type ScaledUnit, splitUnit } from "../csv/headings.ts";
import type { CsvSheet } from "../csv/read.ts";
import { isNumeric, type CsvRow } from "../csv/split.ts";
import { dropSentinels } from "../csv/sentinels.ts";
import type { FileOptions, Layout } from "../options.ts";
import { isCount, orderStates } from "../state-order.ts";
import { inStateOrder, isBookkeeping, stateColumns } from "./states.ts";

export interface Grid {
  /** In Hz, never falling. */
  frequencies: Float64Array;
  /** Each state's name in the file, and the unit that it is written in. */
  states: (ScaledUnit & { name: string; written: string })[];
  /** As written, by `[point][state]`. */
  values: Float64Array;
  /** The line that a reading came from, for messages. */
  lineOf(point: number, state: number): number;
}

const STATE =
  /^(shifter|states?|st|pos(ition)?|step|setting|code|dac|phase( state| setting)?|(\w+ )?(v ?)?(bias|ctrl|control|tun(e|ing))( \w+)?|v ?b|v ?c|v ?t|shifter \w+|state \D+)$/;
const READING =
  /\b(reading|power|det(ector)?|level|signal|amplitude|output|value|meas(ured)?|peak|marker|dmm|v ?det|v ?out)\b/;

/**
 * In the long layout, the columns that could hold the state and the reading. A bias is in volts too, so names are tried
 * before units.
 */
function longRoles(columns: readonly CsvColumn[], options: FileOptions): { state: CsvColumn[]; reading: CsvColumn[] } {
  if (columns.length > LIMITS.states) return { state: [], reading: [] };
  const frequencies = frequencyColumns(columns, options);
  const others = columns.filter(
    (column) =>
      !frequencies.includes(column) && !isInHertz(column) && !isBookkeeping(column) && !/^att/.test(column.label),
  );
  const chosen = (name: string | undefined) =>
    name === undefined ? undefined : [namedColumn(columns, name) ?? []].flat();
  const named =
    chosen(options.readingColumn) ?? others.filter(({ label }) => READING.test(label) && !STATE.test(label));
  const inVolts = others.filter((column) => !named.includes(column) && /^(v|volt(s|age)?)$/.test(column.label));
  const labelled = others.filter((column) => STATE.test(column.label) && !named.includes(column));
  const state = chosen(options.stateColumn) ?? (labelled.length > 0 || named.length === 0 ? labelled : inVolts);
  const unnamed = others.filter(
    (column) => !state.includes(column) && (parseReadingUnit(column.unit ?? "") || inVolts.includes(column)),
  );
  return { state, reading: named.length > 0 ? named : unnamed };
}

function isTransposed(
  [corner, ...others]: readonly CsvColumn[],
  below: readonly string[],
  options: FileOptions,
): boolean {
  const inHertz = others.every(({ setting }) => /hz$/i.test(setting ?? ""));
  const strays = others.filter(({ heading }) => !isNumeric(heading) || splitUnit(heading)).length;
  // Tolerate one malformed frequency among many, so that the reader can name it in its error.
  if (!inHertz && strays > (others.length > 3 && /^state ?\d/i.test(below[0] ?? "") ? 1 : 0)) return false;
  if (below.length < 2 || below.length > others.length + 1 || !below.slice(1).some(isNumeric)) return false;
  const [side] = columnsOf([below[0]]);
  const sideIsState =
    (!isNumeric(below[0]) || side.setting !== undefined) && /\d/.test(below[0]) && !/hz$/i.test(side.setting ?? "");
  const namesFrequency = frequencyColumns([corner]).length > 0;
  if (options.layout === "transposed") return sideIsState || isNumeric(below[0]);
  const cornerIsState = STATE.test(corner.label) || /^(state|bias)\b/.test(corner.label);
  return inHertz
    ? sideIsState || cornerIsState || corner.heading === ""
    : cornerIsState
      ? others.length > 2
      : sideIsState && (namesFrequency || corner.heading === "");
}

/** Undefined if `columns` are not the heading of a readings table. */
export function layoutOf(
  columns: readonly CsvColumn[],
  below: readonly string[],
  options: FileOptions,
): Layout | undefined {
  const fits: Record<Layout, () => boolean> = {
    transposed: () => isTransposed(columns, below, options),
    long: () =>
      frequencyColumns(columns, options).length > 0 &&
      Object.values(longRoles(columns, options)).every(({ length }) => length > 0),
    wide: () =>
      frequencyColumns(columns, options).length > 0 &&
      stateColumns(columns, options).length >=
        (options.statesByPosition && !columns.some(({ label }) => /^state ?\d/.test(label)) ? 3 : 1),
  };
  const isChosenLong = options.stateColumn !== undefined || options.readingColumn !== undefined;
  const tried: Layout[] = options.layout
    ? [options.layout]
    : isChosenLong
      ? ["long"]
      : options.statesByPosition
        ? ["transposed", "long", "wide"]
        : ["transposed", "wide", "long"];
  return tried.find((layout) => fits[layout]());
}

function stateOf(column: CsvColumn, name: string, line: number, options: FileOptions): Grid["states"][number] {
  return { ...readingUnitOf(column, line, options), name, written: column.unit || options.readingUnit! };
}

function warnOfUnused(sheet: CsvSheet, used: readonly CsvColumn[], warn: Warn): void {
  for (const column of sheet.columns) {
    if (used.includes(column) || !column.heading || !sheet.rows.some(({ cells }) => cells[column.index])) continue;
    warn(`the column ${quoted(column.heading)} is not a state and was ignored`);
  }
}

function wide(sheet: CsvSheet, options: FileOptions, warn: Warn): Grid {
  const frequency = frequencyColumns(sheet.columns, options);
  const found = stateColumns(sheet.columns, options);
  if (found.length === 0 || frequency.length === 0)
    throw lineError(
      sheet.line,
      "it is not clear how this table is laid out; correct its first column, or pass --layout",
    );
  checkSweepSize(sheet.rows.length, found.length);
  const columns = inStateOrder(found, sheet.line, options, warn);
  warnOfUnused(sheet, [frequency[0], ...columns], warn);
  const states = columns.map((column) => stateOf(column, column.heading, sheet.line, options));
  const cell = cellReader(sheet, [...frequency, ...columns]);
  const hertzOf = frequencyReader(sheet, cell, options);
  if (
    !options.layout &&
    columns.every(({ heading }) => isNumeric(heading) && !splitUnit(heading)) &&
    columns.some(({ heading }) => !/^\d{1,3}$/.test(heading)) &&
    isCount(sheet.rows.map((row) => cell(row, frequency[0].index)))
  )
    throw lineError(
      sheet.line,
      "the frequencies could run down the side or along the top; pass --layout wide or --layout transposed",
    );
  const { rows, frequencies } = sortedByFrequency(sheet.rows, hertzOf);
  const repeat = rows.find((_, i) => frequencies[i] === frequencies[i - 1]);
  if (repeat) warn(`line ${repeat.line}: the frequency is repeated; both rows were kept`);

  const values = new Float64Array(rows.length * columns.length);
  rows.forEach((row, point) =>
    columns.forEach(({ index }, state) => (values[point * columns.length + state] = cell(row, index))),
  );
  return { frequencies, states, values, lineOf: (point) => rows[point].line };
}

/** Transposes the table, and reads it in the wide layout. */
function transposed(sheet: CsvSheet, options: FileOptions, warn: Warn): Grid {
  const [corner, ...tops] = sheet.columns;
  checkSweepSize(tops.length, sheet.rows.length);
  const long = sheet.rows.find(({ cells }) => cells.length > sheet.columns.length);
  if (long) throw lineError(long.line, `there are more readings than the ${tops.length} frequencies above them`);
  const hertz = tops.map(({ heading, setting }) => setting ?? heading);
  const inCorner = /\b[kmg]?hz\b/i.exec(corner.heading)?.[0];
  const bias = corner.unit && /^m?v$/i.test(corner.unit) && STATE.test(corner.label) ? corner.unit : undefined;
  const shared = tops[0].unit ?? (!bias && parseReadingUnit(corner.unit ?? "") ? corner.unit : undefined);
  const sides = sheet.rows.map(({ cells: [name] }) => (bias && !splitUnit(name) ? `${name} ${bias}` : name));
  const columns = columnsOf(["Frequency", ...sides]).map((column, i) => ({
    ...column,
    unit: i === 0 ? (splitUnit(hertz[0])?.unit ?? inCorner) : (column.unit ?? shared),
  }));
  const rows = tops.map(({ index }, i) => ({
    line: sheet.line,
    cells: [hertz[i], ...sheet.rows.map(({ cells }) => cells[index] ?? "")],
  }));
  const grid = wide({ ...sheet, columns, rows }, { ...options, layout: "wide", frequencyColumn: "1" }, warn);
  return { ...grid, lineOf: (_, state) => sheet.rows[sides.indexOf(grid.states[state].name)].line };
}

function long(sheet: CsvSheet, options: FileOptions, warn: Warn): Grid {
  const { rows, line } = sheet;
  const roles = longRoles(sheet.columns, options);
  const changes = ({ index }: CsvColumn): boolean => rows.some(({ cells }) => cells[index] !== rows[0].cells[index]);
  const likeliest = (columns: CsvColumn[]): CsvColumn[] => (columns.some(changes) ? columns.filter(changes) : columns);
  // If both the state's number and its bias are logged, use the number.
  const [state] = likeliest(roles.state).sort(
    (a, b) => Number(/^state/.test(b.label)) - Number(/^state/.test(a.label)),
  );
  const reading = onlyColumn(likeliest(roles.reading), line, "--reading-column");
  const frequency = frequencyColumns(sheet.columns, options);
  warnOfUnused(sheet, [frequency[0], state, reading], warn);
  const isNumber = rows.every(({ cells }) => /^[-−+]?[\d.,]+(e[-+]?\d+)?$/i.test(cells[state.index] ?? ""));
  const cell = cellReader(sheet, [...frequency, reading, ...(isNumber ? [state] : [])]);
  const hertzOf = frequencyReader(sheet, cell, options);
  const nameOf = (row: CsvRow): string => {
    if (!row.cells[state.index])
      throw lineError(row.line, `${quoted(state.heading)} is empty; correct it or delete the row`);
    return isNumber ? String(cell(row, state.index)) : row.cells[state.index];
  };

  const [hertzes, names] = [rows.map(hertzOf), rows.map(nameOf)];
  const frequencies = Float64Array.from(new Set(hertzes)).sort();
  const seen = [...new Set(names)];
  if (seen.length * frequencies.length > 2 * rows.length + 3)
    throw lineError(
      line,
      `${quoted(state.heading)} and ${quoted(frequency[0].heading)} do not repeat from row to row; log the values that were set, or name their columns with --state-column and --frequency-column`,
    );
  checkSweepSize(frequencies.length, seen.length);
  const byValue = [...seen.keys()].sort((a, b) => Number(seen[a]) - Number(seen[b]));
  const { order, doubt } = options.statesByPosition
    ? { order: [...seen.keys()] }
    : isNumber
      ? { order: byValue }
      : orderStates(seen);
  if (doubt)
    throw lineError(line, `${doubt}; correct it, or pass --states-by-position to take the states as they come`);
  if (order.some((at, i) => at !== i))
    warn(
      `the states were put in the order of their values, ${order.map((at) => seen[at]).join(", ")}; --states-by-position keeps them as they come`,
    );

  const states = order.map((at) => stateOf(reading, `${state.heading} ${seen[at]}`, line, options));
  const written = Float64Array.from(rows, (row) => cell(row, reading.index));
  dropSentinels(written, states[0].unit);
  const [pointOf, placeOf] = [
    new Map([...frequencies].map((hertz, i) => [hertz, i])),
    new Map(order.map((at, i) => [seen[at], i])),
  ];
  const size = frequencies.length * states.length;
  const [sums, counts, lines] = [new Float64Array(size), new Uint32Array(size), new Uint32Array(size).fill(line)];
  rows.forEach((row, i) => {
    const at = pointOf.get(hertzes[i])! * states.length + placeOf.get(names[i])!;
    lines[at] = row.line;
    if (Number.isNaN(written[i])) return;
    sums[at] += written[i];
    counts[at]++;
  });
  const repeated = counts.filter((count) => count > 1).length;
  if (repeated > 0) warn(`${counted(repeated, "reading")} taken more than once, and averaged`);
  return {
    frequencies,
    states,
    values: sums.map((sum, at) => sum / counts[at]),
    lineOf: (point, state) => lines[point * states.length + state],
  };
}

export const READERS: Record<Layout, (sheet: CsvSheet, options: FileOptions, warn: Warn) => Grid> = {
  wide,
  long,
  transposed,
};
