// Multimeters and power meters.
import { wattsToDbm } from "../../../core/units.ts";
import type { Clock } from "../../clock.ts";
import { numberIn, scientific, wordIn } from "../../scpi/data.ts";
import { scpiError } from "../../scpi/errors.ts";
import { numeric } from "../../scpi/interpreter.ts";
import type { SimulatedHardware } from "../hardware.ts";
import type { DiodeId } from "../parts.ts";
import { ScpiInstrument } from "./scpi.ts";

/** In seconds. */
const TIMES = { lineCycle: 0.02, powerSample: 0.0025, zero: 2 };
const SENSOR = { noiseWatts: 2e-9, driftWatts: 1e-9, mostWatts: 0.1 };

/** A model with a list of integration times refuses any other. A real one might round instead; refusing is stricter. */
const MULTIMETERS: Record<string, { maker?: string; cycles?: number[]; ownCommands?: boolean }> = {
  Multimeter: {},
  "34401A": { maker: "HEWLETT-PACKARD" },
  DM3058: { maker: "Rigol Technologies", ownCommands: true },
  DM858: { maker: "RIGOL TECHNOLOGIES", cycles: [0.4, 5, 20] },
  SDM3055: { maker: "Siglent Technologies", cycles: [0.3, 1, 10] },
};

export function multimeter(
  hardware: SimulatedHardware,
  clock: Clock,
  model = "Multimeter",
  diode: DiodeId = 0,
): ScpiInstrument {
  const { maker, cycles: allowed, ownCommands } = MULTIMETERS[model];
  const device = new ScpiInstrument(clock, model, maker);
  const { scpi } = device;
  let range = 10;
  let reading: string | undefined;
  const anyCycles = numeric({ min: 0.02, max: 100, preset: 10 });
  const parse = (argument: string): number => {
    if (allowed?.includes(anyCycles.parse(argument)) === false) throw scpiError("Illegal parameter value");
    return anyCycles.parse(argument);
  };
  const cycles = scpi.setting("[SENSe:]VOLTage[:DC]:NPLCycles", { ...anyCycles, parse }, 10);
  const commandSet = ownCommands ? scpi.word("CMDSET", ["RIGOL", "AGILENT", "FLUKE"]) : { value: "AGILENT" };
  const trigger = scpi.word("TRIGger:SOURce", ["IMMediate", "EXTernal"]);
  const configure = (argument: string): void => {
    if (commandSet.value !== "AGILENT") throw scpiError("Undefined header");
    const [given] = argument.split(",");
    const wanted = /^(AUTO)?$/i.test(given) ? 10 : numberIn(given, { min: 0, max: 1000, preset: 10 });
    [range, reading] = [Math.max(0.1, 10 ** Math.ceil(Math.log10(wanted))), undefined];
    trigger.value = "IMM";
  };
  const measure = async (): Promise<string | undefined> => {
    // Nothing is wired to its trigger input.
    if (trigger.value === "EXT") return void (await device.hang());
    const volts = hardware.averagedDiode(5 * cycles.value, diode);
    await device.spend(cycles.value * TIMES.lineCycle);
    return (reading = scientific(Math.abs(volts) > 1.2 * range ? Math.sign(volts) * Infinity : volts));
  };
  scpi.onReset(() => ([range, reading] = [10, undefined]));
  scpi.on("CONFigure:VOLTage[:DC]", configure);
  scpi.on("CONFigure?", () => `"VOLT ${scientific(range, 6)},${scientific(range * 1e-6, 6)}"`);
  scpi.on("MEASure:VOLTage[:DC]?", (argument) => (configure(argument), measure()));
  scpi.on("INITiate[:IMMediate]", async () => void (await measure()));
  scpi.on("READ?", measure);
  scpi.on("FETCh?", () => reading ?? Promise.reject(scpiError("Data corrupt or stale")));
  return device;
}

export function powerMeter(hardware: SimulatedHardware, clock: Clock, model?: string): ScpiInstrument {
  const nrp = model?.startsWith("NRP");
  const device = new ScpiInstrument(clock, model ?? "Power meter", nrp ? "ROHDE&SCHWARZ" : undefined);
  const { scpi } = device;
  // An NRP-Z sensor has no *OPC?. Its measurements are overlapped, and it returns a list of values.
  const overlapped = model?.startsWith("NRP-Z") ? device.overlapped(4) : undefined;
  if (overlapped) scpi.without("*OPC?");
  let [watts, drift]: [number | undefined, number] = [undefined, SENSOR.driftWatts];
  const continuous = scpi.flag("INITiate#:CONTinuous", true);
  const frequency = scpi.number("[SENSe#:]FREQuency", 50e6, [9e3, 110e9], () => (watts = undefined));
  const unit = overlapped ? { value: "W" } : scpi.word("UNIT#:POWer", ["DBM", "W"]);
  const averages = scpi.number("[SENSe#:]AVERage:COUNt", 4, [1, 1024]);
  scpi.flag("[SENSe#:]AVERage:COUNt:AUTO", true);
  scpi.flag("[SENSe#:]AVERage:STATe", true);
  const control = nrp ? scpi.word("[SENSe#:]AVERage:TCONtrol", ["MOVing", "REPeat"]) : { value: "REP" };
  if (nrp) scpi.word("[SENSe#:]FUNCtion", ['"POW:AVG"']);
  // The sensor's response falls with frequency, and the meter corrects for the frequency that it was told.
  const response = (hertz: number): number => 1 - 0.1 * (hertz / 50e9);
  const measure = async (): Promise<void> => {
    if (continuous.value) throw scpiError("Init ignored");
    const noise = (SENSOR.noiseWatts * hardware.faults.noiseFactor * hardware.random.normal()) / averages.value ** 0.5;
    const now =
      (hardware.detectorWatts() * response(hardware.nominalFrequency) + drift + noise) / response(frequency.value);
    watts = control.value === "MOV" ? now + ((watts ?? now) - now) * (1 - 1 / averages.value) : now;
    if (overlapped) overlapped.start(averages.value * TIMES.powerSample);
    else await device.spend(averages.value * TIMES.powerSample);
  };
  const fetch = (): string => {
    if (watts === undefined || overlapped?.busy()) throw scpiError("Data corrupt or stale");
    if (watts > SENSOR.mostWatts) scpi.status.report(scpiError("Data questionable", "Input Overload"));
    const seen = Math.min(watts, SENSOR.mostWatts);
    const reading = scientific(unit.value === "W" ? seen : wattsToDbm(seen));
    return overlapped ? `${reading},0,0` : reading;
  };
  scpi.on("INITiate#[:IMMediate]", measure);
  scpi.on("FETCh#?", fetch);
  scpi.on("READ#?", () => measure().then(fetch));
  scpi.on("CALibration#:ZERO:AUTO", async (argument) => {
    wordIn(argument, ["ONCE"]);
    drift = -hardware.detectorWatts();
    await device.spend(TIMES.zero);
  });
  return device;
}
