// The shell of a tinySA or tinySA Ultra, after its firmware's main.c, sa_cmd.c and sa_core.c.
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";
import { spectrum } from "./spectrum.ts";

const LONGEST_LINE = 47;
const STEPS_PER_DB = 32;
/** In seconds. */
const TIMES = { command: 0.002, tune: 0.01, point: 0.002 };

const usage = (text: string): string[] => [`usage: ${text}`];

/** Prints a number as firmware before commit 10abaf4 does: a power of ten has a colon for its first digit. */
function printed(value: number): string {
  const [digits, exponent] = value.toExponential(6).split("e");
  const [mantissa, power] =
    Math.abs(+digits) === 1 ? [digits.replace("1", ":"), +exponent - 1] : [digits, Number(exponent)];
  return `${mantissa}e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
}

export class TinySa extends SimulatedInstrument {
  /** The setting is stored, and has no effect on the bench. */
  modulation = "off";
  private readonly ultra: boolean;
  /** The state that a previous user might have left: dBµV, with automatic attenuation. */
  private readonly state = {
    band: "low",
    output: false,
    ultra: false,
    unit: "dBuV",
    automatic: true,
    attenuation: 0,
    rbw: 600,
  };
  private readonly signal = { hertz: 10e6, dbm: -30, on: false };
  /**
   * A setting reaches the hardware at the next sweep. Here only `sweep` and `resume` start a sweep: none restarts by
   * itself.
   */
  private paused = false;

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
    model = "tinySA-Ultra",
  ) {
    super(clock);
    this.ultra = model === "tinySA-Ultra";
  }

  messageLength(pending: string): number {
    return pending.indexOf("\r") + 1;
  }

  protected async handle(message: string): Promise<void> {
    const line = message.replace(/[^ -~]/g, "").slice(0, LONGEST_LINE);
    const [name, ...words] = line.trim().split(/ +/);
    await this.spend(TIMES.command);
    const output = name ? ((await this.execute(name, words)) ?? []) : [];
    this.reply(`${[line, ...output].map((each) => `${each}\r\n`).join("")}ch> `);
  }

  private async execute(name: string, words: string[]): Promise<string[] | void> {
    const { state, signal, ultra } = this;
    const [first = "", second] = words;
    const among = (options: string, keep: () => unknown = () => {}): string[] | void =>
      options.split("|").includes(first) ? void keep() : usage(`${name} ${options}`);
    switch (name) {
      case "version":
        return ultra ? [`tinySA4_v1.4 ${SIMULATOR_MARK}`, "HW Version:V0.4.5.1"] : [`tinySA_v1.4 ${SIMULATOR_MARK}`];
      case "mode":
        if (!(first === "low" || (first === "high" && !ultra)) || !/^(in|out)put$/.test(second ?? ""))
          return usage(ultra ? "mode [low] input|output" : "mode low|high input|output");
        // Only a change of mode resets the unit.
        if (first === state.band && (second === "output") === state.output) return;
        if (state.output) this.hardware.output = false;
        [state.band, state.output, signal.on, this.paused] = [first, second === "output", false, false];
        this.modulation = "off";
        return;
      case "pause":
      case "resume":
        this.paused = name === "pause";
        return this.drive();
      case "trace":
        return among("dBm|dBmV|dBuV|V|W", () => (state.unit = first));
      case "attenuate":
        if (first === "auto") return void (state.automatic = true);
        if (!(Number(first) <= 31)) return usage("attenuate 0..31|auto");
        if (Number(first) !== state.attenuation) [state.attenuation, state.automatic] = [Number(first), false];
        return;
      case "rbw":
        if (Number(first) >= (ultra ? 0.2 : 2) && Number(first) <= (ultra ? 850 : 600))
          return void (state.rbw = +first);
        return usage(ultra ? "rbw 0.2..850|auto" : "rbw 2..600|auto");
      case "spur":
        return among("off|on");
      case "modulation":
        return among("off|am", () => (this.modulation = first));
      case "calc":
        return among("off");
      case "lna":
      case "ultra":
        return ultra ? among("off|on", () => name === "ultra" && (state.ultra = first === "on")) : [`${name}?`];
      case "output":
        return among("on|off", () => (signal.on = first === "on"));
      case "level":
        return void (signal.dbm = Number(first));
      case "sweep":
        if (words.length === 0) return [`${signal.hertz} ${signal.hertz} 290`];
        if (first !== "cw" || !/^\d+$/.test(second ?? "")) return usage("sweep {start|stop|center|span|cw} {freq(Hz)}");
        signal.hertz = this.reachable(Number(second));
        return this.drive();
      case "scan":
        return this.scan(words.map(Number));
      default:
        return [`${name}?`];
    }
  }

  /** The firmware clamps a frequency silently. */
  private reachable(hertz: number): number {
    const { band, output, ultra } = this.state;
    const top = output ? 4.4e9 : ultra ? 6e9 : 800e6;
    const [least, most] = this.ultra ? [1e5, top] : band === "low" ? [1e5, 350e6] : [240e6, 960e6];
    return Math.min(most, Math.max(least, hertz));
  }

  private async drive(): Promise<void> {
    if (!this.state.output || this.paused) return;
    const { hertz, dbm, on } = this.signal;
    const [least, most] = this.ultra ? [-115, -18.5] : this.state.band === "low" ? [-76, -7] : [-38, 9];
    await this.spend(TIMES.tune);
    Object.assign(this.hardware, { frequency: hertz, powerDbm: Math.min(most, Math.max(least, dbm)), output: on });
  }

  private async scan([start, stop, points, mask]: number[]): Promise<string[]> {
    if (!(start <= stop && points >= 2)) return usage("scan {start(Hz)} {stop(Hz)} [points] [outmask]");
    const { rbw, unit, automatic, output } = this.state;
    const tuning = { centre: this.reachable((start + stop) / 2), span: stop - start, rbw: rbw * 1e3, locked: false };
    const levels = output ? Array<number>(points).fill(-120) : spectrum(this.hardware, tuning, points);
    await this.spend(points * TIMES.point);
    if (mask !== 2) return [];
    return levels.map((dbm) => {
      // Each step of the automatic attenuator is a little off.
      const error = automatic ? 0.4 * (Math.floor(dbm / 3) & 1) : 0;
      const level = Math.round((dbm + error) * STEPS_PER_DB) / STEPS_PER_DB + (unit === "dBm" ? 0 : 107);
      return `${printed(level)} 0.000000000 `;
    });
  }
}
