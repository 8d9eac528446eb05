// GRBL 1.1, for any of its axes. The facts are from the firmware, github.com/gnea/grbl. Lengths are in mm, and feeds in mm/min.
import { quoted } from "../../core/errors.ts";
import { type LineDiscipline, type SerialSettings, isTimeout } from "../transports/transport.ts";
import { type MessageSession, fetchTwice } from "./message-session.ts";
import { ExchangeFault, NonRetryableFault } from "./link.ts";
import { garbled, requireIdentity } from "./replies.ts";

const AXES = ["X", "Y", "Z"] as const;
type Axis = (typeof AXES)[number];
type Position = Record<Axis, number>;

const RESET = "\x18";

export const GRBL_SERIAL: SerialSettings = { baudRate: 115_200, dataBits: 8, parity: "none", stopBits: 1 };
/** Ctrl-X resets GRBL. That ends any motion, a feed hold, and the lock-out that follows a limit alarm. */
export const GRBL_DISCIPLINE: Partial<LineDiscipline> = { ieee488: false, clearCharacter: RESET, bridged: true };

const GREETING = /^Grbl \d/;
const MOST_LINES = 100;
/** The interval between status queries while the stage brakes. */
const POLL_SECONDS = 0.02;
/** The rounding of a reported position, in mm. It is coarsest when GRBL reports in inches. */
const ROUNDING = 0.003;

const NO_SWITCH = "Check the switches. A stock build homes Z, X and Y, and needs a switch for each";
const ALARMS: Record<string, [cause: string, remedy: string]> = {
  1: ["a limit switch was hit", "Move the stage off the switch, and check the limits that it was given"],
  2: ["the move is beyond its travel", "Check the limits that it was given, and the travel in $130 to $132"],
  3: ["it was reset in motion", "Check that the stage may move"],
  6: ["it was reset while homing", "Check that the stage may move"],
  7: ["its door was opened while homing", "Close the door"],
  8: ["homing did not clear the switch", "Raise the pull-off, $27"],
  9: ["homing found no switch", NO_SWITCH],
};

/** Sends a line, and returns the lines that come before its `ok`. After `stop`, a status report ends the reply too. */
async function command(io: MessageSession, line: string, seconds = 0, stop?: AbortSignal): Promise<string[]> {
  const lines: string[] = [];
  for (let reply = await io.ask(line, seconds); reply !== "ok"; reply = await io.read(seconds)) {
    if (stop?.aborted && reply.startsWith("<")) break;
    const [, kind, code] = /^(error|ALARM):(\d+)$/.exec(reply) ?? [];
    if (kind === "ALARM") {
      const [cause, remedy] = ALARMS[code] ?? ["it has stopped", "Check the stage"];
      throw new NonRetryableFault(`alarm ${code}: ${cause}`, remedy);
    }
    if (kind)
      throw new ExchangeFault(`it reports error ${code}`, "Check its supply, and its settings with another program");
    if (GREETING.test(reply)) throw new ExchangeFault("it has restarted", "Check its supply");
    if (lines.push(reply) > MOST_LINES) throw garbled(reply, "ok");
  }
  return lines;
}

/** Discards any pending replies: they all come before the answer to `$G` and its `ok`. */
async function resynchronize(io: MessageSession): Promise<void> {
  const modes = await io.askUntil("$G", (each) => each.startsWith("[GC:"));
  if (!modes.startsWith("[GC:") || (await io.read()) !== "ok") throw garbled(modes, "its parser's state");
}

export async function identifyGrbl(io: MessageSession): Promise<string> {
  const isVersion = (reply: string): boolean => reply.startsWith("[VER:");
  let reply = await io.askUntil("$I", (each) => isVersion(each) || GREETING.test(each));
  // GRBL loses whatever is sent before its greeting, so ask again.
  if (GREETING.test(reply)) reply = await io.askUntil("$I", isVersion);
  requireIdentity(reply, /^\[VER:1\.1.*\]$/);
  await resynchronize(io);
  return `GRBL ${reply.slice(5, -1).replace(":", " ").trim()}`;
}

/** A GRBL controller, for the life of one connection. Positions are in the frame that it reports, which $10 selects. */
export class Grbl {
  private machineFrame = true;
  /** Where the stage should be now. */
  private expected: Position | undefined;

  private constructor(
    private readonly io: MessageSession,
    private readonly settings: ReadonlyMap<number, number>,
    private readonly feed: number,
  ) {}

  /** Reads the controller's settings, and changes none. */
  static async open(io: MessageSession, feed: number): Promise<Grbl> {
    const listing = await fetchTwice(async () => (await command(io, "$$")).join("\n"));
    const pairs = [...listing.matchAll(/^\$(\d+)=(-?[\d.]+)$/gm)].map(([, key, value]) => [+key, +value] as const);
    return new Grbl(io, new Map(pairs), feed);
  }

  get homes(): boolean {
    return this.setting(22) === 1;
  }

  /** Soft limits refuse any move above machine zero, and a restart sets the position to machine zero. */
  get hasSoftLimits(): boolean {
    return this.setting(20) === 1;
  }

  /** In mm. Homing leaves the stage this far from its switch. */
  get pullOff(): number {
    return this.setting(27);
  }

  /** Whether the firmware was built with HOMING_SINGLE_AXIS_COMMANDS, and so accepts `$HX`. */
  async homesSingly(): Promise<boolean> {
    return /^\[OPT:[^,]*H/m.test(await fetchTwice(async () => (await command(this.io, "$I")).join("\n")));
  }

  /** In mm/s and mm/s². */
  kinematics(axis: Axis, feed = this.feed): { speed: number; acceleration: number } {
    return { speed: Math.min(feed, this.setting(110, axis)) / 60, acceleration: this.setting(120, axis) };
  }

  /** The direction from an axis's origin into its travel: away from the home switch, if the controller homes. */
  direction(axis: Axis): 1 | -1 {
    return this.homes && (this.setting(23) & (1 << AXES.indexOf(axis))) === 0 ? -1 : 1;
  }

  /** How far an axis can move from its origin. */
  travel(axis: Axis): number {
    return this.setting(130, axis) - (this.homes ? this.setting(27) : 0);
  }

  /**
   * `cycles` are `$H`, which homes Z first in a stock build, or `$HX` and `$HY`. Resolves to the position afterwards.
   */
  async home(cycles = ["$H"], stop?: AbortSignal): Promise<Position> {
    // Each axis searches 1.5 times its travel, then finds its switch again slowly, with four pauses.
    const seconds = AXES.map((axis) => {
      const [search, locate] = [1.5 * this.setting(130, axis), 7 * this.setting(27)];
      return (
        this.duration(axis, search, this.setting(25)) +
        this.duration(axis, locate, this.setting(24)) +
        0.004 * this.setting(26)
      );
    });
    for (const cycle of cycles) {
      // Homing ignores a feed hold. Only a reset stops it, and that raises an alarm.
      await this.io.interruptible(stop, RESET, () => this.motion(cycle, seconds[0] + seconds[1] + seconds[2], stop));
      if (stop?.aborted) throw new NonRetryableFault("homing was stopped");
    }
    return this.begin();
  }

  /** Clears the alarm lock without homing, once the operator has confirmed the position. Resolves to that position. */
  async unlock(): Promise<Position> {
    await command(this.io, "$X");
    return this.begin();
  }

  /**
   * Resolves to `target` on arrival, or to where `stop` halted the stage. It refuses to start unless the stage is where
   * the last move left it.
   */
  async move(target: Partial<Position>, stop?: AbortSignal): Promise<Position> {
    const from = this.expected;
    if (!from) throw new ExchangeFault("the stage's position is not known");
    this.expected = undefined;
    await this.requireAt(from);
    if (stop?.aborted) return (this.expected = from);
    const axes = AXES.filter((axis) => target[axis] !== undefined);
    const words = axes.map((axis) => `${axis}${target[axis]!.toFixed(4)}`).join(" ");
    const seconds = axes.reduce(
      (all, axis) => all + this.duration(axis, Math.abs(target[axis]! - from[axis]), this.feed),
      0,
    );
    // The G1 names no feed on purpose: a controller that has restarted has forgotten the feed, and so refuses the move.
    await command(this.io, `${this.machineFrame ? "G53 " : ""}G1 ${words}`);
    // That `ok` only means that the move is queued. The `ok` to a dwell (G4) comes once motion has ended.
    if (stop?.aborted) await this.io.interrupt("!");
    else await this.io.interruptible(stop, "!?", () => this.motion("G1 G4 P0", seconds, stop));
    if (stop?.aborted) return this.halt(seconds);
    await this.requireAt({ ...from, ...target });
    return (this.expected = { ...from, ...target });
  }

  /**
   * Completes a feed hold. A reset drops the queued moves, but keeps the position only if the stage has stopped first.
   */
  private async halt(seconds: number): Promise<Position> {
    const { io } = this;
    const isHeld = async (): Promise<boolean> =>
      (await io.askUntil("?", (reply) => reply.startsWith("<"))).startsWith("<Hold:0");
    for (let left = MOST_LINES + seconds / POLL_SECONDS; !(await isHeld()); await io.clock.sleep(POLL_SECONDS))
      if (left-- < 0) break;
    await io.interrupt(RESET);
    for (let left = MOST_LINES; left > 0 && !GREETING.test(await io.read());) left--;
    await resynchronize(io);
    return this.begin();
  }

  private async begin(): Promise<Position> {
    await command(this.io, `G21 G90 G94 F${this.feed}`);
    return (this.expected = await this.position());
  }

  private async motion(line: string, seconds: number, stop?: AbortSignal): Promise<void> {
    try {
      await command(this.io, line, 1.2 * seconds, stop);
    } catch (error) {
      // Someone may have pressed feed hold, and a retry must not start the stage again.
      if (stop?.aborted || !isTimeout(error)) throw error;
      throw new NonRetryableFault(
        "it does not report the end of its motion",
        "Check that the stage may move, and its cable",
      );
    }
  }

  /** Queries the status. The `ok` that follows the report answers the line ending after the question mark. */
  private async position(): Promise<Position> {
    const status = await this.io.askUntil("?", (reply) => reply.startsWith("<"));
    const [, state, frame, list] = /^<(\w+)[:\d]*\|([MW])Pos:((?:-?\d+\.\d+,){2}-?\d+\.\d+)[,|>]/.exec(status) ?? [];
    if (!state) throw garbled(status, "a status report");
    if (state === "Hold" || state === "Door")
      throw new NonRetryableFault("it has been put on hold", "Check that the stage may move");
    if (state !== "Idle")
      throw new ExchangeFault(`its state is ${quoted(state)} in place of "Idle"`, "Check its supply and its switches");
    const after = await this.io.read();
    if (after !== "ok") throw garbled(after, "ok");
    this.machineFrame = frame === "M";
    const [X, Y, Z] = list.split(",").map((each) => Number(each) * (this.setting(13) ? 25.4 : 1));
    return { X, Y, Z };
  }

  private async requireAt(wanted: Position): Promise<void> {
    const found = await this.position();
    const axis = AXES.find((each) => Math.abs(found[each] - wanted[each]) > 1 / this.setting(100, each) + ROUNDING);
    if (axis)
      throw new ExchangeFault(
        `it puts ${axis} at ${found[axis]} mm in place of ${wanted[axis]}`,
        "Check its supply; it may have restarted",
      );
  }

  /** An upper bound on a move's duration, in seconds. */
  private duration(axis: Axis, length: number, feed: number): number {
    const { speed, acceleration } = this.kinematics(axis, feed);
    return length / speed + speed / acceleration;
  }

  /** The settings of Y and Z follow X's, whose number is `first`. */
  private setting(first: number, axis: Axis = "X"): number {
    const number = first + AXES.indexOf(axis);
    const value = this.settings.get(number);
    if (value === undefined) throw new ExchangeFault(`its settings lack $${number}`, undefined, "$$");
    return value;
  }
}
