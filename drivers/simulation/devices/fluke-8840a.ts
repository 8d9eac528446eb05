import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

const POWER_UP = { F: 1, R: 0, S: 0, T: 0 };
const HIGHEST = { F: 6, R: 6, S: 2, T: 4 };
/** For the slow, medium and fast rates. */
const READING_SECONDS = [0.4, 0.05, 0.01];

export class Fluke8840a extends SimulatedInstrument {
  private state = { ...POWER_UP };

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
  ) {
    super(clock);
  }

  protected async handle(message: string): Promise<void> {
    // There is one output buffer, and each new message empties it.
    if (this.onBus) this.replies.length = 0;
    for (const [command, letter, digit] of message
      .toUpperCase()
      .replace(/[ ,]/g, "")
      .matchAll(/([A-Z])(\d)|./gs)) {
      const { F, R, S, T } = this.state;
      const setting = letter as keyof typeof HIGHEST;
      if (command === "*") this.deviceCleared();
      else if (Number(digit) <= HIGHEST[setting]) this.state[setting] = Number(digit);
      else if (command === "G0") this.say(`${F}${R || 1}${S}${T}`);
      else if (command === "G8") this.say(`FLUKE,8840A,0,${SIMULATOR_MARK}`);
      else if (command === "?" && T > 0) {
        const reading = this.reading();
        await this.spend(READING_SECONDS[S]);
        this.say(reading);
      } else if (!/^(X0|[BDWY]0)$/.test(command)) return this.say(`+1.00${command === "?" ? 52 : 71}E+21`);
    }
  }

  protected override askedToTalk(): void {
    if (this.state.T === 0) this.replies.push(Buffer.from(`${this.reading()}\r\n`));
  }

  protected override deviceCleared(): void {
    this.state = { ...POWER_UP };
  }

  private say(text: string): void {
    this.reply(`${text}\r\n`);
  }

  /** 200,000 counts, and in the fast rate the last digit is 0. */
  private reading(): string {
    const { F, R, S } = this.state;
    const volts = F === 1 ? this.hardware.averagedDiode([16, 4, 1][S]) : 0;
    const [range, step, sign] = [R || 1, S === 2 ? 10 : 1, volts < 0 ? "-" : "+"];
    const counts = step * Math.round((Math.abs(volts) * 10 ** (7 - range)) / step);
    if (counts >= 200_000) return `${sign}9.99999E+9`;
    const [digits, point] = [String(counts).padStart(6, "0"), range === 1 ? 3 : range - 1];
    return `${sign}${digits.slice(0, point)}.${digits.slice(point)}E${range === 1 ? "-3" : "+0"}`;
  }
}
