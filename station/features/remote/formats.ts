// A PNA's and an ENA's formats, in terms of ours.
import type { FormatName } from "../../../core/traces/display.ts";
import { FORMATS } from "../../../core/traces/formats.ts";
import { shortForm } from "../../../drivers/scpi/data.ts";
import { oneOf } from "../../../drivers/scpi/interpreter.ts";
import type { FlaggedTrace } from "./analyzer.ts";

/** One value for each point. */
type Column = (trace: FlaggedTrace) => (point: number) => number;

const column =
  (name: FormatName, part = 0, convert = (value: number): number => value): Column =>
  (trace) => {
    const quantity = FORMATS[name].quantities(trace, trace.referenceOhms)[part];
    return (point) => convert(quantity.value(point));
  };
/** Y(Γ) = Z(−Γ) / Z₀², in siemens. */
const admittance =
  (part: number): Column =>
  (trace) => {
    const [re, im] = [trace.re, trace.im].map((values) => values.map((value) => -value));
    return column("impedance", part)({ ...trace, re, im, referenceOhms: 1 / trace.referenceOhms });
  };
const [DB, LINEAR, PHASE] = [column("db"), column("linear"), column("phase")];
const PARTS = [column("parts", 0), column("parts", 1)];

interface Format {
  columns: Column[];
  /** An ENA's columns, if they differ from a PNA's. */
  ena?: Column[];
  /** The unit of the first column, as a PNA names it. */
  unit: string;
  /** Whether a marker's search in this format is a search of |Γ|. */
  byMagnitude?: boolean;
}

const TABLE: Record<string, Format> = {
  MLOGarithmic: { columns: [DB], unit: "DB", byMagnitude: true },
  MLINear: { columns: [LINEAR], unit: "UNIT", byMagnitude: true },
  SWR: { columns: [column("vswr")], unit: "UNIT", byMagnitude: true },
  PHASe: { columns: [PHASE], unit: "DEGR" },
  UPHase: { columns: [column("unwrapped")], unit: "DEGR" },
  PPHase: { columns: [column("phase", 0, (degrees) => (degrees + 360) % 360)], unit: "DEGR" },
  REAL: { columns: [PARTS[0]], unit: "UNIT" },
  IMAGinary: { columns: [PARTS[1]], unit: "UNIT" },
  GDELay: { columns: [column("delay", 0, (ns) => ns * 1e-9)], unit: "SEC" },
  POLar: { columns: PARTS, unit: "UNIT", byMagnitude: true },
  SMITh: { columns: PARTS, ena: [column("impedance", 0), column("impedance", 1)], unit: "UNIT", byMagnitude: true },
  SADMittance: { columns: PARTS, ena: [admittance(0), admittance(1)], unit: "UNIT", byMagnitude: true },
  SCOMplex: { columns: PARTS, unit: "UNIT", byMagnitude: true },
  SLINear: { columns: [LINEAR, PHASE], unit: "UNIT", byMagnitude: true },
  PLINear: { columns: [LINEAR, PHASE], unit: "UNIT", byMagnitude: true },
  SLOGarithmic: { columns: [DB, PHASE], unit: "DB", byMagnitude: true },
  PLOGarithmic: { columns: [DB, PHASE], unit: "DB", byMagnitude: true },
};

export const FORMAT = oneOf(...Object.keys(TABLE));

/** The formats, by the SCPI short form of their names. */
export const VNA_FORMATS: Record<string, Format> = Object.fromEntries(
  Object.entries(TABLE).map(([word, format]) => [shortForm(word), format]),
);

/** An ENA sends two values a point in every format, the second being 0 where there is no other. */
export function columnsOf(word: string, dialect: "pna" | "ena" = "pna"): Column[] {
  const { columns, ena = columns } = VNA_FORMATS[word];
  return dialect === "pna" ? columns : [ena[0], ena.at(1) ?? (() => () => 0)];
}
