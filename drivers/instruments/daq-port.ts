import { quoted } from "../../core/errors.ts";
import type { AnalogInputSetup, Daq, DaqChannel, VoltageRange } from "../daq/board.ts";
import { Fault, type Monitor } from "./link.ts";
import { overload } from "./replies.ts";

export const DAQ_DEVICE = { pattern: /^[A-Z][\w-]{0,62}$/i, rule: "a device's name, such as Dev1" };

export type Input = Pick<AnalogInputSetup, "samples" | "rateHz" | "terminals"> & { input: string; rangeVolts: number };

/** A range this many times the one asked for is worth a word. */
const COARSER = 3;

/** One DAQ device. Each channel is opened at its first use, and stays open. */
export class DaqPort {
  private readonly channels = new Map<string, DaqChannel>();

  constructor(
    private readonly daq: Daq,
    private readonly device: string,
    private readonly monitor: Monitor,
  ) {}

  async identify(): Promise<string> {
    const devices = await this.daq.listDevices();
    if (devices.some((name) => name.toLowerCase() === this.device.toLowerCase())) return `NI-DAQmx ${this.device}`;
    const known = devices.length > 0 ? `it has ${quoted(devices.join(", "))}` : "it has none";
    throw new Fault(`NI-DAQmx has no such device; ${known}`, "Check its cable, and its name in NI MAX");
  }

  async writeVolts(output: string, { minVolts, maxVolts }: VoltageRange, volts: number): Promise<void> {
    this.monitor.sending(`${output} = ${volts} V`);
    const name = `${this.device}/${output}`;
    await (await this.channel(name, () => this.daq.openAnalogOutput(name, { minVolts, maxVolts }))).write(volts);
  }

  async writeLines(lines: string, levels: boolean[]): Promise<void> {
    this.monitor.sending(`${lines} = ${levels.map(Number).join("")}`);
    const name = lines.replace(/(^|,)/g, `$1${this.device}/`);
    await (await this.channel(name, () => this.daq.openDigitalLines(name))).write(levels);
  }

  async readVolts({ input, rangeVolts, samples, rateHz, terminals }: Input): Promise<number> {
    this.monitor.sending(`read ${input}`);
    const name = `${this.device}/${input}`;
    const setup = { minVolts: -rangeVolts, maxVolts: rangeVolts, samples, rateHz, terminals };
    const channel = await this.channel(name, () => this.daq.openAnalogInput(name, setup));
    if (channel.rangeVolts > COARSER * rangeVolts) {
      this.monitor.warn(
        `its nearest range is ±${channel.rangeVolts} V, not ±${rangeVolts} V, so its steps are coarse; amplify the detector`,
      );
    }
    const { volts, clipped } = await channel.read();
    this.monitor.received(`${volts} V`);
    if (clipped || !Number.isFinite(volts)) throw overload();
    return volts;
  }

  close(): Promise<void> {
    return this.daq.close();
  }

  private async channel<Channel extends DaqChannel>(name: string, open: () => Promise<Channel>): Promise<Channel> {
    if (!this.channels.has(name)) this.channels.set(name, await open());
    return this.channels.get(name) as Channel;
  }
}
