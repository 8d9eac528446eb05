import type { Clock } from "../../clock.ts";
import { scientific } from "../../scpi/data.ts";
import { scpiError } from "../../scpi/errors.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { ScpiInstrument } from "./scpi.ts";
import { highestPoint, pointFrequency, spectrum, sweepTime, type Tuning } from "./spectrum.ts";

const PLAIN = {
  maker: undefined as string | undefined,
  points: 401,
  reportsPoints: true,
  /** INIT returns at once, and a status bit shows the sweep. */
  overlapped: false,
  window: "WINDow",
  bandwidth: "BANDwidth",
  peak: "MAXimum",
  traceName: /^TRACE1$/i,
  print: (list: string): string => list,
};
const RIGOL = {
  ...PLAIN,
  maker: "Rigol Technologies",
  points: 601,
  overlapped: true,
  window: "WINdow",
  peak: "MAXimum:MAX",
  print: (list: string): string => `#9${String(list.length + 1).padStart(9, "0")} ${list.replaceAll(",", ", ")}`,
};
const MODELS: Record<string, typeof PLAIN> = {
  "Spectrum analyzer": PLAIN,
  DSA815: RIGOL,
  DSA710: { ...RIGOL, reportsPoints: false },
  SSA3021X: {
    ...PLAIN,
    maker: "Siglent Technologies",
    points: 751,
    reportsPoints: false,
    bandwidth: "BWIDth",
    traceName: /^1$/,
    print: (list) => `${list},`,
  },
};

export function spectrumAnalyzer(
  hardware: SimulatedHardware,
  clock: Clock,
  name = "Spectrum analyzer",
): ScpiInstrument {
  const model = MODELS[name];
  const { points } = model;
  const device = new ScpiInstrument(clock, name, model.maker);
  const { scpi } = device;
  const centre = scpi.number("[SENSe:]FREQuency:CENTer", 25e9, [0, 50e9]);
  const span = scpi.number("[SENSe:]FREQuency:SPAN", 50e9, [0, 50e9]);
  const rbw = scpi.number(`[SENSe:]${model.bandwidth}[:RESolution]`, 3e6, [1, 8e6]);
  const reference = scpi.word("[SENSe:]ROSCillator:SOURce", ["INTernal", "EXTernal"]);
  const time = scpi.number("[SENSe:]SWEep:TIME", 0.1, [1e-6, 1000], () => (automatic.value = false));
  const automatic = scpi.flag("[SENSe:]SWEep:TIME:AUTO", true);
  const continuous = scpi.flag("INITiate:CONTinuous", true);
  if (model.reportsPoints) scpi.number("[SENSe:]SWEep:POINts", points, [points, points]);
  scpi.number(`DISPlay:${model.window}:TRACe:Y[:SCALe]:RLEVel`, 0, [-130, 30]);
  scpi.word("FORMat[:DATA]", ["ASCii"]);
  const measurement = model.overlapped ? device.overlapped(3) : undefined;

  // The trace and the marker stay as they were until the next sweep has ended.
  const swept: { tuning: Tuning; trace: number[] }[] = [];
  let marker = points >> 1;
  const last = (): (typeof swept)[number] => {
    const whole = swept[measurement?.busy() ? 1 : 0];
    if (!whole) throw scpiError("Data corrupt or stale");
    return whole;
  };
  scpi.on("INITiate[:IMMediate]", () => {
    if (continuous.value) throw scpiError("Init ignored");
    const tuning = { centre: centre.value, span: span.value, rbw: rbw.value, locked: reference.value === "EXT" };
    swept.splice(0, 2, { tuning, trace: spectrum(hardware, tuning, points) }, swept[0]);
    const seconds = automatic.value ? Math.min(60, sweepTime(tuning)) : time.value;
    return measurement ? measurement.start(seconds) : device.spend(seconds);
  });
  scpi.on(`CALCulate:MARKer#:${model.peak}`, () => void (marker = highestPoint(last().trace)));
  scpi.on("CALCulate:MARKer#:X?", () => scientific(pointFrequency(last().tuning, marker, points), 12));
  scpi.on("CALCulate:MARKer#:Y?", () => scientific(last().trace[marker]));
  scpi.on("TRACe[:DATA]?", (trace) => {
    if (!model.traceName.test(trace)) throw scpiError("Illegal parameter value");
    const levels = last().trace.map((dbm) => dbm.toFixed(3));
    return model.print(levels.join(","));
  });
  return device;
}
