// GRBL 1.1 on an Arduino, modelled on the firmware (github.com/gnea/grbl). It knows the stage's position only by
// counting steps, and a restart sets the count to zero.
import type { Clock } from "../../clock.ts";
import {
  STOP_POLL_SECONDS,
  AXES,
  type MotorAxis,
  type Carriage,
  countAt,
  eachAxis,
  LOW_SWITCH,
  type Motion,
  motionOf,
  type AxisPositions,
  secondsLeft,
} from "../carriage.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

/** In seconds: a character at 115200 baud, and the step in which a dwell is counted. */
const TIMES = { character: 10 / 115_200, dwell: 0.05 };
const RESET = "\x18";
const GREETING = ["", "Grbl 1.1h ['$' for help]"];
// prettier-ignore
const SETTINGS: Record<number, number> = {
  0: 10, 1: 25, 2: 0, 3: 0, 4: 0, 5: 0, 6: 0, 10: 1, 11: 0.01, 12: 0.002, 13: 0, 20: 0, 21: 0, 22: 0, 23: 0,
  24: 600, 25: 3000, 26: 25, 27: 1, 30: 1000, 31: 0, 32: 0, 100: 250, 101: 250, 102: 250,
  110: 3000, 111: 3000, 112: 3000, 120: 500, 121: 500, 122: 500,
};
const WITH_SWITCHES: typeof SETTINGS = { 20: 1, 21: 1, 22: 1 };
const DECIMAL_SETTINGS = /^(1[12]|2[457]|1\d\d)$/;

export class GrblBoard extends SimulatedInstrument {
  readonly settings: Record<number, number>;
  /** Opening the port restarts an Uno. It does not restart other boards, or any board behind a bridge. */
  restartsOnOpening = true;
  /** Set for a homing switch that never closes. */
  brokenSwitch = false;
  /** The G54 work offset of X, which is kept in EEPROM. */
  workOffset = 0;
  /** The axes that `$H` homes, cycle by cycle: HOMING_CYCLE_0 and those after it. */
  homingCycles: MotorAxis[][] = [["Z"], ["X", "Y"]];

  private count = eachAxis(() => 0);
  private motion: Motion | undefined;
  /** After a limit alarm the state is "critical", and every command is ignored until a reset. */
  private state: "ready" | "alarm" | "critical" | "hold" | "homing" = "ready";
  private modes = { feed: 0, motion: 0, unit: 1, relative: false };
  /** The target of the move that a feed hold interrupted. */
  private held: AxisPositions | undefined;
  /** The stage has hit a hard limit, and the alarm has not yet been reported. */
  private tripped = false;
  /** Counts resets, each of which ends the command under way. */
  private resets = 0;
  private wake = (): void => {};

  constructor(
    readonly carriage: Carriage,
    clock: Clock,
    private readonly model = "GRBL-homing",
  ) {
    super(clock);
    const { travel } = carriage;
    this.settings = { ...SETTINGS, 130: travel, 131: travel, 132: travel };
    if (!model.endsWith("no-switches")) Object.assign(this.settings, WITH_SWITCHES, this.movesShifter && { 23: 1 });
    this.state = this.settings[22] ? "alarm" : "ready";
  }

  /** A real-time command is one character. CR and LF each end a line. */
  messageLength(pending: string): number {
    return `?!~${RESET}`.includes(pending[0]) ? 1 : pending.search(/[\r\n]/) + 1;
  }

  connected(): void {
    if (this.restartsOnOpening) this.restart();
  }

  /** As at power-up. The stage stops where it is. */
  restart(): void {
    this.updatePosition();
    [this.motion, this.tripped, this.count] = [undefined, false, eachAxis(() => 0)];
    this.state = this.settings[22] ? "alarm" : "ready";
    this.receive(RESET);
  }

  /** Real-time commands bypass the queue. */
  override receive(message: string): void {
    if (message === RESET) this.reset();
    else if (message === "!") this.hold();
    else if (message === "~") this.release();
    else if (message === "?" && this.state === "hold") this.reply(`${this.status()}\r\n`);
    else super.receive(message);
  }

  protected async handle(message: string): Promise<void> {
    const { resets } = this;
    const lines = await this.answer(message);
    if (resets !== this.resets || lines.length === 0) return;
    const text = lines.map((line) => `${line}\r\n`).join("");
    await this.spend((message.length + text.length) * TIMES.character);
    for (const line of lines) this.reply(`${line}\r\n`);
  }

  private get movesShifter(): boolean {
    return !this.model.startsWith("GRBL-XY");
  }

  /** HOMING_SINGLE_AXIS_COMMANDS. */
  private get homesSingly(): boolean {
    return this.model === "GRBL-XY-homing";
  }

  private reset(): void {
    this.updatePosition();
    const alarm = this.tripped ? 1 : this.state === "homing" ? 6 : this.motion && 3;
    this.state = alarm || this.state === "critical" || this.state === "alarm" ? "alarm" : "ready";
    [this.motion, this.held, this.tripped] = [undefined, undefined, false];
    this.resets++;
    this.clear();
    this.wake();
    super.receive(alarm ? `${RESET}${alarm}` : RESET);
  }

  /** A feed hold. Braking takes time. A hold also works when the stage is idle, but not during homing. */
  private hold(): void {
    if (this.state !== "ready") return;
    this.updatePosition();
    this.state = "hold";
    if (!this.motion) return;
    const now = this.clock.now();
    const seconds = Math.min(secondsLeft(this.motion, now), this.modes.feed / 60 / this.settings[120]);
    this.held = this.motion.to;
    this.motion = { from: this.count, to: countAt(this.motion, now + seconds / 2), start: now, seconds };
  }

  private release(): void {
    this.updatePosition();
    if (this.state !== "hold" || this.motion) return;
    if (this.held) this.startMove(this.held);
    [this.state, this.held] = ["ready", undefined];
    this.wake();
  }

  /** Waits until any feed hold has ended, and with `forMotion` until the move has too. False if a reset came first. */
  private async wait(forMotion: boolean): Promise<boolean> {
    for (const { resets } = this; resets === this.resets;) {
      const left = forMotion && this.motion ? secondsLeft(this.motion, this.clock.now()) : 0;
      if (this.state === "hold") await new Promise<void>((resolve) => (this.wake = resolve));
      else if (left > 0) await this.spend(Math.min(STOP_POLL_SECONDS, left) + 1e-9);
      else return (this.updatePosition(), true);
    }
    return false;
  }

  private async answer(message: string): Promise<string[]> {
    if (message.startsWith(RESET)) {
      this.modes = { feed: 0, motion: 0, unit: 1, relative: false };
      const lock = this.state === "alarm" ? ["[MSG:'$H'|'$X' to unlock]"] : [];
      return [...(message[1] ? [`ALARM:${message[1]}`] : []), ...GREETING, ...lock];
    }
    if (message !== "?" && !(await this.wait(false))) return [];
    this.updatePosition();
    if (this.tripped) return this.limitAlarm(1);
    if (this.state === "critical") return [];
    if (message === "?") return [this.status()];
    const line = message.replace(/\s/g, "").toUpperCase();
    if (line === "") return ["ok"];
    if (line.startsWith("$")) return this.system(line);
    return this.state === "alarm" ? ["error:9"] : this.gCode(line);
  }

  private status(): string {
    this.updatePosition();
    const { 10: mask, 13: inches } = this.settings;
    const [moving, still] = [
      { ready: "Run", hold: "Hold:1" },
      { ready: "Idle", hold: "Hold:0" },
    ];
    const state =
      this.state === "ready" || this.state === "hold" ? (this.motion ? moving : still)[this.state] : "Alarm";
    const axes = AXES.map((axis) => this.count[axis] - (mask & 1 ? 0 : this.offset(axis))).map((mm) =>
      inches ? (mm / 25.4).toFixed(4) : mm.toFixed(3),
    );
    return `<${state}|${mask & 1 ? "M" : "W"}Pos:${axes.join(",")}|FS:0,0>`;
  }

  private offset(axis: MotorAxis): number {
    return axis === "X" ? this.workOffset : 0;
  }

  private async system(line: string): Promise<string[]> {
    const { settings, modes } = this;
    if (line === "$G")
      return [
        `[GC:G${modes.motion} G54 G17 G${modes.unit === 1 ? 21 : 20} G${modes.relative ? 91 : 90} G94 M5 M9 T0 F${modes.feed} S0]`,
        "ok",
      ];
    if (line === "$X")
      return this.state === "alarm" ? ((this.state = "ready"), ["[MSG:Caution: Unlocked]", "ok"]) : ["ok"];
    if (this.motion) return ["error:8"];
    if (line === "$I")
      return [`[VER:1.1h.20190830:${SIMULATOR_MARK}]`, `[OPT:V${this.homesSingly ? "H" : ""},15,128]`, "ok"];
    if (line === "$$")
      return [
        ...Object.entries(settings).map(
          ([key, value]) => `$${key}=${value.toFixed(DECIMAL_SETTINGS.test(key) ? 3 : 0)}`,
        ),
        "ok",
      ];
    if (line.startsWith("$H") && !settings[22]) return ["error:5"];
    if (line === "$H") return this.home(this.homingCycles);
    if (/^\$H[XYZ]$/.test(line) && this.homesSingly) return this.home([[line[2] as MotorAxis]]);
    const [, key, value] = /^\$(\d+)=([\d.]+)$/.exec(line) ?? [];
    if (!Object.hasOwn(settings, key)) return ["error:3"];
    settings[Number(key)] = Number(value);
    return ["ok"];
  }

  private homesDown(axis: MotorAxis): boolean {
    return (this.settings[23] & (1 << AXES.indexOf(axis))) !== 0;
  }

  /** A shifter's motor is wired so that homing always leads to the low switch. */
  private sense(axis: MotorAxis): number {
    return this.movesShifter && this.settings[22] && !this.homesDown(axis) ? -1 : 1;
  }

  private async home(cycles: MotorAxis[][]): Promise<string[]> {
    const { carriage, settings } = this;
    const { 24: feed, 25: seek, 26: debounce, 27: pullOff } = settings;
    this.state = "homing";
    for (const axes of cycles) {
      const distance = (axis: MotorAxis): number => {
        const low = this.movesShifter || this.homesDown(axis);
        return this.sense(axis) * (LOW_SWITCH + (low ? pullOff : carriage.travel - pullOff) - carriage.at(axis));
      };
      const to = eachAxis((axis) => this.count[axis] + (axes.includes(axis) ? distance(axis) : 0));
      const search = Math.max(...axes.map((axis) => Math.abs(distance(axis)))) + 3 * pullOff;
      const seconds = (60 * search) / seek + (60 * pullOff) / feed + 0.004 * debounce;
      this.motion = { from: this.count, to, start: this.clock.now(), seconds };
      if (!(await this.wait(true))) return [];
      if (this.brokenSwitch) return ((this.state = "alarm"), ["ALARM:9", "ok", ...GREETING]);
      for (const axis of axes)
        this.count[axis] = this.homesDown(axis) ? pullOff - settings[130 + AXES.indexOf(axis)] : -pullOff;
    }
    this.state = "ready";
    return ["ok"];
  }

  private async gCode(line: string): Promise<string[]> {
    if (!/^([GXYZFP]-?[\d.]+)+$/.test(line)) return ["error:20"];
    const words = [...line.matchAll(/(\D)(-?[\d.]+)/g)].map(([, letter, value]) => [letter, Number(value)] as const);
    const codes = words.flatMap(([letter, value]) => (letter === "G" ? value : []));
    const { F, P, ...given } = Object.fromEntries(words) as Record<string, number | undefined>;
    const moves = AXES.some((axis) => given[axis] !== undefined);
    if (codes.some((code) => ![0, 1, 4, 20, 21, 53, 54, 90, 91, 94].includes(code))) return ["error:20"];
    const modes = { ...this.modes };
    for (const code of codes) {
      if (code <= 1) modes.motion = code;
      if (code === 20 || code === 21) modes.unit = code === 20 ? 25.4 : 1;
      if (code === 90 || code === 91) modes.relative = code === 91;
    }
    if (F !== undefined) modes.feed = F * modes.unit;
    if (codes.includes(4) && P === undefined) return ["error:28"];
    if (modes.motion === 1 && (codes.includes(1) || moves) && modes.feed === 0) return ["error:22"];
    this.modes = modes;

    // The planner holds one move here, and 15 on a real board.
    const { settings } = this;
    if (codes.includes(4) || moves) {
      if (!(await this.wait(true))) return [];
      if (this.tripped) return this.limitAlarm(1);
      if (P) await this.spend(Math.ceil(P / TIMES.dwell) * TIMES.dwell);
    }
    if (!moves) return ["ok"];
    const to = eachAxis((axis) => {
      if (given[axis] === undefined) return this.count[axis];
      const base = codes.includes(53) ? 0 : modes.relative ? this.count[axis] : this.offset(axis);
      return Math.round((base + given[axis] * modes.unit) * settings[100]) / settings[100];
    });
    if (settings[20] && AXES.some((axis, i) => to[axis] > 0 || to[axis] < -settings[130 + i]))
      return this.limitAlarm(2);
    this.startMove(to);
    return ["ok"];
  }

  private startMove(to: AxisPositions): void {
    const { modes, settings } = this;
    const speed = Math.min(modes.motion ? modes.feed : Infinity, settings[110]) / 60;
    this.motion = motionOf(this.count, to, this.clock.now(), speed, settings[120]);
  }

  private limitAlarm(code: number): string[] {
    [this.state, this.tripped] = ["critical", false];
    return [`ALARM:${code}`, "[MSG:Reset to continue]"];
  }

  /** Updates the position to the present time. */
  private updatePosition(): void {
    const { motion, carriage } = this;
    if (!motion) return;
    const now = this.clock.now();
    const count = countAt(motion, now);
    for (const axis of AXES.filter((each) => count[each] !== this.count[each])) {
      const free = carriage.at(axis) + this.sense(axis) * (count[axis] - this.count[axis]);
      const stopped = this.settings[21] ? Math.max(LOW_SWITCH, Math.min(LOW_SWITCH + carriage.travel, free)) : free;
      carriage.put(axis, stopped);
      this.tripped ||= stopped !== free;
    }
    this.count = count;
    if (this.tripped || secondsLeft(motion, now) === 0) this.motion = undefined;
  }
}
