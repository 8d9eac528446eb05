import type { Clock } from "../../clock.ts";
import { parseQuantity, scientific } from "../../scpi/data.ts";
import { Refusal } from "../../scpi/errors.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";
import { highestPoint, pointFrequency, spectrum, sweepTime, type Tuning } from "./spectrum.ts";

const POINTS = 601;
/** Screen units: the reference level, and where the trace clips. */
const TOP = 600;
const CLIP = 610;
const BANDWIDTHS = [1, 3, 10, 30, 100, 300, 1e3, 3e3, 10e3, 30e3, 100e3, 300e3, 1e6, 2e6];
const INPUT_BUFFER = 64;
/** In seconds. */
const TIMES = { preset: 0.5, tune: 0.02, asciiTrace: 0.15 };
const [MISSING_ARGUMENT, UNKNOWN_COMMAND, BAD_UNITS, NOT_A_QUERY] = [111, 112, 116, 126];

const PRESET = {
  centre: 13.25e9,
  span: 26.5e9,
  rbw: 1e6,
  locked: false,
  referenceDbm: 0,
  /** 0 is linear. */
  dbPerDivision: 10,
  continuous: true,
  volts: false,
  screenUnits: false,
};

export class Hp8563e extends SimulatedInstrument {
  /** Hardware errors, which reading does not clear. */
  standingErrors: number[] = [];
  private state = { ...PRESET };
  private errors: number[] = [];
  private marker = POINTS >> 1;
  /** The trace is in screen units. In single-sweep mode it is held until the next TS, whatever else changes. */
  private swept: { tuning: Tuning; trace: number[] } = { tuning: PRESET, trace: new Array<number>(POINTS).fill(0) };

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
  ) {
    super(clock);
  }

  /**
   * The rear-panel video output, 1 V at the reference level. It follows the signal only in continuous zero span. The
   * video is linear or 10 dB/div: the finer scales are derived after this output.
   */
  videoVolts(): number {
    const { continuous, span } = this.state;
    if (!continuous || span > 0) return 0;
    const levels = spectrum(this.hardware, this.state, 16);
    const scale = this.state.dbPerDivision && 10;
    return levels.reduce((total, dbm) => total + this.height(dbm, scale), 0) / levels.length / TOP;
  }

  protected async handle(message: string): Promise<void> {
    for (const command of message.toUpperCase().split(";")) {
      const [, name, query, argument] = /^([A-Z]*)(\??)\s*(.*)$/s.exec(command.trim())!;
      try {
        if (command.length > INPUT_BUFFER) throw new Refusal(UNKNOWN_COMMAND);
        if (query) this.reply(`${await this.answer(name)}\n`);
        else if (command.trim()) await this.execute(name, argument);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (!this.errors.includes(error.code)) this.errors.push(error.code);
      }
    }
  }

  protected override deviceCleared(): void {
    this.state = { ...PRESET };
  }

  private async execute(name: string, argument: string): Promise<void> {
    const { state } = this;
    const number = (min: number, max: number): number => {
      const value = parseQuantity(argument);
      if (value === undefined) throw new Refusal(argument ? BAD_UNITS : MISSING_ARGUMENT);
      return Math.min(max, Math.max(min, value));
    };
    const word = (...words: string[]): string => {
      if (!words.includes(argument)) throw new Refusal(argument ? UNKNOWN_COMMAND : MISSING_ARGUMENT);
      return argument;
    };
    const commands: Record<string, () => unknown> = {
      IP: () => (this.deviceCleared(), this.spend(TIMES.preset)),
      CF: () => ((state.centre = number(0, 26.5e9)), this.spend(TIMES.tune)),
      SP: () => (state.span = number(0, 26.5e9)),
      RB: () => (state.rbw = BANDWIDTHS.find((rbw) => rbw >= number(1, 2e6))!),
      RL: () => (state.referenceDbm = number(-120, 30)),
      LG: () => (state.dbPerDivision = [1, 2, 5, 10].find((db) => db >= number(1, 10))!),
      LN: () => Object.assign(state, { dbPerDivision: 0, volts: true }),
      AUNITS: () => (state.volts = word("DBM", "V") === "V"),
      FREF: () => (state.locked = word("INT", "EXT") === "EXT"),
      DET: () => word("POS", "NEG", "NRM", "SMP"),
      TDF: () => (state.screenUnits = word("P", "M") === "M"),
      SNGLS: () => (state.continuous = false),
      CONTS: () => (state.continuous = true),
      TS: () => (this.sweep(), this.spend(Math.min(60, sweepTime(state)))),
      MKPK: () => (this.marker = highestPoint(this.trace())),
      MKCF: () => (state.centre = pointFrequency(this.swept.tuning, this.marker, POINTS)),
    };
    if (!Object.hasOwn(commands, name)) throw new Refusal(UNKNOWN_COMMAND);
    await commands[name]();
  }

  private async answer(name: string): Promise<string> {
    const { centre, span, rbw, referenceDbm } = this.state;
    const settings: Record<string, number> = { CF: centre, SP: span, RB: rbw, RL: referenceDbm };
    if (Object.hasOwn(settings, name)) return scientific(settings[name], 12);
    switch (name) {
      case "ID":
        return `HP8563E,${SIMULATOR_MARK}`;
      case "DONE":
        return "1";
      case "ERR":
        return [...this.errors.splice(0), ...this.standingErrors].join(",") || "0";
      case "MKF":
        return scientific(pointFrequency(this.swept.tuning, this.marker, POINTS), 12);
      case "MKA":
        return this.amplitude(this.trace()[this.marker]);
      case "TRA":
        await this.spend(TIMES.asciiTrace);
        return this.trace()
          .map((height) => (this.state.screenUnits ? height : this.amplitude(height)))
          .join(",");
      default:
        throw new Refusal(NOT_A_QUERY);
    }
  }

  private sweep(): void {
    const trace = spectrum(this.hardware, this.state, POINTS).map((dbm) => Math.round(this.height(dbm)));
    this.swept = { tuning: { ...this.state }, trace };
  }

  private trace(): number[] {
    if (this.state.continuous) this.sweep();
    return this.swept.trace;
  }

  private height(dbm: number, dbPerDivision = this.state.dbPerDivision): number {
    const db = dbm - this.state.referenceDbm;
    return Math.min(CLIP, Math.max(0, dbPerDivision ? TOP + (60 * db) / dbPerDivision : TOP * 10 ** (db / 20)));
  }

  private amplitude(height: number): string {
    const { referenceDbm, dbPerDivision, volts } = this.state;
    const db = dbPerDivision ? (dbPerDivision * (height - TOP)) / 60 : 20 * Math.log10(Math.max(0.1, height) / TOP);
    return volts ? scientific(Math.sqrt(0.05 * 10 ** ((referenceDbm + db) / 10)), 3) : (referenceDbm + db).toFixed(2);
  }
}
