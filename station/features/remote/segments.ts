// The PNA's segment table, as Keysight's help for SENSe:SEGMent describes it.
import { LIMITS } from "../../../core/limits.ts";
import { gridOfSegments } from "../../../core/network/segments.ts";
import { flagIn, numberIn, splitUnquoted, wordIn } from "../../../drivers/scpi/data.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { FLAG, type Form, whole } from "../../../drivers/scpi/interpreter.ts";
import { sum } from "../../../core/math/statistics.ts";
import type { RemoteAnalyzer } from "./analyzer.ts";
import { PRESET_IF_BANDWIDTH } from "./fixed-settings.ts";
import type { Readout } from "./response.ts";
import { type SegmentRow, SEGMENT_POINTS, segmentsOn, type RequestedSweep } from "./requested-sweep.ts";

const SEGMENT = "SENSe#:SEGMent#";
const POINTS = whole(1, LIMITS.points, SEGMENT_POINTS);
const FORMS = ["SSTOP", "CSPAN"];
const ANY = { min: -1e13, max: 1e13 };

const centreOf = ({ startHz, stopHz }: SegmentRow): number => (startHz + stopHz) / 2;
const spanOf = ({ startHz, stopHz }: SegmentRow): number => stopHz - startHz;
const around = (centre: number, span: number) => ({ startHz: centre - span / 2, stopHz: centre + span / 2 });

export function addSegments(
  analyzer: RemoteAnalyzer,
  sweep: RequestedSweep,
  hertz: Record<"end" | "span", Form<number>>,
  list: Readout["list"],
): void {
  const arbitrary = analyzer.flag(`${SEGMENT}:ARBitrary`, false);
  const table = (): SegmentRow[] => sweep.present.table;
  const indexOf = (suffixes: number[], count = table().length): number => {
    if (suffixes[1] < 1 || suffixes[1] > count) throw scpiError("Header suffix out of range");
    return suffixes[1] - 1;
  };

  /** Once the last segment is deleted or switched off, the sweep is linear. */
  function setTable(rows: SegmentRow[]): Promise<void> {
    if (rows.length > LIMITS.segments)
      throw scpiError("Data out of range", `there are at most ${LIMITS.segments} segments`);
    const isEmptied = rows.length === 0 || (segmentsOn(rows).length === 0 && segmentsOn(table()).length > 0);
    const { type } = sweep.present;
    return sweep.set({
      table: rows,
      type: type === "linear" || type === "cw" ? type : isEmptied ? "linear" : "segments",
    });
  }

  /** Unless the table is arbitrary, a segment that moves pushes the others along. */
  function change(index: number, own: Partial<SegmentRow>): Promise<void> {
    const row = { ...table()[index], ...own };
    if (arbitrary.value || (own.startHz ?? own.stopHz) === undefined) return setTable(table().with(index, row));
    const pushed = (other: SegmentRow, i: number): SegmentRow => {
      const bound = (end: number): number => (i < index ? Math.min(end, row.startHz) : Math.max(end, row.stopHz));
      return i === index ? row : { ...other, startHz: bound(other.startHz), stopHz: bound(other.stopHz) };
    };
    return setTable(table().map(pushed));
  }

  function field<T>(
    header: string,
    form: Form<T>,
    get: (row: SegmentRow) => T,
    set: (value: T, row: SegmentRow) => Partial<SegmentRow>,
  ): void {
    const rowOf = (suffixes: number[]): SegmentRow => table()[indexOf(suffixes)];
    analyzer.property(
      SEGMENT + header,
      form,
      (suffixes) => get(rowOf(suffixes)),
      (value, suffixes) => change(indexOf(suffixes), set(value, rowOf(suffixes))),
    );
  }

  field(
    "[:STATe]",
    FLAG,
    ({ on }) => on,
    (on) => ({ on }),
  );
  field(
    ":SWEep:POINts",
    POINTS,
    ({ points }) => points,
    (points) => ({ points }),
  );
  field(
    ":FREQuency:STARt",
    hertz.end,
    ({ startHz }) => startHz,
    (startHz, { stopHz }) => ({ startHz, stopHz: arbitrary.value ? stopHz : Math.max(startHz, stopHz) }),
  );
  field(
    ":FREQuency:STOP",
    hertz.end,
    ({ stopHz }) => stopHz,
    (stopHz, { startHz }) => ({ stopHz, startHz: arbitrary.value ? startHz : Math.min(startHz, stopHz) }),
  );
  field(":FREQuency:CENTer", hertz.end, centreOf, (centre, row) => around(centre, spanOf(row)));
  field(":FREQuency:SPAN", hertz.span, spanOf, (span, row) => around(centreOf(row), span));
  // Not a PNA's command. 0 means the sweep's number of averages.
  field(
    ":AVERage:COUNt",
    whole(0, LIMITS.averages, 0),
    ({ averages = 0 }) => averages,
    (count) => ({ averages: count || undefined }),
  );

  analyzer.plain(`${SEGMENT}:ADD`, (suffixes) => {
    const index = indexOf(suffixes, table().length + 1);
    const startHz = table()[index - 1]?.stopHz ?? Math.min(sweep.preset.startHz, table()[0]?.startHz ?? Infinity);
    const stopHz = table().length === 0 ? sweep.preset.stopHz : startHz;
    return setTable(table().toSpliced(index, 0, { startHz, stopHz, points: SEGMENT_POINTS, on: false }));
  });
  analyzer.plain(`${SEGMENT}:DELete`, (suffixes) => setTable(table().toSpliced(indexOf(suffixes), 1)));
  analyzer.on(`${SEGMENT}:DELete:ALL`, () => setTable([]));
  analyzer.on(`${SEGMENT}:COUNt?`, () => String(table().length));
  analyzer.on(`${SEGMENT}:SWEep:POINts:TOTal?`, (which) => {
    if (wordIn(which, ["ACTive", "ALL"]) === "ALL") return String(sum(table().map(({ points }) => points)));
    const segments = segmentsOn(table());
    return String(segments.length > 0 ? gridOfSegments(segments).points : 0);
  });

  analyzer.on(`${SEGMENT}:LIST`, (argument) => setTable(rowsIn(argument)));
  analyzer.on(`${SEGMENT}:LIST?`, (form) => {
    const isCentred = wordIn(form || FORMS[0], FORMS) === "CSPAN";
    const ends = (row: SegmentRow): number[] => (isCentred ? [centreOf(row), spanOf(row)] : [row.startHz, row.stopHz]);
    return list(
      table().flatMap((row) => [
        Number(row.on),
        row.points,
        ...ends(row),
        PRESET_IF_BANDWIDTH,
        0,
        analyzer.settings.sweep.powerDbm,
      ]),
    );
  });

  analyzer.word(`${SEGMENT}:X:SPACing`, ["LINear"]);
}

/**
 * Parses the argument of LIST. Each segment has a state, its points and two frequencies, and optionally an IF
 * bandwidth, a dwell time and a power. The bandwidth and the power are ignored, as on a PNA while their per-segment
 * control is off.
 */
function rowsIn(argument: string): SegmentRow[] {
  const [form, count = "", ...values] = splitUnquoted(argument, ",");
  const [isCentred, length] = [wordIn(form, FORMS) === "CSPAN", whole(1, LIMITS.segments).parse(count)];
  const each = values.length / length;
  if (![4, 5, 6, 7].includes(each)) throw scpiError("Missing parameter", "a segment has four to seven numbers");
  return Array.from({ length }, (_, i) => {
    const [on, points, ...rest] = values.slice(each * i, each * (i + 1));
    const [first, second, , dwell = 0] = rest.map((value) => numberIn(value, ANY));
    if (dwell !== 0) throw scpiError("Settings conflict", "a segment has no dwell time");
    const ends = isCentred ? around(first, second) : { startHz: first, stopHz: second };
    return { ...ends, points: POINTS.parse(points), on: flagIn(on) };
  });
}
