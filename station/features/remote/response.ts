// CALCulate's data, and Standwave's own queries on how far they can be trusted.
import { counted } from "../../../core/errors.ts";
import { QUALITIES, Quality } from "../../../core/estimation/index.ts";
import { numberList, quote, splitUnquoted, textIn, wordIn } from "../../../drivers/scpi/data.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { sweepFrequencies } from "../../project/schema/settings.ts";
import type { RemoteAnalyzer, FlaggedTrace } from "./analyzer.ts";
import { columnsOf, FORMAT, VNA_FORMATS } from "./formats.ts";
import { CALCULATE, type ChannelMeasurements } from "./measurements.ts";

/** An ENA's blocks give their length in this many digits, and some of its clients count on that. */
const ENA_DIGITS = 6;
/** The measurements that one status register has room for. */
const STATUS_BITS = 14;
/** For each form of SnP data, the trace format that gives the same two values. */
const SNP_FORMATS: Record<string, string> = { RI: "POL", MA: "PLIN", DB: "PLOG" };
/** The form of SnP data that AUTO chooses for a measurement's format. Any other format gives RI. */
const SNP_AUTO: Record<string, string> = { MLOG: "DB", MLIN: "MA" };

export interface Readout {
  measurements: ChannelMeasurements;
  /** Numbers as a reply, in the text or binary form that FORMat has set. */
  list(values: number[]): string | Buffer;
  /** The values at these points, point by point. Those of a flagged point are NaN, and an error is queued. */
  values(trace: FlaggedTrace, points: readonly number[], columns: ReturnType<typeof columnsOf>): number[];
}

export function addResponse(analyzer: RemoteAnalyzer, measurements: ChannelMeasurements): Readout {
  const dataFormat = analyzer.dataFormat();
  const masked = analyzer.flag("CALCulate#:FLAGs:MASK", true);
  const list = (values: readonly number[], digits?: number): string | Buffer =>
    numberList(values, { ...dataFormat(), digits });

  const values: Readout["values"] = (trace, points, columns) => {
    const flagged = (point: number): boolean => trace.quality[point] !== Quality.good;
    const doubted = points.filter(flagged);
    if (doubted.length > 0) {
      const names = [...new Set(doubted.map((point) => QUALITIES[trace.quality[point]].name))];
      analyzer.status.report(
        scpiError("Data questionable", `${counted(doubted.length, "point")} flagged ${names.join(", ")}`),
      );
    }
    const blanked = masked.value ? { ...trace, re: trace.re.map((re, point) => (flagged(point) ? NaN : re)) } : trace;
    const quantities = columns.map((column) => column(blanked));
    return points.flatMap((point) => quantities.map((at) => (Number.isNaN(blanked.re[point]) ? NaN : at(point))));
  };
  const everyValue = (trace: FlaggedTrace, columns: ReturnType<typeof columnsOf>): number[] =>
    values(trace, [...trace.re.keys()], columns);

  analyzer.property(
    `${CALCULATE}:FORMat`,
    FORMAT,
    (suffixes) => measurements.at(suffixes).format,
    (word, suffixes) => (measurements.at(suffixes).format = word),
  );
  analyzer.plain(`${CALCULATE}:X:AXIS:UNIT?`, (suffixes) => measurements.at(suffixes) && "FREQ");
  analyzer.plain(`${CALCULATE}:Y:AXIS:UNIT?`, (suffixes) => VNA_FORMATS[measurements.at(suffixes).format].unit);

  async function data(kind: string, suffixes: number[], dialect: "pna" | "ena"): Promise<string | Buffer> {
    const { format } = measurements.at(suffixes);
    const columns = kind === "SDATA" ? columnsOf("POL") : columnsOf(format, dialect);
    return list(everyValue(await analyzer.swept(), columns), dialect === "ena" ? ENA_DIGITS : undefined);
  }
  analyzer.on(`${CALCULATE}:DATA?`, (kind, suffixes) => data(wordIn(kind, ["SDATA", "FDATA"]), suffixes, "pna"));
  // A PNA has these two queries only under MEASure, so without that node the client expects an ENA's reply.
  for (const node of ["SDATa", "FDATa"])
    analyzer.plain(`${CALCULATE}:DATA:${node}?`, (suffixes) =>
      data(node.toUpperCase(), suffixes, Number.isNaN(suffixes[1]) ? "ena" : "pna"),
    );

  const snpForm = analyzer.word("MMEMory:STORe:TRACe:FORMat:SNP", ["AUTO", "RI", "MA", "DB"]);
  /** In columns: the frequencies, then the first value of each point, then the second. */
  async function snp(ports: string, suffixes: number[]): Promise<string | Buffer> {
    const { format } = measurements.at(suffixes);
    if (!/^\s*\+?1\s*$/.test(ports)) throw scpiError("Illegal parameter value", "a one-port analyzer has only port 1");
    const form = snpForm.value === "AUTO" ? (SNP_AUTO[format] ?? "RI") : snpForm.value;
    const trace = await analyzer.swept();
    const pairs = everyValue(trace, columnsOf(SNP_FORMATS[form]));
    return list([...trace.frequencies, ...[0, 1].flatMap((part) => pairs.filter((_, i) => i % 2 === part))]);
  }
  analyzer.on(`${CALCULATE}:DATA:SNP?`, (count, suffixes) => snp(count || "1", suffixes));
  analyzer.on(`${CALCULATE}:DATA:SNP:PORTs?`, (argument, suffixes) => {
    const ports = splitUnquoted(argument, ",").filter((each) => !/^FAST$/i.test(each));
    return snp(textIn(ports.join()), suffixes);
  });

  function frequencies(digits?: number): string | Buffer {
    if (analyzer.conflict) throw scpiError("Settings conflict", analyzer.conflict);
    return list([...sweepFrequencies(analyzer.settings.sweep)], digits);
  }
  for (const header of ["SENSe#:X[:VALues]?", `${CALCULATE}:X[:VALues]?`]) analyzer.on(header, () => frequencies());
  analyzer.on("SENSe#:FREQuency:DATA?", () => frequencies(ENA_DIGITS));
  // Bit n is set once measurement n's average is complete. Clients compare the reply as text, so it has a PNA's plus
  // sign.
  analyzer.on("STATus:OPERation:AVERaging#:CONDition?", () => {
    const whole = analyzer.isAveraged() ? measurements.all.filter(({ number }) => number <= STATUS_BITS) : [];
    return `+${whole.reduce((bits, { number }) => bits | (1 << number), 0)}`;
  });
  addQualityQueries(analyzer, list);
  return { measurements, list, values };
}

function addQualityQueries(analyzer: RemoteAnalyzer, list: (values: readonly number[]) => string | Buffer): void {
  const { state } = analyzer.controls;
  analyzer.on("CALCulate#:FLAGs?", async () =>
    Array.from((await analyzer.swept()).quality, (code) => QUALITIES[code].name).join(","),
  );
  // Each point's standard uncertainties of the real and imaginary parts, and their correlation.
  analyzer.on("CALCulate#:UNCertainty?", async () => {
    const { re, covariance } = await analyzer.swept();
    return list(
      [...re.keys()].flatMap((point) => {
        const [xx, xy, yy] = covariance!.subarray(3 * point);
        return [Math.sqrt(xx), Math.sqrt(yy), xy / Math.sqrt(xx * yy)];
      }),
    );
  });
  analyzer.on("SYSTem:HEALth?", async () => {
    const { level, message } = (await analyzer.sweep()).sweep.health;
    return `${{ pass: "PASS", warning: "WARN", fail: "FAIL" }[level]},${quote(message)}`;
  });
  analyzer.on("SYSTem:WARNings?", async () => {
    const { warnings } = await analyzer.sweep();
    return [...state.measure.calibration.warnings, ...warnings, ...analyzer.ignored].map(quote).join(",") || '""';
  });
  analyzer.on("SYSTem:SIMulated?", () => (state.bench.simulated ? "1" : "0"));
  analyzer.on("SYSTem:RF?", () => state.bench.rf.toUpperCase());
}
