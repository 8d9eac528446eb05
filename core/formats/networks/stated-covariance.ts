// The uncertainty that a table states beside a reflection: a covariance matrix, or u( ) of each part.
import { counted, InputError, quoted, type Warn } from "../../errors.ts";
import { abs, polar } from "../../math/complex.ts";
import { type Covariance, majorAxis, propagate, setCovariance } from "../../math/covariance.ts";
import { type Network, parameter } from "../../network/network.ts";
import { type Trace, valueAt } from "../../network/trace.ts";
import { DEGREE, formatFrequency } from "../../units.ts";
import type { CsvColumn } from "../csv/headings.ts";
import type { ComplexPart, PartColumn } from "./parts.ts";

interface CovarianceColumns {
  columns: readonly CsvColumn[];
  /** The columns that are named for this reflection. */
  own: readonly PartColumn[];
  /** A column's values, in the order of the network's points. */
  valuesOf: (column: CsvColumn) => number[];
}

type AtPoint = (point: number) => Covariance;

const COVERAGE_FACTOR = 2;
/** A correlation of ±1 may be rounded past it. */
const ROUNDING = 1.01;

/** The row and the column of a heading such as `CV[2,1]`. */
export function matrixEntry({ heading }: CsvColumn): [row: number, column: number] | undefined {
  const [, row, column] = /^CV\s*[[(]\s*(\d+)\s*,\s*(\d+)\s*[\])]$/i.exec(heading) ?? [];
  return row ? [Number(row), Number(column)] : undefined;
}

/** The packed covariance of one port's reflection. Its covariance with other parameters is ignored. */
export function statedCovariance(
  network: Network,
  port: number,
  table: CovarianceColumns,
  warn: Warn,
): Float64Array | undefined {
  const { frequencies, ports } = network;
  const at =
    fromMatrix(table, 2 * (port - 1) * (ports + 1) + 1) ?? fromParts(table, parameter(network, port, port), warn);
  if (!at) return undefined;
  const packed = new Float64Array(3 * frequencies.length);
  const missing: number[] = [];
  let largest = 0;
  frequencies.forEach((hertz, point) => {
    const { xx, xy, yy } = at(point);
    if (!Number.isFinite(xx + xy + yy)) return void missing.push(point);
    const most = Math.sqrt(xx) * Math.sqrt(yy);
    if (!(Math.abs(xy) <= ROUNDING * most))
      throw new InputError(
        `S${port}${port} has a negative uncertainty, or a correlation beyond ±1, at ${formatFrequency(hertz)}; correct it`,
      );
    setCovariance(packed, point, { xx, xy: Math.max(-most, Math.min(most, xy)), yy });
    largest = Math.max(largest, majorAxis(xx, xy, yy) ** 2);
  });
  if (largest === 0) return undefined;
  for (const point of missing) setCovariance(packed, point, { xx: largest, xy: 0, yy: largest });
  if (missing.length > 0)
    warn(
      `S${port}${port} has no uncertainty at ${counted(missing.length, "point")}; the file's largest uncertainty is used there`,
    );
  return packed;
}

/** The matrix is of the real and imaginary parts of S11, S21 and so on, in turn. Either triangle will do. */
function fromMatrix({ columns, valuesOf }: CovarianceColumns, first: number): AtPoint | undefined {
  const entry = (i: number, j: number): number[] | undefined => {
    const column = columns.find((each) => matrixEntry(each)?.join() === `${first + i},${first + j}`);
    return column && valuesOf(column);
  };
  const [xx, xy, yy] = [entry(0, 0), entry(1, 0) ?? entry(0, 1), entry(1, 1)];
  if (!xx && !yy) return undefined;
  if (!xx || !yy)
    throw new InputError(`the covariance needs both CV[${first},${first}] and CV[${first + 1},${first + 1}]`);
  return (point) => ({ xx: xx[point], xy: xy?.[point] ?? 0, yy: yy[point] });
}

function fromParts({ own, valuesOf }: CovarianceColumns, gamma: Trace, warn: Warn): AtPoint | undefined {
  const stated = (...parts: ComplexPart[]): { part?: ComplexPart; values: number[] } | undefined => {
    const found = own.find(({ part, uncertainty }) => uncertainty && parts.includes(part!));
    if (!found) return undefined;
    const factor = found.uncertainty === "expanded" ? COVERAGE_FACTOR : 1;
    if (factor > 1) warn(`${quoted(found.column.heading)} is taken for an expanded uncertainty, with k = ${factor}`);
    return { part: found.part, values: valuesOf(found.column).map((value) => value / factor) };
  };
  const correlation = stated("correlation")?.values;
  const ellipse = (x: number, y: number, point: number): Covariance => ({
    xx: x * Math.abs(x),
    xy: (correlation?.[point] ?? 0) * x * y,
    yy: y * Math.abs(y),
  });
  const [re, im] = [stated("re"), stated("im")];
  if (re && im) return (point) => ellipse(re.values[point], im.values[point], point);

  const [magnitude, angle] = [stated("db", "linear", "magnitude"), stated("degrees", "radians", "angle")];
  if (!magnitude || !angle) {
    const unused = own.find(({ uncertainty }) => uncertainty);
    if (unused) warn(`${quoted(unused.column.heading)} was ignored, since both parts need an uncertainty`);
    return undefined;
  }
  // An uncertainty that names no unit is in that of its value.
  const values = new Set(own.filter(({ uncertainty }) => !uncertainty).map(({ part }) => part));
  const inDecibels = magnitude.part === "db" || (values.has("db") && !values.has("linear"));
  const inRadians = angle.part === "radians" || (angle.part === "angle" && values.has("radians"));
  return (point) => {
    const value = valueAt(gamma, point);
    const radial = magnitude.values[point] * (inDecibels ? (abs(value) * Math.LN10) / 20 : 1);
    const tangential = abs(value) * angle.values[point] * (inRadians ? 1 : DEGREE);
    const aligned = ellipse(radial, tangential, point);
    // A negative uncertainty is left unrotated, since rotation could hide it from the caller's check.
    return radial < 0 || tangential < 0 ? aligned : propagate(aligned, polar(1, Math.atan2(value.im, value.re)));
  };
}
