// The instrument's side of SCPI, for the simulators and for remote control: long and short forms, optional nodes,
// compound messages with relative paths, and IEEE 488.2's mandatory commands.
import {
  type DataFormat,
  flagIn,
  mnemonicPattern,
  numberIn,
  quote,
  type Range,
  scientific,
  shortForm,
  splitUnquoted,
  wordIn,
} from "./data.ts";
import { Refusal, scpiError } from "./errors.ts";
import { OPERATION_COMPLETE, StatusRegisters } from "./status.ts";

type Answer = string | Uint8Array | void;
/**
 * `suffixes` are the numbers after the nodes that are marked #: 1 where none is written, and NaN where the node is left
 * out. An action that declares no argument takes none.
 */
export type Action = (argument: string, suffixes: number[]) => Answer | Promise<Answer>;

/** How a value is read from a command, and given in a reply. */
export interface Form<T> {
  parse(argument: string): T;
  print(value: T): string;
}

export const numeric = (range: Range): Form<number> => ({
  parse: (argument) => numberIn(argument, range),
  print: (value) => scientific(value, 12),
});
export const whole = (min: number, max: number, preset?: number): Form<number> => ({
  parse: (argument) => Math.round(numberIn(argument, { min, max, preset, unit: "" })),
  print: String,
});
export const FLAG: Form<boolean> = { parse: flagIn, print: (on) => (on ? "1" : "0") };
export const oneOf = (...words: string[]): Form<string> => ({
  parse: (argument) => wordIn(argument, words),
  print: String,
});

const UNIT = /^(\*[A-Z]+\??|:?[A-Z]\w*(?::[A-Z]\w*)*\??)(?:\s+([^]*))?$/i;
const LONGEST_ERROR = 255;
/** In bytes: enough for several of the largest sweeps as text. One short message could ask for thousands of them. */
const LONGEST_REPLY = 2 ** 26;

export class Interpreter {
  readonly status = new StatusRegisters();
  /** Resolves once all overlapped operations, which continue after their commands return, have finished. */
  settled: () => Promise<unknown> = () => Promise.resolve();
  private readonly commands = new Map<string, [RegExp, Action]>();
  private readonly resets: (() => unknown)[] = [];
  /** Counts *CLS and *RST, each of which cancels a pending *OPC. */
  private clears = 0;
  /** What the last *OPC waits for. A second *OPC for the same operation is ignored. */
  private awaited: { operation: Promise<unknown>; clears: number } | undefined;

  constructor(identity: string) {
    const { status } = this;
    const nextError = (): string => {
      const error = status.errors.shift();
      return error ? `${error.code},${quote(error.message.slice(0, LONGEST_ERROR))}` : '+0,"No error"';
    };
    this.on("*IDN?", () => identity);
    this.on("*TST?", () => "0");
    this.on("*RST", () => this.reset());
    this.on("*CLS", () => void (this.clears++, status.clear()));
    this.on("*WAI", async () => void (await this.settled()));
    this.on("*OPC?", () => this.settled().then(() => "1"));
    this.on("*OPC", () => {
      const [operation, { clears }] = [this.settled(), this];
      if (this.awaited?.operation === operation && this.awaited.clears === clears) return;
      this.awaited = { operation, clears };
      void operation.then(() => {
        this.awaited = undefined;
        if (clears === this.clears) status.events |= OPERATION_COMPLETE;
      });
    });
    this.on("*ESR?", () => String([status.events, (status.events = 0)][0]));
    this.on("*STB?", () => String(status.byte()));
    for (const [header, mask] of [
      ["*ESE", "eventMask"],
      ["*SRE", "serviceMask"],
    ] as const) {
      this.property(
        header,
        whole(0, 255),
        () => status[mask],
        (bits) => (status[mask] = bits),
      );
    }
    this.on("SYSTem:ERRor[:NEXT]?", nextError);
    this.on("SYSTem:ERRor:COUNt?", () => String(status.errors.length));
    this.on("SYSTem:VERSion?", () => "1999.0");
  }

  /** Replaces an earlier action with the same header. */
  on(header: string, action: Action): void {
    this.commands.set(header, [mnemonicPattern(header), action]);
  }

  /** A command or a query that takes no argument, and needs its suffixes. */
  plain(header: string, action: (suffixes: number[]) => ReturnType<Action>): void {
    this.on(header, (argument, suffixes) => {
      if (argument) throw scpiError("Parameter not allowed");
      return action(suffixes);
    });
  }

  /** For a simulated instrument that lacks a mandatory command. */
  without(...headers: string[]): void {
    for (const header of headers) this.commands.delete(header);
  }

  onReset(reset: () => unknown): void {
    this.resets.push(reset);
  }

  async reset(): Promise<void> {
    this.clears++;
    for (const reset of this.resets) await reset();
  }

  /** A command and its query, for a value that is kept elsewhere. The query takes MIN, MAX and DEF. */
  property<T>(
    header: string,
    { parse, print }: Form<T>,
    get: (suffixes: number[]) => T | Promise<T>,
    set: (value: T, suffixes: number[]) => unknown,
  ): void {
    this.on(header, async (argument, suffixes) => void (await set(parse(argument), suffixes)));
    this.on(`${header}?`, async (argument, suffixes) => {
      if (argument && !/^(MIN|MAX|DEF)/i.test(argument)) throw scpiError("Parameter not allowed");
      return print(argument ? parse(argument) : await get(suffixes));
    });
  }

  /** A value that is kept here. `changed` is called after each change, a reset included. */
  setting<T>(header: string, form: Form<T>, preset: T, changed?: () => unknown): { value: T } {
    const setting = { value: preset };
    const set = (value: T): unknown => ((setting.value = value), changed?.());
    this.property(header, form, () => setting.value, set);
    this.onReset(() => set(preset));
    return setting;
  }

  number(header: string, preset: number, [min, max]: [number, number], changed?: () => unknown) {
    return this.setting(header, numeric({ min, max, preset }), preset, changed);
  }

  flag(header: string, preset: boolean, changed?: () => unknown) {
    return this.setting(header, FLAG, preset, changed);
  }

  /** The first word is the preset. The value is the short form. */
  word(header: string, words: string[], changed?: () => unknown) {
    return this.setting(header, oneOf(...words), shortForm(words[0]), changed);
  }

  /** FORMat and its byte order. */
  dataFormat(): () => DataFormat {
    const form: Form<DataFormat["bits"]> = {
      parse(argument) {
        const [kind, size] = splitUnquoted(argument, ",");
        const word = wordIn(kind, ["ASCii", "REAL", "REAL32"]);
        if (word !== "REAL") return word === "ASC" ? 0 : 32;
        return size === undefined || wordIn(size, ["32", "64"]) === "64" ? 64 : 32;
      },
      print: (bits) => (bits === 0 ? "ASC,0" : `REAL,${bits}`),
    };
    const bits = this.setting("FORMat[:DATA]", form, 0);
    const order = this.word("FORMat:BORDer", ["NORMal", "SWAPped"]);
    return () => ({ bits: bits.value, swapped: order.value === "SWAP" });
  }

  /**
   * Executes one message, until a command is refused or `gone` aborts. Resolves to the reply, if there is one.
   * `between` is awaited between commands.
   */
  async execute(message: string, gone?: AbortSignal, between?: () => Promise<void>): Promise<Buffer | undefined> {
    const answers: Buffer[] = [];
    let [path, length] = ["", 0];
    const units = splitUnquoted(message, ";").filter(Boolean);
    for (const [i, unit] of units.entries()) {
      if (between && i > 0) await between();
      if (gone?.aborted) return undefined;
      try {
        const [, written, argument = ""] = UNIT.exec(unit) ?? [];
        if (!written) throw scpiError("Syntax error");
        const common = written.startsWith("*");
        const header = common ? written : written.startsWith(":") ? written.slice(1) : path + written;
        if (!common) path = header.slice(0, header.lastIndexOf(":") + 1);
        const answer = await this.dispatch(header, argument);
        if (answer === undefined) continue;
        if ((length += answer.length) > LONGEST_REPLY)
          throw scpiError("Out of memory", "the reply is too long; ask in several messages");
        answers.push(Buffer.from(answer), Buffer.from(";"));
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        this.refused(error, units.slice(i));
        break;
      }
    }
    return answers.length > 0 ? Buffer.concat(answers.with(-1, Buffer.from("\n"))) : undefined;
  }

  /** `dropped` is the command that was refused, and those after it in its message. */
  protected refused(refusal: Refusal, dropped: readonly string[]): void;
  protected refused(refusal: Refusal): void {
    this.status.report(refusal);
  }

  protected knows(header: string): boolean {
    return [...this.commands.values()].some(([pattern]) => pattern.test(header));
  }

  protected dispatch(header: string, argument: string): ReturnType<Action> {
    for (const [pattern, action] of this.commands.values()) {
      const digits = pattern.exec(header)?.slice(1);
      if (!digits) continue;
      if (argument && action.length === 0) throw scpiError("Parameter not allowed");
      return action(
        argument,
        digits.map((suffix) => (suffix === "" ? 1 : Number(suffix))),
      );
    }
    throw scpiError("Undefined header");
  }
}
