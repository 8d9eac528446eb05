// A DAQ board behind the stand-in for NI-DAQmx, whose lines are described in testing/native/libraries.ts.
// ao0 or the digital lines drive the shifter. ai0 is the diode, ai1 the 8563E's video output, ai2 to ai6 the diodes of
// channels 2 to 6, and ai7 the reference diode. It multiplexes them into one converter.
import { sum } from "../../../core/math/statistics.ts";
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { SimulatedInstrument } from "./instrument.ts";

/** The input offset that the thesis found on its DAQ board. */
const DAQ_BIAS_VOLTS = 0.5e-3;
const LARGEST_VOLTS = 10;
/** In seconds: one conversion, the default gap between inputs, and the time constant of a buffered input. */
const TIMES = { conversion: 4e-6, usualGap: 14e-6, settling: 1e-6 };

export class DaqBoard extends SimulatedInstrument {
  /** The input ranges, in ±V. The board uses the smallest that covers the requested range. */
  ranges = [0.2, 1, 5, 10];
  /** Each input's time constant, in seconds. A bare diode makes it far longer. */
  settling = TIMES.settling;
  /** If true, the digital lines are weighted as bits. Otherwise they drive identical PIN diodes. */
  binary = false;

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
    if (!/^Dev1\/(ao0|ai[0-7](,Dev1\/ai[0-7])*|port\d\/line.*)$/.test(channel))
      return "-200170 Physical channel does not exist.";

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
    if (call === "AI") return this.sample(channel, ...(numbers.map(Number) as [number, number, number]));
    const weights = [...numbers[0]].map((level, line) => Number(level) * (this.binary ? 2 ** line : 1));
    this.hardware.setControl(call === "AO" ? Number(numbers[0]) : sum(weights));
    return "0";
  }

  private async sample(channels: string, samples: number, rate: number, gap: number): Promise<string> {
    const inputs = channels.split(",").map((name) => Number(name.at(-1)));
    if (inputs.length * rate * Math.max(gap, TIMES.conversion) > 1)
      return "-200081 Sample rate exceeds the maximum sample rate for the number of channels specified.";
    const volts = inputs.map((input) =>
      input === 1
        ? this.videoVolts()
        : this.hardware.averagedDiode(samples / 10, input === 7 ? "reference" : Math.max(0, input - 1)),
    );
    const residual = Math.exp(-(gap || TIMES.usualGap) / this.settling);
    await this.spend(samples / rate);
    return `0 ${volts.map((input, i) => input + residual * (volts.at(i - 1)! - input) + DAQ_BIAS_VOLTS).join(";")}`;
  }
}
