// A DAQ board behind the stand-in for NI-DAQmx, whose lines are described in testing/native/libraries.ts.
// ao0 or the digital lines drive the shifter, ai0 is the diode, and ai1 the 8563E's video output.
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { SimulatedInstrument } from "./instrument.ts";

/** What the thesis found on its own board's input. */
const DAQ_BIAS_VOLTS = 0.5e-3;
const LARGEST_VOLTS = 10;

export class DaqBoard extends SimulatedInstrument {
  /** Of its inputs, in ±V. It takes the smallest that holds what is asked for. */
  ranges = [0.2, 1, 5, 10];

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
    private readonly videoVolts: () => number,
  ) {
    super(clock);
  }

  protected async handle(message: string): Promise<void> {
    this.reply(`${await this.answer(message.split(" "))}\n`);
  }

  private async answer([call, ...words]: string[]): Promise<string> {
    if (call === "DEVICES") return "0 Dev1";
    const [kind, channel = "", ...numbers] = call === "OPEN" ? words : [call, ...words];
    if (!channel.startsWith("Dev1/")) return "-200220 Device identifier is invalid.";
    if (!/^Dev1\/(ao0|ai[01]|port\d\/line.*)$/.test(channel)) return "-200170 Physical channel does not exist.";

    if (call === "OPEN" && kind === "DO") {
      const groups = [...channel.matchAll(/line(\d+)(?::(\d+))?/g)];
      return `0 ${groups.reduce((lines, [, from, to = from]) => lines + Math.abs(Number(to) - Number(from)) + 1, 0)}`;
    }
    if (call === "OPEN") {
      const asked = Math.max(...numbers.map((volts) => Math.abs(Number(volts))));
      return asked <= LARGEST_VOLTS
        ? `0 ${this.ranges.find((range) => range >= asked)}`
        : "-200077 Value not supported.";
    }
    if (call === "AI") {
      const [samples, rate] = numbers.map(Number);
      const volts = channel.endsWith("ai0") ? this.hardware.averagedDiode(samples / 10) : this.videoVolts();
      await this.spend(samples / rate);
      return `0 ${volts + DAQ_BIAS_VOLTS}`;
    }
    this.hardware.setControl(call === "AO" ? Number(numbers[0]) : numbers[0].replaceAll("0", "").length);
    return "0";
  }
}
