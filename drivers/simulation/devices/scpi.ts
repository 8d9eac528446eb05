// A SCPI parser with long and short forms, optional nodes, compound messages and an error queue.
import type { Clock } from "../../clock.ts";
import { parseQuantity, Refusal, scientific, SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

type Answer = string | Uint8Array | void;
/** `suffixes` are the numbers after the nodes that are marked #. */
type Action = (argument: string, suffixes: number[]) => Answer | Promise<Answer>;

const QUEUE_LENGTH = 20;

export const ILLEGAL_VALUE = new Refusal(-224, "Illegal parameter value");
export const INIT_IGNORED = new Refusal(-213, "Init ignored");
export const STALE_DATA = new Refusal(-230, "Data corrupt or stale");

/** `[SOURce:]FREQuency[:CW]` takes `FREQ` and `SOUR:FREQUENCY:CW` alike. */
function headerPattern(header: string): RegExp {
  const source = header
    .replace(/[*?]/g, "\\$&")
    .replaceAll("[", "(?:")
    .replaceAll("]", ")?")
    .replace(/[a-z]+/g, "(?:$&)?")
    .replaceAll("#", "(\\d*)");
  return new RegExp(`^${source}$`, "i");
}

export function numberIn(argument: string, min: number, max: number): number {
  if (argument === "") throw new Refusal(-109, "Missing parameter");
  const value = parseQuantity(argument);
  if (value === undefined) throw new Refusal(-104, "Data type error");
  if (value < min || value > max) throw new Refusal(-222, "Data out of range");
  return value;
}

export class ScpiInstrument extends SimulatedInstrument {
  private readonly commands: [RegExp, Action][] = [];
  private readonly resets: (() => unknown)[] = [];
  private errors: Refusal[] = [];

  constructor(clock: Clock, model: string) {
    super(clock);
    this.on("*IDN?", () => `${SIMULATOR_MARK},${model},0,1.0`);
    this.on("*RST", async () => {
      for (const reset of this.resets) await reset();
    });
    this.on("*CLS", () => void (this.errors = []));
    this.on("*OPC?", () => "1");
    this.on("*WAI", () => {});
    this.on("SYSTem:REMote", () => {});
    this.on("SYSTem:ERRor[:NEXT]?", () => {
      const error = this.errors.shift();
      return error ? `${error.code},"${error.message}"` : '+0,"No error"';
    });
  }

  on(header: string, action: Action): void {
    this.commands.push([headerPattern(header), action]);
  }

  onReset(reset: () => unknown): void {
    this.resets.push(reset);
  }

  /** `changed` is called after each change, a reset included. */
  number(header: string, preset: number, [min, max]: [number, number], changed?: () => unknown) {
    return this.setting(
      header,
      preset,
      (argument) => numberIn(argument, min, max),
      (value) => scientific(value, 12),
      changed,
    );
  }

  flag(header: string, preset: boolean, changed?: () => unknown) {
    const parse = (argument: string): boolean => {
      if (!/^(ON|OFF|0|1)$/i.test(argument)) throw ILLEGAL_VALUE;
      return /^(ON|1)$/i.test(argument);
    };
    return this.setting(header, preset, parse, (on) => (on ? "1" : "0"), changed);
  }

  /** The first word is the preset. The value is the short form. */
  word(header: string, words: string[], changed?: () => unknown) {
    const short = (word: string): string => word.replace(/[a-z]+/g, "");
    const parse = (argument: string): string => {
      const word = words.find((word) => headerPattern(word).test(argument));
      if (!word) throw ILLEGAL_VALUE;
      return short(word);
    };
    return this.setting(header, short(words[0]), parse, String, changed);
  }

  queue(error: Refusal): void {
    if (this.errors.length < QUEUE_LENGTH) this.errors.push(error);
    else this.errors[QUEUE_LENGTH - 1] = new Refusal(-350, "Queue overflow");
  }

  override spend(seconds: number): Promise<void> {
    return super.spend(seconds);
  }

  override statusByte(): number {
    return super.statusByte() | (this.errors.length > 0 ? 4 : 0);
  }

  protected override askedToTalk(): void {
    this.queue(new Refusal(-420, "Query UNTERMINATED"));
  }

  protected async handle(message: string): Promise<void> {
    if (this.onBus && this.replies.splice(0).length > 0) this.queue(new Refusal(-410, "Query INTERRUPTED"));
    const answers: Buffer[] = [];
    let path = "";
    for (const unit of message.split(";").filter((unit) => unit.trim())) {
      const [, written, argument] = /^(\S*)\s*(.*)$/s.exec(unit.trim())!;
      const header = written.startsWith("*") ? written : written.startsWith(":") ? written.slice(1) : path + written;
      if (!written.startsWith("*")) path = header.slice(0, header.lastIndexOf(":") + 1);
      try {
        const answer = await this.execute(header, argument);
        if (answer !== undefined) answers.push(Buffer.from(answer), Buffer.from(";"));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        this.queue(error);
        break;
      }
    }
    if (answers.length > 0) this.reply(Buffer.concat(answers.with(-1, Buffer.from("\n"))));
  }

  private execute(header: string, argument: string): ReturnType<Action> {
    for (const [pattern, action] of this.commands) {
      const suffixes = pattern.exec(header)?.slice(1);
      if (suffixes)
        return action(
          argument,
          suffixes.map((digits) => Number(digits || 1)),
        );
    }
    throw new Refusal(-113, "Undefined header");
  }

  private setting<T>(
    header: string,
    preset: T,
    parse: (argument: string) => T,
    print: (value: T) => string,
    changed?: () => unknown,
  ): { value: T } {
    const setting = { value: preset };
    this.on(header, async (argument) => {
      setting.value = parse(argument);
      await changed?.();
    });
    this.on(`${header}?`, () => print(setting.value));
    this.onReset(() => {
      setting.value = preset;
      return changed?.();
    });
    return setting;
  }
}
