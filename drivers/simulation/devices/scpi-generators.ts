import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { ScpiInstrument } from "./scpi.ts";

/** In seconds. */
const TUNING_TIME = 0.01;

/** `wired` is what the generator drives: the bench's source, or the local oscillator. */
export function generator(
  hardware: SimulatedHardware,
  clock: Clock,
  model?: string,
  wired: SimulatedHardware["oscillator"] = hardware,
): ScpiInstrument {
  const rigol = model === "DSG836";
  const device = new ScpiInstrument(clock, model ?? "Generator", rigol ? "Rigol Technologies" : undefined);
  const highest = rigol ? 3.6e9 : hardware.preset === "w-band" ? 20e9 : 50e9;
  const { scpi } = device;
  // The signal changes only after the tuning time, so a reading that is taken sooner sees the old signal.
  const apply = async (): Promise<void> => {
    await device.spend(TUNING_TIME);
    Object.assign(wired, { frequency: frequency.value, powerDbm: power.value, output: output.value });
  };
  const output = scpi.flag("OUTPut[:STATe]", false, apply);
  const frequency = scpi.number("[SOURce:]FREQuency[:CW]", 1e9, [250e3, highest], apply);
  const level = rigol ? "[SOURce:]LEVel" : "[SOURce:]POWer[:LEVel][:IMMediate][:AMPLitude]";
  const power = scpi.number(level, -135, [-135, 20], apply);
  const chop = (): void => {
    if (wired === hardware) hardware.chopped = pulse.value && pulseSource.value === "EXT" && modulation.value;
  };
  const pulse = scpi.flag("[SOURce:]PULM:STATe", false, chop);
  const pulseSource = scpi.word("[SOURce:]PULM:SOURce", ["INTernal", "EXTernal"], chop);
  const modulation = scpi.flag(rigol ? "[SOURce:]MODulation:STATe" : "OUTPut:MODulation[:STATe]", !rigol, chop);
  if (!rigol) {
    scpi.word("[SOURce:]FREQuency:MODE", ["CW", "FIXed"]);
    return device;
  }
  // The DSG800's programming guide lists none of these.
  scpi.without("*RST", "*CLS", "*OPC", "*OPC?", "*WAI", "*ESR?", "SYSTem:ERRor[:NEXT]?");
  scpi.on("SYSTem:PRESet", () => scpi.reset());
  scpi.word("[SOURce:]SWEep:STATe", ["OFF", "FREQuency", "LEVel"]);
  scpi.on("[SOURce:]FREQuency[:CW]?", () =>
    frequency.value < 1e9 ? `${(frequency.value / 1e6).toFixed(8)}MHz` : `${(frequency.value / 1e9).toFixed(11)}GHz`,
  );
  return device;
}
