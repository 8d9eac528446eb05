// Marlin 2 on a printer, after the firmware (github.com/MarlinFirmware/Marlin). It raises Z before it homes, and has a mesh
// for bed levelling that homing switches on, as many printers do.
import type { Clock } from "../../clock.ts";
import {
  STOP_POLL_SECONDS,
  AXES,
  type MotorAxis,
  type Carriage,
  countAt,
  eachAxis,
  type Motion,
  motionOf,
  type AxisPositions,
  secondsLeft,
} from "../carriage.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

/** In seconds: a character at 250000 baud, the time between two `busy` lines, and until idle motors let go. */
const TIMES = { character: 10 / 250_000, busy: 2, idle: 120 };
const STEPS_PER_MM = 80;
/** In mm, mm/s and mm. */
const [BED, HOMING_SPEED, Z_CLEARANCE] = [200, 50, 4];
/** In mm: how far the stage creeps once its motors are off, and how far it skids when it is halted without braking. */
const SLIP = 0.7;
const KILLED = "Error:Printer halted. kill() called!";

const mesh = ({ X, Y }: AxisPositions): number => 0.002 * X - 0.001 * Y;

export class MarlinBoard extends SimulatedInstrument {
  /** Opening the port restarts a board that has a USB-to-serial chip. */
  restartsOnOpening = true;
  /** "stopped" skips moves until M999. "halted" answers nothing until it is reset. */
  state: "ready" | "stopped" | "halted" = "ready";

  /** The commanded position and the step count, both in mm. */
  private target = eachAxis(() => 0);
  private count = eachAxis(() => 0);
  private motion: Motion | undefined;
  private modes = MarlinBoard.modesAtStart();
  private homed = new Set<MotorAxis>();
  private lastLine = 0;
  private lastMove = Infinity;
  /** Counts restarts and quick stops, each of which ends the wait under way. */
  private interruptions = 0;
  private restarts = 0;

  constructor(
    readonly carriage: Carriage,
    clock: Clock,
    private readonly model = "Marlin",
  ) {
    super(clock);
  }

  private static modesAtStart() {
    return { feed: 1500, acceleration: 3000, relative: false, levelling: false, limits: true, idle: TIMES.idle };
  }

  connected(): void {
    if (this.restartsOnOpening) this.restart();
  }

  restart(): void {
    this.updatePosition();
    [this.target, this.count, this.motion] = [eachAxis(() => 0), eachAxis(() => 0), undefined];
    [this.modes, this.state, this.lastLine, this.lastMove] = [MarlinBoard.modesAtStart(), "ready", 0, Infinity];
    this.homed.clear();
    this.interruptions++;
    this.restarts++;
    this.clear();
    super.receive("\0");
  }

  override receive(message: string): void {
    if (this.model === "Marlin-emergency-parser" && /^(N\d+ )?M410\b/.test(message)) this.quickStop();
    super.receive(message);
  }

  protected async handle(message: string): Promise<void> {
    if (this.state === "halted" || message.trim() === "") return;
    const lines =
      message === "\0" ? ["start", "echo:Marlin 2.1.2", "echo:SD init fail"] : await this.answer(message.trim());
    await this.spend((message.length + lines.join("\n").length + 2) * TIMES.character);
    for (const line of lines) this.reply(`${line}\n`);
  }

  private async answer(message: string): Promise<string[]> {
    const [, numbered, number, text = message, checksum] = /^(N(\d+) ?([^*]*))(?:\*(\d+))?/.exec(message) ?? [];
    const refusal = (why: string): string[] => [
      `Error:${why}, Last Line: ${this.lastLine}`,
      `Resend: ${this.lastLine + 1}`,
      "ok",
    ];
    if (numbered) {
      if (Number(number) !== this.lastLine + 1 && !text.includes("M110"))
        return refusal("Line Number is not Last Line Number+1");
      if (checksum === undefined) return refusal("No Checksum with line number");
      if ([...numbered].reduce((sum, letter) => sum ^ letter.charCodeAt(0), 0) !== Number(checksum))
        return refusal("checksum mismatch");
      this.lastLine = Number(number);
    }
    const [, code = "", rest = ""] = /^([GM]\d+)(.*)/.exec(text) ?? [];
    const words = Object.fromEntries(
      [...rest.matchAll(/([A-Z])(-?[\d.]*)/g)].map(([, key, value]) => [key, Number(value)]),
    );
    this.updatePosition();
    const lines = await this.execute(code, words);
    return this.state === "halted" ? [...lines!, KILLED] : [...(lines ?? [`echo:Unknown command: "${text}"`]), "ok"];
  }

  /** Undefined for an unknown command. */
  private async execute(code: string, words: Partial<Record<string, number>>): Promise<string[] | undefined> {
    const { modes } = this;
    const { S, T } = words;
    if (code === "G0" || code === "G1") return this.move(words);
    if (code === "G28") return this.home(words);
    if (code === "M114") return [this.report()];
    if (code === "M115")
      return [
        `FIRMWARE_NAME:Marlin 2.1.2 (${SIMULATOR_MARK}) SOURCE_CODE_URL:github.com/MarlinFirmware/Marlin PROTOCOL_VERSION:1.0 MACHINE_TYPE:3D Printer EXTRUDER_COUNT:1`,
        "Cap:EEPROM:1",
        `Cap:EMERGENCY_PARSER:${Number(this.model === "Marlin-emergency-parser")}`,
      ];
    if (code === "M211" && S === undefined)
      return [
        `  M211 S${Number(modes.limits)} ; ${modes.limits ? "ON" : "OFF"}`,
        `  Min:  X0.00 Y0.00 Z0.00   Max:  X${BED}.00 Y${BED}.00 Z${BED}.00`,
      ];
    if (code === "G90" || code === "G91") modes.relative = code === "G91";
    else if (code === "M84" && S !== undefined) modes.idle = S;
    else if (code === "M84") this.lastMove = Infinity;
    else if (code === "M112") this.state = "halted";
    else if (code === "M204") modes.acceleration = T ?? modes.acceleration;
    else if (code === "M211") modes.limits = S === 1;
    else if (code === "M400") await this.finish();
    else if (code === "M410") this.quickStop();
    else if (code === "M420") await this.level(S === 1);
    else if (code === "M999") this.state = "ready";
    else if (!["G21", "M110", "M220"].includes(code)) return undefined;
    return [];
  }

  private report(): string {
    const { target, count } = this;
    const steps = AXES.map((axis) => `${axis}:${Math.round(count[axis] * STEPS_PER_MM)}`);
    return `${AXES.map((axis) => `${axis}:${target[axis].toFixed(2)}`).join(" ")} E:0.00 Count ${steps.join(" ")}`;
  }

  /** Switches bed levelling. Nothing moves: the commanded Z absorbs the difference. */
  private async level(on: boolean): Promise<void> {
    await this.finish();
    if (on !== this.modes.levelling) this.target.Z += (on ? -1 : 1) * mesh(this.target);
    this.modes.levelling = on;
  }

  /** The planner holds one move here, and 16 on a real board. */
  private async move(words: Partial<Record<string, number>>): Promise<string[]> {
    if (this.state === "stopped")
      return [
        "Printer stopped due to errors. Fix the error and use M999 to restart. (Temperature is reset. Set it after restarting)",
      ];
    await this.finish();
    const { modes, target } = this;
    modes.feed = words.F ?? modes.feed;
    for (const axis of AXES.filter((each) => words[each] !== undefined)) {
      const wanted = words[axis]! + (modes.relative ? target[axis] : 0);
      target[axis] = modes.limits && this.homed.has(axis) ? Math.max(0, Math.min(BED, wanted)) : wanted;
    }
    const levelled = { ...target, Z: target.Z + (modes.levelling ? mesh(target) : 0) };
    this.startMove(levelled, modes.feed / 60);
    return [];
  }

  private async home(words: Partial<Record<string, number>>): Promise<string[]> {
    const named = AXES.filter((axis) => axis in words);
    const { interruptions, restarts } = this;
    await this.level(false);
    this.startMove({ ...this.count, Z: this.count.Z + (words.R ?? Z_CLEARANCE) }, HOMING_SPEED);
    for (const axis of named.length > 0 ? named : AXES) {
      await this.finish();
      if (interruptions !== this.interruptions) break;
      this.startMove({ ...this.count, [axis]: this.count[axis] - this.carriage.at(axis) }, HOMING_SPEED);
      await this.finish();
      if (interruptions !== this.interruptions || this.model === "Marlin-no-switches") break;
      // The stage stops at the switch, which lies between two steps.
      this.carriage.put(axis, 0);
      this.count[axis] = 0;
      this.homed.add(axis);
    }
    if (restarts !== this.restarts) return [];
    if (interruptions !== this.interruptions || this.model === "Marlin-no-switches")
      return ((this.state = "halted"), ["echo:Homing Failed"]);
    this.target = { ...this.count };
    await this.level(true);
    return [this.report()];
  }

  private startMove(to: AxisPositions, speed: number): void {
    const [{ modes, carriage }, now] = [this, this.clock.now()];
    if (modes.idle > 0 && now - this.lastMove > modes.idle) carriage.put("Y", carriage.at("Y") + SLIP);
    this.lastMove = now;
    const stepped = eachAxis((axis) => Math.round(to[axis] * STEPS_PER_MM) / STEPS_PER_MM);
    this.motion = motionOf(this.count, stepped, now, speed, modes.acceleration);
  }

  private quickStop(): void {
    this.updatePosition();
    if (this.motion) this.carriage.put("X", this.carriage.at("X") + SLIP);
    [this.motion, this.target] = [undefined, { ...this.count }];
    this.interruptions++;
  }

  private async finish(): Promise<void> {
    for (let lastBusyLine = this.clock.now(); this.motion; this.updatePosition()) {
      await this.spend(Math.min(STOP_POLL_SECONDS, secondsLeft(this.motion, this.clock.now())) + 1e-9);
      if (this.clock.now() - lastBusyLine < TIMES.busy) continue;
      lastBusyLine = this.clock.now();
      this.reply("echo:busy: processing\n");
    }
  }

  /** Updates the position to the present time. */
  private updatePosition(): void {
    const { motion, carriage } = this;
    if (!motion) return;
    const now = this.clock.now();
    const count = countAt(motion, now);
    for (const axis of AXES.filter((each) => count[each] !== this.count[each]))
      carriage.put(axis, carriage.at(axis) + count[axis] - this.count[axis]);
    this.count = count;
    if (secondsLeft(motion, now) === 0) this.motion = undefined;
  }
}
