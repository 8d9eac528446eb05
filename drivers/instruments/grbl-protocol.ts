// GRBL 1.1, for any of its axes. The facts are from the firmware, github.com/gnea/grbl. Lengths are in mm, and feeds in mm/min.
import { quoted } from "../../core/errors.ts";
import { type Discipline, type SerialSettings, TransportError } from "../transports/transport.ts";
import { type Conversation, twice } from "./conversation.ts";
import { Fault, LastingFault } from "./link.ts";
import { garbled, requireIdentity } from "./replies.ts";

export const AXES = ["X", "Y", "Z"] as const;
export type Axis = (typeof AXES)[number];
export type Position = Record<Axis, number>;

const RESET = "\x18";

export const GRBL_SERIAL: SerialSettings = { baudRate: 115_200, dataBits: 8, parity: "none", stopBits: 1 };
/** Ctrl-X resets it. That ends any motion, a feed hold, and the deafness that follows a limit's alarm. */
export const GRBL_DISCIPLINE: Partial<Discipline> = { ieee488: false, clearCharacter: RESET, bridged: true };

const GREETING = /^Grbl \d/;
const MOST_LINES = 100;
/** Between status reports while it brakes. */
const POLL_SECONDS = 0.02;
/** What its reports are rounded by, in inches. */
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

/** Sends a line, and gives what comes before its `ok`, or before the status report that an interruption asked for. */
async function command(io: Conversation, line: string, seconds = 0, stop?: AbortSignal): Promise<string[]> {
  const lines: string[] = [];
  for (let reply = await io.ask(line, seconds); reply !== "ok"; reply = await io.read(seconds)) {
    if (stop?.aborted && reply.startsWith("<")) break;
    const [, kind, code] = /^(error|ALARM):(\d+)$/.exec(reply) ?? [];
    if (kind === "ALARM") {
      const [cause, remedy] = ALARMS[code] ?? ["it has stopped", "Check the stage"];
      throw new LastingFault(`alarm ${code}: ${cause}`, remedy);
    }
    if (kind) throw new Fault(`it reports error ${code}`, "Check its supply, and its settings with another program");
    if (GREETING.test(reply)) throw new Fault("it has restarted", "Check its supply");
    if (lines.push(reply) > MOST_LINES) throw garbled(reply, "ok");
  }
  return lines;
}

/** Whatever it still owes comes before this answer and its `ok`. */
async function catchUp(io: Conversation): Promise<void> {
  const modes = await io.askPast("$G", (each) => each.startsWith("[GC:"));
  if (!modes.startsWith("[GC:") || (await io.read()) !== "ok") throw garbled(modes, "its parser's state");
}

export async function identifyGrbl(io: Conversation): Promise<string> {
  const isVersion = (reply: string): boolean => reply.startsWith("[VER:");
  let reply = await io.askPast("$I", (each) => isVersion(each) || GREETING.test(each));
  // What is sent before its greeting is lost.
  if (GREETING.test(reply)) reply = await io.askPast("$I", isVersion);
  requireIdentity(reply, /^\[VER:1\.1.*\]$/);
  await catchUp(io);
  return `GRBL ${reply.slice(5, -1).replace(":", " ").trim()}`;
}

/** One connection's dealings with a controller. Positions are in the frame that it reports, whatever $10 makes that. */
export class Grbl {
  private machineFrame = true;
  /** Where it should be standing. */
  private expected: Position | undefined;

  private constructor(
    private readonly io: Conversation,
    private readonly settings: ReadonlyMap<number, number>,
    private readonly feed: number,
  ) {}

  /** Reads its settings, and changes none. */
  static async open(io: Conversation, feed: number): Promise<Grbl> {
    const listing = await twice(async () => (await command(io, "$$")).join("\n"));
    const pairs = [...listing.matchAll(/^\$(\d+)=(-?[\d.]+)$/gm)].map(([, key, value]) => [+key, +value] as const);
    return new Grbl(io, new Map(pairs), feed);
  }

  get homes(): boolean {
    return this.setting(22) === 1;
  }

  /** They refuse every move above machine zero, which is where a restart puts the count. */
  get hasSoftLimits(): boolean {
    return this.setting(20) === 1;
  }

  /** In mm. Homing leaves the stage this far from its switch. */
  get pullOff(): number {
    return this.setting(27);
  }

  /** Whether it was built with HOMING_SINGLE_AXIS_COMMANDS, and so takes `$HX`. */
  async homesSingly(): Promise<boolean> {
    return /^\[OPT:[^,]*H/m.test(await twice(async () => (await command(this.io, "$I")).join("\n")));
  }

  /** In mm/s and mm/s². */
  pace(axis: Axis, feed = this.feed): { speed: number; acceleration: number } {
    return { speed: Math.min(feed, this.setting(110, axis)) / 60, acceleration: this.setting(120, axis) };
  }

  /** The sign of the way that leads from an axis's origin into its travel: away from its switch, if it homes. */
  direction(axis: Axis): 1 | -1 {
    return this.homes && (this.setting(23) & (1 << AXES.indexOf(axis))) === 0 ? -1 : 1;
  }

  /** How far an axis can go that way. */
  travel(axis: Axis): number {
    return this.setting(130, axis) - (this.homes ? this.setting(27) : 0);
  }

  /** `cycles` are `$H`, which homes Z first in a stock build, or the likes of `$HX`. Resolves to where it then stands. */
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
      // Homing heeds no feed hold. A reset ends it, with an alarm.
      await this.io.interruptible(stop, RESET, () => this.motion(cycle, seconds[0] + seconds[1] + seconds[2], stop));
      if (stop?.aborted) throw new LastingFault("homing was stopped");
    }
    return this.begin();
  }

  /** Lifts an alarm's lock with no homing, once a person has vouched for the position. Resolves to where it stands. */
  async unlock(): Promise<Position> {
    await command(this.io, "$X");
    return this.begin();
  }

  /** Resolves to `target` once it stands there, or to where `stop` halted it. It sets out only from where it was left. */
  async move(target: Partial<Position>, stop?: AbortSignal): Promise<Position> {
    const from = this.expected;
    if (!from) throw new Fault("the stage's position is not known");
    this.expected = undefined;
    await this.requireAt(from);
    if (stop?.aborted) return (this.expected = from);
    const axes = AXES.filter((axis) => target[axis] !== undefined);
    const words = axes.map((axis) => `${axis}${target[axis]!.toFixed(4)}`).join(" ");
    const seconds = axes.reduce(
      (all, axis) => all + this.duration(axis, Math.abs(target[axis]! - from[axis]), this.feed),
      0,
    );
    // A restart forgets the feed, so it then refuses a G1 that names none.
    await command(this.io, `${this.machineFrame ? "G53 " : ""}G1 ${words}`);
    // That `ok` meant queued. A dwell's comes once motion has ended.
    if (stop?.aborted) await this.io.interrupt("!");
    else await this.io.interruptible(stop, "!?", () => this.motion("G1 G4 P0", seconds, stop));
    if (stop?.aborted) return this.halt(seconds);
    await this.requireAt({ ...from, ...target });
    return (this.expected = { ...from, ...target });
  }

  /** After a feed hold. A reset drops what is queued, and keeps the count only once the stage has braked. */
  private async halt(seconds: number): Promise<Position> {
    const { io } = this;
    const isHeld = async (): Promise<boolean> =>
      (await io.askPast("?", (reply) => reply.startsWith("<"))).startsWith("<Hold:0");
    for (let left = MOST_LINES + seconds / POLL_SECONDS; !(await isHeld()); await io.clock.sleep(POLL_SECONDS))
      if (left-- < 0) break;
    await io.interrupt(RESET);
    for (let left = MOST_LINES; left > 0 && !GREETING.test(await io.read());) left--;
    await catchUp(io);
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
      // Someone may have pressed feed hold, and then it must not set off again by itself.
      if (stop?.aborted || !(error instanceof TransportError && error.fault === "timeout")) throw error;
      throw new LastingFault(
        "it does not report the end of its motion",
        "Check that the stage may move, and its cable",
      );
    }
  }

  /** The `ok` is for the line end that follows the question mark. */
  private async position(): Promise<Position> {
    const status = await this.io.askPast("?", (reply) => reply.startsWith("<"));
    const [, state, frame, list] = /^<(\w+)[:\d]*\|([MW])Pos:((?:-?\d+\.\d+,){2}-?\d+\.\d+)[,|>]/.exec(status) ?? [];
    if (!state) throw garbled(status, "a status report");
    if (state === "Hold" || state === "Door")
      throw new LastingFault("it has been put on hold", "Check that the stage may move");
    if (state !== "Idle")
      throw new Fault(`its state is ${quoted(state)} in place of "Idle"`, "Check its supply and its switches");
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
      throw new Fault(
        `it puts ${axis} at ${found[axis]} mm in place of ${wanted[axis]}`,
        "Check its supply; it may have restarted",
      );
  }

  /** In seconds, and never too few. */
  private duration(axis: Axis, length: number, feed: number): number {
    const { speed, acceleration } = this.pace(axis, feed);
    return length / speed + speed / acceleration;
  }

  /** An axis's setting follows that of X. */
  private setting(first: number, axis: Axis = "X"): number {
    const number = first + AXES.indexOf(axis);
    const value = this.settings.get(number);
    if (value === undefined) throw new Fault(`its settings lack $${number}`, undefined, "$$");
    return value;
  }
}
