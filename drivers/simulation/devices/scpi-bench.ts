// A generator, a supply, a multimeter and a power meter.
import { mean } from "../../../core/math/statistics.ts";
import { wattsToDbm } from "../../../core/units.ts";
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { Refusal, scientific } from "./instrument.ts";
import { INIT_IGNORED, numberIn, ScpiInstrument, STALE_DATA } from "./scpi.ts";

/** In seconds. */
const TIMES = { tune: 0.01, lineCycle: 0.02, powerSample: 0.0025, zero: 2 };
const SHIFTER_OHMS = 10e3;
const SENSOR = { noiseWatts: 2e-9, driftWatts: 1e-9, mostWatts: 0.1 };

/** The diode's output, averaged as a meter that integrates for longer does. */
export function averagedDiode(hardware: SimulatedHardware, samples: number): number {
  return mean(Array.from({ length: Math.min(16, Math.ceil(samples)) }, () => hardware.diodeVolts()));
}

export function generator(hardware: SimulatedHardware, clock: Clock): ScpiInstrument {
  const device = new ScpiInstrument(clock, "Generator");
  // The signal changes only when the time is up, so a reading that does not wait for it is of the old one.
  const apply = async (): Promise<void> => {
    await device.spend(TIMES.tune);
    Object.assign(hardware, { frequency: frequency.value, powerDbm: power.value, output: output.value });
  };
  const output = device.flag("OUTPut[:STATe]", false, apply);
  const frequency = device.number("[SOURce:]FREQuency[:CW]", 1e9, [250e3, 50e9], apply);
  const power = device.number("[SOURce:]POWer[:LEVel][:AMPLitude]", -135, [-135, 20], apply);
  device.word("[SOURce:]FREQuency:MODE", ["CW", "FIXed"]);
  return device;
}

export function supply(hardware: SimulatedHardware, clock: Clock): ScpiInstrument {
  const device = new ScpiInstrument(clock, "Supply");
  const terminals = (): number => (output.value ? Math.min(volts.value, amps.value * SHIFTER_OHMS) : 0);
  const apply = (): void => hardware.setControl(terminals());
  const output = device.flag("OUTPut[:STATe]", false, apply);
  const volts = device.number("[SOURce:]VOLTage[:LEVel]", 0, [0, 25], apply);
  const amps = device.number("[SOURce:]CURRent[:LEVel]", 1, [0, 1], apply);
  device.number("INSTrument:NSELect", 1, [1, 1]);
  device.on("MEASure:VOLTage[:DC]?", () => scientific(terminals() + 1e-3 * hardware.random.normal()));
  return device;
}

export function multimeter(hardware: SimulatedHardware, clock: Clock): ScpiInstrument {
  const device = new ScpiInstrument(clock, "Multimeter");
  let range = 10;
  let reading: string | undefined;
  const cycles = device.number("[SENSe:]VOLTage[:DC]:NPLCycles", 10, [0.02, 100]);
  device.word("TRIGger:SOURce", ["IMMediate"]);
  const configure = (argument: string): void => {
    const wanted = argument ? numberIn(argument.split(",")[0], 0, 1000) : 10;
    [range, reading] = [Math.max(0.1, 10 ** Math.ceil(Math.log10(wanted))), undefined];
  };
  const measure = async (): Promise<string> => {
    const volts = averagedDiode(hardware, 5 * cycles.value);
    await device.spend(cycles.value * TIMES.lineCycle);
    return (reading = scientific(Math.abs(volts) > 1.2 * range ? Math.sign(volts) * 9.9e37 : volts));
  };
  device.onReset(() => configure(""));
  device.on("CONFigure:VOLTage[:DC]", configure);
  device.on("INITiate[:IMMediate]", async () => void (await measure()));
  device.on("READ?", measure);
  device.on("FETCh?", () => reading ?? Promise.reject(STALE_DATA));
  return device;
}

export function powerMeter(hardware: SimulatedHardware, clock: Clock): ScpiInstrument {
  const device = new ScpiInstrument(clock, "Power meter");
  let [watts, drift]: [number | undefined, number] = [undefined, SENSOR.driftWatts];
  const continuous = device.flag("INITiate:CONTinuous", true);
  const frequency = device.number("[SENSe:]FREQuency", 50e6, [9e3, 50e9], () => (watts = undefined));
  const unit = device.word("UNIT:POWer", ["DBM", "W"]);
  const averages = device.number("[SENSe:]AVERage:COUNt", 4, [1, 1024]);
  device.flag("[SENSe:]AVERage:COUNt:AUTO", true);
  device.flag("[SENSe:]AVERage:STATe", true);
  device.word("[SENSe:]AVERage:TCONtrol", ["MOVing", "REPeat"]);
  device.word("[SENSe:]FUNCtion", ['"POW:AVG"']);
  // The sensor's response falls with frequency, and the meter corrects for the frequency that it was told.
  const response = (hertz: number): number => 1 - 0.1 * (hertz / 50e9);
  const measure = async (): Promise<void> => {
    if (continuous.value) throw INIT_IGNORED;
    const noise = (SENSOR.noiseWatts * hardware.faults.noiseFactor * hardware.random.normal()) / averages.value ** 0.5;
    watts = (hardware.detectorWatts() * response(hardware.frequency) + drift + noise) / response(frequency.value);
    await device.spend(averages.value * TIMES.powerSample);
  };
  const fetch = (): string => {
    if (watts === undefined) throw STALE_DATA;
    if (watts > SENSOR.mostWatts) device.queue(new Refusal(-231, "Data questionable;Input Overload"));
    const seen = Math.min(watts, SENSOR.mostWatts);
    return scientific(unit.value === "W" ? seen : seen > 0 ? wattsToDbm(seen) : 9.91e37);
  };
  device.on("INITiate[:IMMediate]", measure);
  device.on("FETCh?", fetch);
  device.on("READ?", () => measure().then(fetch));
  device.on("CALibration:ZERO:AUTO", async () => {
    drift = -hardware.detectorWatts();
    await device.spend(TIMES.zero);
  });
  return device;
}
