// A SynthHD PRO or a SynthUSB3. A command is one character and its value, with no terminator and no acknowledgement.
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

/** In seconds. */
const TIMES = { command: 0.001, tune: 0.004 };
/** Frequencies are in MHz. Each setting starts as another program may have left it. */
const MODELS: Record<string, { band: number[]; levels: number[]; channels: number; start: Record<string, number> }> = {
  SynthHD: {
    band: [10, 24_000],
    levels: [-70, 20],
    channels: 2,
    start: { f: 1000, W: 0, h: 0, r: 0, E: 0, x: 0, w: 0, c: 0, A: 0, j: 0, D: 0, "/": 0, "*": 27 },
  },
  SynthUSB3: { band: [12.5, 6400], levels: [-50, 10], channels: 1, start: { f: 1000, W: 0, E: 0, c: 1 } },
};

export class Windfreak extends SimulatedInstrument {
  /** The first channel is wired to the bench. */
  private readonly channels: Record<string, number>[];
  private chosen: number;
  /**
   * A SynthUSB3 sometimes hangs if it is set while off, or switched on twice. The simulator hangs at the second such
   * event.
   */
  private upsets = 0;

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
    private readonly model = "SynthHD",
  ) {
    super(clock);
    const { channels, start } = MODELS[model];
    this.channels = Array.from({ length: channels }, () => ({ ...start }));
    this.chosen = channels - 1;
  }

  messageLength(pending: string): number {
    return /^(?:[+-]|[^](?:\?|-?[\d.]+)?)/.exec(pending)?.[0].length ?? 0;
  }

  protected async handle(message: string): Promise<void> {
    const [name, value] = [message[0], message.slice(1)];
    const settings = this.channels[this.chosen];
    const { band, levels } = MODELS[this.model];
    await this.spend(TIMES.command);
    const usb3 = this.model === "SynthUSB3";
    if (usb3 && /\d/.test(value) && (name === "E" ? value === "1" && settings.E === 1 : settings.E === 0))
      this.upsets++;
    // No public driver shows that a SynthUSB3 has the queries `p` and `V`.
    if (this.upsets > 1 || (usb3 && "pV".includes(name))) return;
    if (name === "+") return this.reply(`WFT ${this.model} ${SIMULATOR_MARK}\n`);
    if (name === "p") return this.reply(`${Number(this.locked(settings))}\n`);
    if (name === "V") return this.reply(`${Number(settings.W < levels[1] - 2)}\n`);
    if (name === "C" && value === "?") return this.reply(`${this.chosen}\n`);
    if (name === "C") return void (this.chosen = Math.min(this.channels.length - 1, Number(value) || 0));
    if (!Object.hasOwn(settings, name)) return;
    if (value === "?") return this.reply(`${settings[name].toFixed({ f: 8, W: 3 }[name] ?? 0)}\n`);

    const [least, most] = { f: band, W: levels }[name] ?? [0, Infinity];
    settings[name] = Math.min(most, Math.max(least, Number(value) || 0));
    if (name === "f") await this.spend(TIMES.tune);
    const [wired] = this.channels;
    const output = this.locked(wired) && wired.h !== 0 && wired.r !== 0;
    Object.assign(this.hardware, { frequency: (wired.c ? band[0] : wired.f) * 1e6, powerDbm: wired.W, output });
  }

  /** No external reference is connected. `*` sets the frequency that the unit assumes for its reference. */
  private locked(settings: Record<string, number>): boolean {
    return settings.E === 1 && settings.x !== 0 && settings["*"] !== 0;
  }
}
