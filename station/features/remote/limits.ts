// The PNA's table of limit segments, kept in step with the project's limits.
import { hasLimits, MOST } from "../../../core/traces/display.ts";
import { levelsOf, type LimitLine, SIDES, withLevels } from "../../../core/traces/limit-line.ts";
import { type Judgement, VERDICT_WORDS } from "../../../core/traces/verdict.ts";
import { numberIn, quote, scientific, splitUnquoted } from "../../../drivers/scpi/data.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { FLAG, numeric, oneOf } from "../../../drivers/scpi/interpreter.ts";
import { verdictOn } from "../../measuring/computations.ts";
import type { RemoteAnalyzer } from "./analyzer.ts";
import { CALCULATE, type ChannelMeasurement, type ChannelMeasurements } from "./measurements.ts";

const LIMIT = `${CALCULATE}:LIMit`;
const TYPES = ["OFF", "LMAX", "LMIN"];
const ANY = { min: -1e13, max: 1e13 };
const FIELDS = ["STIMulus:STARt", "STIMulus:STOP", "AMPLitude:STARt", "AMPLitude:STOP"];

/** A limit segment as a PNA lists it: an index into TYPES, the start and stop in Hz, and the levels at those ends. */
type Segment = number[];

export function addLimits(analyzer: RemoteAnalyzer, measurements: ChannelMeasurements): void {
  const testing = analyzer.flag(`${LIMIT}[:STATe]`, true);
  analyzer.flag(`${LIMIT}:DISPlay[:STATe]`, true);
  analyzer.flag(`${LIMIT}:SOUNd[:STATe]`, false);
  const limits = (): LimitLine[] => analyzer.settings.display.limits;
  /**
   * A script fills in a segment field by field, so the table may hold unfinished segments that are not yet limits. `of`
   * is the project's limits as JSON, which shows whether the window has changed them since.
   */
  let table: { segments: Segment[]; of: string; unfinished: boolean; owner?: ChannelMeasurement } | undefined;

  /** The project has one table, so it is refused to any measurement but the one that filled it. */
  function present(suffixes: number[]): NonNullable<typeof table> {
    const [measurement, of] = [measurements.at(suffixes), JSON.stringify(limits())];
    if (table?.of === of) {
      const { owner = measurement } = table;
      if (owner === measurement || !measurements.all.includes(owner)) return table;
      throw scpiError("Settings conflict", `there is one limit table, and ${owner.name} has it`);
    }
    const { startHz, stopHz } = analyzer.settings.sweep;
    const segments = limits().flatMap((line) =>
      SIDES.flatMap((side) => {
        const [first, last = first] = levelsOf({ ...line, inVswr: measurement.format === "SWR" }, side);
        return first === undefined
          ? []
          : [[side === "max" ? 1 : 2, line.startHz ?? startHz, line.stopHz ?? stopHz, first, last]];
      }),
    );
    return { segments, of, unfinished: false };
  }

  async function set(segments: Segment[], suffixes: number[]): Promise<void> {
    present(suffixes);
    const measurement = measurements.at(suffixes);
    const { format } = measurement;
    const inUse = segments.filter(([type]) => type > 0);
    if (inUse.length > 0 && format !== "MLOG" && format !== "SWR")
      throw scpiError("Settings conflict", "limits are in the MLOG or SWR format");
    const inVswr = format === "SWR" || undefined;
    const whole = inUse.filter(
      ([, start, stop, ...levels]) =>
        start > 0 &&
        (stop > start || (stop === start && levels[0] === levels[1])) &&
        (!inVswr || Math.min(...levels) > 1),
    );
    const lines = whole.map(([type, startHz, stopHz, ...levels]) =>
      withLevels({ startHz, stopHz, minDb: null, maxDb: null, inVswr }, type === 1 ? "max" : "min", levels),
    );
    await analyzer.inControl.setDisplay({ limits: lines });
    const owner = inUse.length > 0 ? measurement : undefined;
    table = { segments, of: JSON.stringify(limits()), unfinished: whole.length < inUse.length, owner };
  }

  const segmentOf = (suffixes: number[]): [number, Segment] => {
    const index = suffixes.at(-1)! - 1;
    if (index < 0 || index >= MOST.limits) throw scpiError("Header suffix out of range");
    return [index, present(suffixes).segments[index] ?? [0, 0, 0, 0, 0]];
  };
  const setField = (suffixes: number[], field: number, value: number): Promise<void> => {
    const [[index, segment], { segments }] = [segmentOf(suffixes), present(suffixes)];
    const all = Array.from({ length: Math.max(index + 1, segments.length) }, (_, i) => segments[i] ?? [0, 0, 0, 0, 0]);
    return set(all.with(index, segment.with(field, value)), suffixes);
  };

  analyzer.on(`${LIMIT}:DATA`, (argument, suffixes) => {
    const numbers = splitUnquoted(argument, ",").map((each) => numberIn(each, ANY));
    if (numbers.length % 5 !== 0) throw scpiError("Missing parameter", "a segment has five numbers");
    const segments = Array.from({ length: numbers.length / 5 }, (_, i) => numbers.slice(5 * i, 5 * i + 5));
    if (segments.some(([type]) => !TYPES[type])) throw scpiError("Illegal parameter value");
    return set(segments, suffixes);
  });
  analyzer.plain(`${LIMIT}:DATA?`, (suffixes) =>
    present(suffixes)
      .segments.flat()
      .map((value) => scientific(value, 12))
      .join(","),
  );
  analyzer.plain(`${LIMIT}:DATA:DELete`, (suffixes) => set([], suffixes));
  analyzer.property(
    `${LIMIT}:SEGMent#:TYPE`,
    oneOf(...TYPES),
    (suffixes) => TYPES[segmentOf(suffixes)[1][0]],
    (word, suffixes) => setField(suffixes, 0, TYPES.indexOf(word)),
  );
  analyzer.property(
    `${LIMIT}:GAIN`,
    FLAG,
    () => limits().some(({ gain }) => gain),
    async (on, suffixes) => {
      const before = present(suffixes);
      await analyzer.inControl.setDisplay({ limits: limits().map((line) => ({ ...line, gain: on || undefined })) });
      table = { ...before, of: JSON.stringify(limits()) };
    },
  );
  FIELDS.forEach((name, i) =>
    analyzer.property(
      `${LIMIT}:SEGMent#:${name}`,
      numeric(ANY),
      (suffixes) => segmentOf(suffixes)[1][i + 1],
      (value, suffixes) => setField(suffixes, i + 1, value),
    ),
  );

  /** With nothing to test against there is no answer, since 0 would be read as a pass. */
  async function verdict(suffixes: number[]): Promise<Judgement> {
    if (present(suffixes).unfinished)
      throw scpiError("Settings conflict", "a limit segment lacks its frequencies or levels");
    const limited = hasLimits(analyzer.settings.display) || analyzer.settings.material.limits.length > 0;
    const judged = testing.value && limited && (await (await analyzer.sweep()).compute(verdictOn));
    if (!judged) throw scpiError("Settings conflict", "no limit is being tested");
    return judged;
  }
  analyzer.plain(`${LIMIT}:FAIL?`, async (suffixes) => ((await verdict(suffixes)).verdict === "pass" ? "0" : "1"));
  analyzer.plain(`${LIMIT}:VERDict?`, async (suffixes) => {
    const result = await verdict(suffixes);
    return `${VERDICT_WORDS[result.verdict]},${quote(result.reason)}`;
  });
}
