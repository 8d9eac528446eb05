// The channel's measurements. Each is S11 of the same sweep, under its own name and number and in its own format.
import { quote, splitUnquoted, textIn, wordIn } from "../../../drivers/scpi/data.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { whole } from "../../../drivers/scpi/interpreter.ts";
import type { RemoteAnalyzer } from "./analyzer.ts";

/** A command acts on the selected measurement, unless it gives a number: a PNA's after MEASure, an ENA's after TRACe. */
export const CALCULATE = "CALCulate#[:MEASure#][:TRACe#][:SELected]";
export const MOST_MEASUREMENTS = 100;
const LONGEST_NAME = 255;
const NUMBER = whole(1, MOST_MEASUREMENTS);
const S11 = /^S1_?1(:Standard)?$/i;

export interface ChannelMeasurement {
  readonly number: number;
  readonly name: string;
  format: string;
  /** A client tried to set it to another S-parameter, so S11 must not be sent in its place. */
  refused?: boolean;
  /** Where it is displayed. */
  place?: { window: number; trace: number };
}

export const catalog = (items: readonly (string | number)[], empty = ""): string => quote(items.join(",") || empty);

export class ChannelMeasurements {
  /** In the order of their numbers. */
  all: ChannelMeasurement[] = [];
  selected: ChannelMeasurement | undefined;
  /** From the deletion of all measurements at once until one is defined. */
  private isBlank = false;

  constructor(private readonly analyzer: RemoteAnalyzer) {
    this.preset();
    analyzer.onReset(() => this.preset());
  }

  /** The measurement that a command under `CALCULATE` addresses, from the header's suffixes. */
  at([, measure, trace]: number[]): ChannelMeasurement {
    // A script for an earlier release may go on after SYSTem:FPReset or DELete:ALL without defining S11.
    if (this.isBlank && !this.analyzer.measurementMissing) this.preset();
    const number = Number.isNaN(measure) ? trace : measure;
    const measurement = Number.isNaN(number) ? this.selected : this.numbered(number);
    if (!measurement) throw scpiError("Settings conflict", "no measurement is selected; define S11, or select it");
    if (measurement.refused) throw scpiError("Settings conflict", "this measurement was refused; define S11");
    return measurement;
  }

  find(number: number): ChannelMeasurement | undefined {
    return this.all.find((each) => each.number === number);
  }

  numbered(number: number): ChannelMeasurement {
    const measurement = this.find(number);
    if (!measurement) throw scpiError("Header suffix out of range", `there is no measurement ${number}`);
    return measurement;
  }

  named(argument: string): ChannelMeasurement {
    const measurement = this.all.find(({ name }) => name === textIn(argument));
    if (!measurement) throw scpiError("Illegal parameter value", `no measurement is named ${argument}`);
    return measurement;
  }

  /** Defines a measurement, replacing any with the same number. It becomes the selected one if none is selected. */
  define(number = this.firstFree(), name = `CH1_S11_${number}`): ChannelMeasurement {
    if (number < 1 || number > MOST_MEASUREMENTS)
      throw scpiError("Header suffix out of range", `there are at most ${MOST_MEASUREMENTS} measurements`);
    this.isBlank = false;
    const replaced = this.find(number);
    const measurement = { number, name, format: "MLOG", place: replaced?.place };
    this.all = [...this.all.filter((each) => each !== replaced), measurement].sort((a, b) => a.number - b.number);
    if (this.selected === replaced || !this.selected) this.selected = measurement;
    return measurement;
  }

  /** If `lookUp` throws, no measurement stays selected, so that the next commands cannot act on the wrong one. */
  select(lookUp: () => ChannelMeasurement): void {
    [this.selected, this.analyzer.measurementMissing] = [undefined, true];
    [this.selected, this.analyzer.measurementMissing] = [lookUp(), false];
  }

  delete(...gone: ChannelMeasurement[]): void {
    this.all = this.all.filter((each) => !gone.includes(each));
    if (gone.includes(this.selected!)) this.selected = this.all.at(0);
  }

  clear(): void {
    [this.all, this.selected, this.isBlank] = [[], undefined, true];
  }

  private firstFree(): number {
    const gap = this.all.findIndex(({ number }, i) => number > i + 1);
    return (gap < 0 ? this.all.length : gap) + 1;
  }

  private preset(): void {
    [this.all, this.selected] = [[], undefined];
    this.define().place = { window: 1, trace: 1 };
  }
}

export function addMeasurements(analyzer: RemoteAnalyzer): ChannelMeasurements {
  const measurements = new ChannelMeasurements(analyzer);
  const selected = (): ChannelMeasurement => measurements.selected ?? measurements.at([1, NaN, NaN]);
  /** `changed` is the measurement that is to have this parameter, if it is there already. */
  function requireS11(parameter: string, changed?: ChannelMeasurement): void {
    analyzer.measurementMissing = splitUnquoted(parameter, ",").length > 1 || !S11.test(textIn(parameter));
    if (changed) changed.refused = analyzer.measurementMissing;
    if (analyzer.measurementMissing) throw scpiError("Illegal parameter value", "a one-port analyzer has only S11");
  }
  /** Drops the optional FAST, which only stops a PNA from updating its display. */
  function withoutFast(argument: string): string {
    const [first, ...rest] = splitUnquoted(argument, ",");
    if (rest.length > 0) wordIn(rest.join(), ["FAST"]);
    return first;
  }
  const modify = (parameter: string, measurement: ChannelMeasurement): void => requireS11(parameter, measurement);

  // A PNA gives a name and a parameter. An ENA gives the trace's number in the header, and then the parameter alone.
  analyzer.on("CALCulate#:PARameter#[:DEFine][:EXTended]", (argument, [, trace]) => {
    const [first, parameter = ""] = splitUnquoted(argument, ",");
    if (!parameter && /^\w+$/.test(first)) return modify(first, measurements.numbered(trace));
    const name = textIn(first);
    const namesake = measurements.all.find((each) => each.name === name);
    requireS11(parameter, namesake);
    if (name === "" || name.length > LONGEST_NAME)
      throw scpiError("Illegal parameter value", `a name has 1 to ${LONGEST_NAME} characters`);
    measurements.define(namesake?.number, name);
  });
  analyzer.on("CALCulate#:MEASure#:DEFine", (parameter, [, number]) => {
    requireS11(parameter, measurements.find(number));
    measurements.define(number);
  });
  analyzer.on("CALCulate#:PARameter:MODify[:EXTended]", (parameter) => modify(parameter, selected()));
  analyzer.on("CALCulate#:MEASure#:PARameter", (parameter, [, number]) =>
    modify(parameter, measurements.numbered(number)),
  );
  analyzer.plain("CALCulate#:MEASure#:PARameter?", ([, number]) => measurements.numbered(number) && quote("S11"));
  analyzer.plain("CALCulate#:PARameter#:DEFine?", ([, number]) => measurements.numbered(number) && "S11");
  analyzer.property(
    "CALCulate#:PARameter:COUNt",
    NUMBER,
    ([channel]) => (channel === 1 ? measurements.all.length : 0),
    (count) => {
      measurements.delete(...measurements.all.filter(({ number }) => number > count));
      while (measurements.all.length < count) measurements.define();
    },
  );

  analyzer.on("CALCulate#:PARameter#:SELect", (argument, [, trace]) =>
    measurements.select(() => (argument ? measurements.named(withoutFast(argument)) : measurements.numbered(trace))),
  );
  analyzer.on("CALCulate#:PARameter:MNUMber[:SELect]", (argument) =>
    measurements.select(() => measurements.numbered(NUMBER.parse(withoutFast(argument)))),
  );
  for (const header of ["CALCulate#:PARameter:SELect?", "SYSTem:ACTive:MEASurement?"])
    analyzer.on(header, () => quote(measurements.selected?.name ?? ""));
  for (const header of ["CALCulate#:PARameter:MNUMber[:SELect]?", "SYSTem:ACTive:MEASurement:NUMBer?"])
    analyzer.on(header, () => String(selected().number));

  analyzer.on("CALCulate#:PARameter:DELete[:NAME]", (name) => measurements.delete(measurements.named(name)));
  analyzer.plain("CALCulate#:MEASure#:DELete", ([, number]) => measurements.delete(measurements.numbered(number)));
  for (const node of ["PARameter", "MEASure"]) analyzer.on(`CALCulate#:${node}:DELete:ALL`, () => measurements.clear());

  analyzer.on("CALCulate#:PARameter:CATalog[:EXTended]?", () =>
    catalog(
      measurements.all.map(({ name }) => `${name},S11`),
      "NO CATALOG",
    ),
  );
  analyzer.on("SYSTem:MEASurement:CATalog?", (channel) => {
    if (channel) whole(1, 1).parse(channel);
    return catalog(measurements.all.map(({ number }) => number));
  });
  analyzer.plain("SYSTem:MEASurement#:NAME?", ([number]) => quote(measurements.numbered(number).name));
  analyzer.on("SYSTem:MEASurement:NUMBer?", (name) => String(measurements.named(name).number));
  analyzer.on("SYSTem:CHANnels:CATalog?", () => catalog([1]));
  for (const header of ["SYSTem:ACTive:CHANnel?", "SYSTem:CAPability:HARDware:PORTs[:INTernal]:COUNt?"])
    analyzer.on(header, () => "1");
  return measurements;
}
