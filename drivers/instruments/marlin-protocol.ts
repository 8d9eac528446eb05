// Marlin 2, for its X and Y axes. The facts are from the firmware, github.com/MarlinFirmware/Marlin. Lengths are in mm.
import { quoted } from "../../core/errors.ts";
import { type MessageSession, fetchTwice } from "./message-session.ts";
import { ExchangeFault, NonRetryableFault } from "./link.ts";
import { garbled, requireIdentity } from "./replies.ts";
import type { XyController, StageOrigin, XyPosition } from "./xy-stage.ts";

const MOST_LINES = 200;
/** M114 gives two decimals. */
const ROUNDING = 0.011;
/** Without an emergency parser a stop command waits in the queue, so a move is cut into legs of this many seconds. */
const LEG_SECONDS = 0.25;
/** In mm/s: slower than any printer homes. */
const HOMING_SPEED = 5;

const NUMBER = String.raw`(-?\d+\.\d+)`;
const POSITION = new RegExp(String.raw`^X: ?${NUMBER} Y: ?${NUMBER}(?: .*)? Count (.+)$`);
const SOFT_LIMITS = new RegExp(String.raw`Max: +X:?${NUMBER} +Y:?${NUMBER}`);

/** Returns the lines that come before the next `ok`. While it is busy, Marlin prints a line every 2 s. */
async function untilOk(io: MessageSession, seconds = 0): Promise<string[]> {
  const lines: string[] = [];
  for (let reply = await io.read(seconds); !/^ok\b/.test(reply); reply = await io.read(seconds)) {
    if (/Printer (halted|stopped)|Homing Failed/i.test(reply))
      throw new NonRetryableFault(
        `it reports ${quoted(reply)}`,
        "Check its switches and its heaters' sensors, and reset it",
      );
    if (/^(Error|Resend):/.test(reply)) throw new ExchangeFault(`it reports ${quoted(reply)}`);
    if (reply === "start") throw new ExchangeFault("it has restarted", "Check its supply");
    if (lines.push(reply) > MOST_LINES + seconds) throw garbled(reply, "ok");
  }
  return lines;
}

export async function identifyMarlin(io: MessageSession): Promise<string> {
  const isName = (reply: string): boolean => reply.startsWith("FIRMWARE_NAME:");
  let reply = await io.askUntil("M115", (each) => isName(each) || each === "start");
  // Marlin loses whatever is sent before its greeting, so ask again.
  if (reply === "start") reply = await io.askUntil("M115", isName);
  const name = reply.replace(/ (SOURCE_CODE_URL|PROTOCOL_VERSION):.*/, "");
  requireIdentity(name, /^FIRMWARE_NAME:.*Marlin/);
  await untilOk(io);
  return name.slice("FIRMWARE_NAME:".length);
}

interface MarlinSettings {
  /** In mm/min and mm/s². */
  feed: number;
  acceleration: number;
  switches: boolean;
  xTravel: number;
  yTravel: number;
}

/** A Marlin controller, for the life of one connection. */
export class Marlin implements XyController {
  readonly speed: number;
  readonly acceleration: number;
  private line = 0;
  private stopsAtOnce = false;
  private at: XyPosition = { X: NaN, Y: NaN };
  /** Z's step count, which must not change once homing has begun. A build with two axes has none. */
  private zSteps: string | undefined;

  private constructor(
    private readonly io: MessageSession,
    private readonly settings: MarlinSettings,
  ) {
    [this.speed, this.acceleration] = [settings.feed / 60, settings.acceleration];
  }

  /** Saves no setting to EEPROM. A build that lacks one of these commands reports that, and still answers `ok`. */
  static async open(io: MessageSession, settings: MarlinSettings): Promise<Marlin> {
    const marlin = new Marlin(io, settings);
    await marlin.command("M110 N0");
    marlin.stopsAtOnce = (await marlin.command("M115")).includes("Cap:EMERGENCY_PARSER:1");
    // Millimetres; absolute positions; no motor timeout; no feed override; and bed levelling off, since levelling moves
    // Z along with X and Y.
    for (const line of ["G21", "G90", "M84 S0", "M220 S100", `M204 T${settings.acceleration}`, "M420 S0", "M400"])
      await marlin.command(line);
    return marlin;
  }

  async home(stop: AbortSignal): Promise<StageOrigin | undefined> {
    const { switches, xTravel, yTravel } = this.settings;
    await this.recordHeight();
    if (!switches || stop.aborted) return undefined;
    // Without R0, G28 raises Z first. G28 may also switch bed levelling on again.
    await this.io.interruptible(stop, "M410", () => this.command("G28 X Y R0", (xTravel + yTravel) / HOMING_SPEED));
    if (stop.aborted) throw new NonRetryableFault("homing was stopped");
    await this.command("M420 S0");
    await this.command("M211 S1");
    const limits = await fetchTwice(async () => SOFT_LIMITS.exec((await this.command("M211")).join(" "))?.[0] ?? "");
    const [, X, Y] = SOFT_LIMITS.exec(limits) ?? [];
    return { corner: { X: 0, Y: 0 }, reach: X ? { X: Number(X), Y: Number(Y) } : undefined, at: await this.locate() };
  }

  release(): Promise<unknown> {
    return this.command("M84 X Y");
  }

  async setOriginHere(): Promise<XyPosition> {
    await this.recordHeight();
    return this.locate();
  }

  async move(target: XyPosition, stop: AbortSignal): Promise<XyPosition> {
    const { io, at: from, speed, acceleration, stopsAtOnce } = this;
    const seconds = Math.hypot(target.X - from.X, target.Y - from.Y) / speed;
    const legs = stopsAtOnce ? 1 : Math.max(1, Math.ceil(seconds / LEG_SECONDS));
    for (let leg = 1; leg <= legs && !stop.aborted; leg++) {
      const along = (axis: keyof XyPosition): number => from[axis] + ((target[axis] - from[axis]) * leg) / legs;
      const to = { X: along("X"), Y: along("Y") };
      await io.interruptible(stopsAtOnce ? stop : undefined, "M410", async () => {
        await this.command(`G1 X${to.X.toFixed(4)} Y${to.Y.toFixed(4)} F${this.settings.feed}`);
        // That `ok` only means that the move is queued, and M114 reports the target even in motion. M400 waits for the
        // end.
        await this.command("M400", 1.2 * (seconds / legs + speed / acceleration));
      });
      // M410 does not brake, so steps are lost. It also leaves an `ok` behind, which a new connection clears.
      if (stopsAtOnce && stop.aborted) throw new NonRetryableFault("the move was stopped");
      await this.requireAt(to);
    }
    return this.at;
  }

  /** The user may have set the probe's height since the last homing. */
  private async recordHeight(): Promise<void> {
    const [, , , steps] = POSITION.exec(await fetchTwice(() => this.report()))!;
    if (steps.includes("C:"))
      throw new NonRetryableFault(
        "its Z axis shares motors with X or Y, as a delta's does",
        "Use a Cartesian or a CoreXY stage",
      );
    this.zSteps = zIn(steps);
  }

  private async locate(): Promise<XyPosition> {
    return (this.at = this.positionIn(await fetchTwice(() => this.report())));
  }

  /** Marlin clips a move beyond its soft limits, and skips a move while it is stopped, so each arrival is checked. */
  private async requireAt(wanted: XyPosition): Promise<void> {
    const found = this.positionIn(await this.report());
    const axis = (["X", "Y"] as const).find((each) => Math.abs(found[each] - wanted[each]) > ROUNDING);
    if (axis)
      throw new NonRetryableFault(
        `it puts ${axis} at ${found[axis]} mm in place of ${wanted[axis].toFixed(2)}`,
        "Check that the move is within its own limits, and that it may move",
      );
    this.at = wanted;
  }

  private async report(): Promise<string> {
    const lines = await this.command("M114");
    const report = lines.findLast((line) => POSITION.test(line));
    if (!report) throw garbled(lines.at(-1) ?? "ok", "a position");
    return report;
  }

  private positionIn(report: string): XyPosition {
    const [, X, Y, steps] = POSITION.exec(report)!;
    if (zIn(steps) !== this.zSteps)
      throw new NonRetryableFault(
        "its Z axis has moved",
        "Check the probe's height, and that nothing else drives the stage",
      );
    return { X: Number(X), Y: Number(Y) };
  }

  /**
   * Each line has a number and a checksum, so that Marlin refuses a damaged one, such as a G28 that has lost its axes.
   * A restart resets Marlin's line count, and so is detected too.
   */
  private async command(text: string, seconds = 0): Promise<string[]> {
    const numbered = `N${this.line++} ${text}`;
    await this.io.send(`${numbered}*${Buffer.from(numbered).reduce((sum, byte) => sum ^ byte, 0)}`);
    return untilOk(this.io, seconds);
  }
}

const zIn = (steps: string): string | undefined => /Z: ?(-?\d+)/.exec(steps)?.[1];
