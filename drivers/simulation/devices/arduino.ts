// A home-made board with commands of its own: a synthesizer, a servo with an absolute encoder that takes G-code, and a diode's ADC.
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

/** In seconds. */
const TIMES = { command: 0.002, move: 0.02, read: 0.01 };

/** The settings that a user would enter for this board, by role. */
export const ARDUINO_SETTINGS = {
  line: { terminator: "cr", identify: "ID", identity: "Board*", acknowledgement: "ok" },
  source: { frequency: "F {kHz:3}", power: "P {dBm:1}", on: "RF 1", off: "RF 0", output: "RF?", isOff: "RF=0" },
  shifter: { select: "G1 X{value:3} | G4 P0.01", countsSteps: "no" },
  detector: { read: "ADC", reply: "ADC={value} mV", scale: 0.001 },
};

export class Arduino extends SimulatedInstrument {
  private target: number | undefined;

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
  ) {
    super(clock);
  }

  messageLength(pending: string): number {
    return pending.indexOf("\r") + 1;
  }

  protected async handle(message: string): Promise<void> {
    await this.spend(TIMES.command);
    this.reply(`${await this.answer(message.trim())}\r\n`);
  }

  private async answer(line: string): Promise<string> {
    const { hardware } = this;
    const [, name, number] = /^(F |P |RF |G1 X|G4 P)(-?[\d.]+)$/.exec(line) ?? [];
    const value = Number(number);
    if (line === "ID") return `Board 1.0 ${SIMULATOR_MARK}`;
    if (line === "F?") return (hardware.frequency / 1e3).toFixed(3);
    if (line === "RF?") return `RF=${Number(hardware.output)}`;
    if (line === "ADC") {
      const volts = hardware.averagedDiode(4);
      await this.spend(TIMES.read);
      return `[MSG:converting]\r\nADC=${(volts * 1e3).toFixed(5)} mV`;
    }
    if (name === "F ") hardware.frequency = value * 1e3;
    else if (name === "P ") hardware.powerDbm = value;
    else if (name === "RF ") hardware.output = value === 1;
    // The "ok" to a move only means that it is queued. The "ok" to a dwell comes once the stage has arrived.
    else if (name === "G1 X") this.target = value;
    else if (name === "G4 P") {
      hardware.setControl(this.target ?? hardware.controlSetting);
      await this.spend(TIMES.move);
    } else return "error:20";
    return "ok";
  }
}
