// A spectrum analyzer, and the two network analyzers.
import { linearGrid } from "../../../core/network/grid.ts";
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { Refusal, scientific } from "./instrument.ts";
import { ILLEGAL_VALUE, INIT_IGNORED, ScpiInstrument, STALE_DATA } from "./scpi.ts";
import { highestPoint, pointFrequency, spectrum, sweepTime, type Tuning } from "./spectrum.ts";

const POINTS = 401;

export function spectrumAnalyzer(hardware: SimulatedHardware, clock: Clock): ScpiInstrument {
  const device = new ScpiInstrument(clock, "Spectrum analyzer");
  const centre = device.number("[SENSe:]FREQuency:CENTer", 25e9, [0, 50e9]);
  const span = device.number("[SENSe:]FREQuency:SPAN", 50e9, [0, 50e9]);
  const rbw = device.number("[SENSe:]BANDwidth[:RESolution]", 3e6, [1, 8e6]);
  const reference = device.word("[SENSe:]ROSCillator:SOURce", ["INTernal", "EXTernal"]);
  const time = device.number("[SENSe:]SWEep:TIME", 0.1, [1e-6, 1000], () => (automatic.value = false));
  const automatic = device.flag("[SENSe:]SWEep:TIME:AUTO", true);
  const continuous = device.flag("INITiate:CONTinuous", true);
  device.number("[SENSe:]SWEep:POINts", POINTS, [POINTS, POINTS]);
  device.number("DISPlay:WINDow:TRACe:Y[:SCALe]:RLEVel", 0, [-130, 30]);
  device.word("FORMat[:DATA]", ["ASCii"]);

  // The trace and the marker stay as they were until the next sweep.
  let swept: { tuning: Tuning; trace: number[] } | undefined;
  let marker = POINTS >> 1;
  const last = (): NonNullable<typeof swept> => {
    if (!swept) throw STALE_DATA;
    return swept;
  };
  device.on("INITiate[:IMMediate]", () => {
    if (continuous.value) throw INIT_IGNORED;
    const tuning = { centre: centre.value, span: span.value, rbw: rbw.value, locked: reference.value === "EXT" };
    swept = { tuning, trace: spectrum(hardware, tuning, POINTS) };
    return device.spend(automatic.value ? Math.min(60, sweepTime(tuning)) : time.value);
  });
  device.on("CALCulate:MARKer#:MAXimum", () => void (marker = highestPoint(last().trace)));
  device.on("CALCulate:MARKer#:X?", () => scientific(pointFrequency(last().tuning, marker, POINTS), 12));
  device.on("CALCulate:MARKer#:Y?", () => scientific(last().trace[marker]));
  device.on("TRACe[:DATA]?", () =>
    last()
      .trace.map((dbm) => dbm.toFixed(3))
      .join(","),
  );
  return device;
}

export function networkAnalyzer(hardware: SimulatedHardware, clock: Clock, model: "PNA" | "ENA"): ScpiInstrument {
  const device = new ScpiInstrument(clock, model);
  const start = device.number("SENSe#:FREQuency:STARt", 10e6, [10e6, 50e9]);
  const stop = device.number("SENSe#:FREQuency:STOP", 50e9, [10e6, 50e9]);
  const points = device.number("SENSe#:SWEep:POINts", 201, [1, 20_001]);
  const bandwidth = device.number("SENSe#:BANDwidth", 100e3, [1, 1e6]);
  const format = device.word("FORMat[:DATA]", ["ASCii", model === "PNA" ? "REAL,64" : "REAL"]);
  const order = device.word("FORMat:BORDer", ["NORMal", "SWAPped"]);
  const trigger = device.word(
    "TRIGger[:SEQuence]:SOURce",
    model === "PNA" ? ["IMMediate", "MANual"] : ["INTernal", "BUS"],
  );
  device.word("SENSe#:SWEep:TYPE", ["LINear"]);
  device.flag("SENSe#:AVERage[:STATe]", false);
  // It stands calibrated, until someone presets it.
  device.flag("SENSe#:CORRection[:STATe]", false).value = true;

  const traces = new Map<string | number, string>();
  let selected: string | undefined;
  let swept: ReturnType<SimulatedHardware["twoPort"]>[] = [];
  const sweep = (): Promise<void> => {
    swept = Array.from(linearGrid(start.value, stop.value, points.value), (hertz) => hardware.twoPort(hertz));
    return device.spend(points.value / bandwidth.value);
  };
  const define = (trace: string | number, parameter = ""): void => {
    if (!/^S[12][12]$/i.test(parameter)) throw ILLEGAL_VALUE;
    traces.set(trace, parameter);
  };
  const select = (trace: string | number): void => {
    if (!(selected = traces.get(trace))) throw ILLEGAL_VALUE;
  };
  const data = (): string | Buffer => {
    if (!selected || swept.length === 0) throw STALE_DATA;
    const [to, from] = [Number(selected[1]) - 1, Number(selected[2]) - 1];
    const values = swept.flatMap((s) => [s[to][from].re, s[to][from].im]);
    if (format.value === "ASC") return values.map((value) => scientific(value)).join(",");
    const bytes = Buffer.alloc(8 * values.length);
    values.forEach((value, i) => bytes[order.value === "SWAP" ? "writeDoubleLE" : "writeDoubleBE"](value, 8 * i));
    return Buffer.concat([Buffer.from(`#${String(bytes.length).length}${bytes.length}`), bytes]);
  };

  if (model === "PNA") {
    const unquoted = (text: string): string => text.replace(/['"]/g, "");
    device.on("CALCulate#:PARameter:CATalog:EXTended?", () => `"${[...traces].flat().join(",") || "NO CATALOG"}"`);
    device.on("CALCulate#:PARameter[:DEFine]:EXTended", (argument) => {
      const [name, parameter] = unquoted(argument).split(",");
      if (traces.has(name)) throw new Refusal(110, "Duplicate measurement name");
      define(name, parameter);
    });
    device.on("CALCulate#:PARameter:SELect", (name) => select(unquoted(name)));
    device.on("SENSe#:SWEep:MODE", (mode) => (/^SING/i.test(mode) && trigger.value === "IMM" ? sweep() : undefined));
    device.on("CALCulate#:DATA?", (kind) => (/^SDATA$/i.test(kind) ? data() : Promise.reject(ILLEGAL_VALUE)));
  } else {
    const count = device.number("CALCulate#:PARameter:COUNt", 1, [1, 16]);
    const continuous = device.flag("INITiate#:CONTinuous", true);
    device.on("CALCulate#:PARameter#:DEFine", (parameter, [, trace]) =>
      define(trace, trace > count.value ? "" : parameter),
    );
    device.on("CALCulate#:PARameter#:SELect", (_, [, trace]) => select(trace));
    device.on("TRIGger[:SEQuence]:SINGle", () =>
      trigger.value === "BUS" && continuous.value ? sweep() : Promise.reject(new Refusal(-211, "Trigger ignored")),
    );
    device.on("CALCulate#[:SELected]:DATA:SDATa?", data);
  }
  return device;
}
