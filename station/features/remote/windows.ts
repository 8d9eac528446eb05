// DISPlay: the windows and traces that a script arranges. They are kept for it to read back, and nothing draws them.
import { quote, textIn } from "../../../drivers/scpi/data.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { FLAG, type Form, numeric, whole } from "../../../drivers/scpi/interpreter.ts";
import type { RemoteAnalyzer } from "./analyzer.ts";
import { catalog, type ChannelMeasurement, type ChannelMeasurements, MOST_MEASUREMENTS } from "./measurements.ts";

/** Of a window, or of a trace in one. */
const NUMBER = whole(1, MOST_MEASUREMENTS);
const SCALE = numeric({ min: -1e9, max: 1e9, preset: 0 });
const LONGEST_TEXT = 255;
const TEXT: Form<string> = {
  parse(argument) {
    if (argument.length > LONGEST_TEXT) throw scpiError("Illegal parameter value", "the text is too long");
    return textIn(argument);
  },
  print: quote,
};
const [WINDOW, TRACE, MEASURE] = ["DISPlay:WINDow#", "DISPlay:WINDow#:TRACe#", "DISPlay:MEASure#"];

function checked(suffixes: number[]): number[] {
  if (suffixes.some((number) => number < 1 || number > MOST_MEASUREMENTS))
    throw scpiError("Header suffix out of range");
  return suffixes;
}

export function addWindows(analyzer: RemoteAnalyzer, measurements: ChannelMeasurements): void {
  let windows = new Set([1]);
  analyzer.onReset(() => (windows = new Set([1])));
  const shownIn = (window: number): ChannelMeasurement[] =>
    measurements.all.filter(({ place }) => place?.window === window);
  const tracesIn = (window: number): number[] =>
    shownIn(window)
      .map(({ place }) => place!.trace)
      .sort((a, b) => a - b);
  const nextTrace = (window: number): number => (tracesIn(window).at(-1) ?? 0) + 1;
  const shownAt = ([window, trace]: number[]): ChannelMeasurement | undefined =>
    shownIn(window).find(({ place }) => place!.trace === trace);
  const hide = (measurement?: ChannelMeasurement): void => void delete measurement?.place;

  /** Shows a measurement as a trace. The window is opened if need be, and any trace of that number is replaced. */
  function feed(measurement: ChannelMeasurement, window: number, trace = nextTrace(window)): void {
    hide(shownAt(checked([window, trace])));
    windows.add(window);
    measurement.place = { window, trace };
  }

  analyzer.property(
    `${WINDOW}[:STATe]`,
    FLAG,
    ([window]) => windows.has(window),
    (on, [window]) => {
      if (on) return windows.add(checked([window])[0]);
      shownIn(window).forEach(hide);
      return windows.delete(window);
    },
  );
  analyzer.on(`${TRACE}:FEED`, (name, [window, trace]) => feed(measurements.named(name), window, trace));
  analyzer.on(`${TRACE}:FEED:MNUMber`, (number, [window, trace]) =>
    feed(measurements.numbered(NUMBER.parse(number)), window, trace),
  );
  analyzer.on(`${MEASURE}:FEED`, (window, [number]) => feed(measurements.numbered(number), NUMBER.parse(window)));
  analyzer.plain(`${TRACE}:DELete`, (suffixes) => hide(shownAt(suffixes)));
  analyzer.plain(`${MEASURE}:DELete`, ([number]) => hide(measurements.numbered(number)));
  analyzer.plain(`${MEASURE}:SELect`, ([number]) => measurements.select(() => measurements.numbered(number)));
  analyzer.plain(`${TRACE}:SELect`, (suffixes) =>
    measurements.select(() => {
      const measurement = shownAt(suffixes);
      if (!measurement) throw scpiError("Header suffix out of range", "the window has no such trace");
      return measurement;
    }),
  );
  // These make and delete the measurement along with its trace.
  analyzer.property(
    "DISPlay:TRACe#[:STATe]",
    FLAG,
    ([number]) => measurements.find(number) !== undefined,
    (on, [number]) => {
      const present = measurements.find(number);
      if (on && !present) feed(measurements.define(number), 1);
      if (on) measurements.select(() => measurements.numbered(number));
      else if (present) measurements.delete(present);
    },
  );

  const open = (): number[] => [...windows].sort((a, b) => a - b);
  for (const header of ["DISPlay:CATalog?", "SYSTem:WINDows:CATalog?"])
    analyzer.on(header, () => catalog(open(), "EMPTY"));
  analyzer.plain(`${WINDOW}:CATalog?`, ([window]) => catalog(tracesIn(window), "EMPTY"));
  analyzer.plain(`${WINDOW}:TRACe:NEXT[:NUMBer]?`, ([window]) => String(nextTrace(window)));

  analyzer.on("SYSTem:PRESet", () => analyzer.reset());
  analyzer.on("SYSTem:FPReset", async () => {
    await analyzer.reset();
    measurements.clear();
    windows.clear();
  });
  addAppearance(analyzer);
}

/** Titles, scales and layout. They are stored for reading back, and affect no result. */
function addAppearance(analyzer: RemoteAnalyzer): void {
  function keep<T>(header: string, form: Form<T>, preset: T): void {
    const values = new Map<string, T>();
    analyzer.onReset(() => values.clear());
    analyzer.property(
      header,
      form,
      (suffixes) => values.get(String(suffixes)) ?? preset,
      (value, suffixes) => values.set(String(checked(suffixes)), value),
    );
  }
  for (const node of ["ENABle", "VISible", "UPDate[:STATe]", "ANNotation:FREQuency[:STATe]", "WINDow#:ENABle"])
    keep(`DISPlay:${node}`, FLAG, true);
  for (const owner of [WINDOW, TRACE, MEASURE]) {
    keep(`${owner}:TITLe[:STATe]`, FLAG, true);
    keep(`${owner}:TITLe:DATA`, TEXT, "");
    analyzer.on(`${owner}:Y[:SCALe]:AUTO`, () => {});
  }
  for (const trace of [TRACE, MEASURE]) {
    keep(`${trace}[:STATe]`, FLAG, true);
    for (const node of ["PDIVision", "RLEVel", "RPOSition"]) keep(`${trace}:Y[:SCALe]:${node}`, SCALE, 0);
  }
  keep("DISPlay[:WINDow#]:SPLit", { ...TEXT, print: (layout) => quote(layout).slice(1, -1) }, "D1");
  analyzer.on(`${WINDOW}:ACTivate`, () => {});
}
