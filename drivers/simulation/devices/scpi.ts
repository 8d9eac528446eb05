import type { Clock } from "../../clock.ts";
import { Refusal, scpiError } from "../../scpi/errors.ts";
import { Interpreter } from "../../scpi/interpreter.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

const CTRL_C = 0x03;

export class ScpiInstrument extends SimulatedInstrument {
  readonly scpi: Interpreter;
  /** Whether the instrument loses a message that has just arrived. */
  loses: (message: string) => boolean = () => false;
  readonly clearByte?: number;
  /** Local mode. On RS-232 a 34401A or an E3631A stays in it until SYST:REM, and refuses any other command. */
  local = false;

  /** A maker's model has SIMULATOR_MARK in place of its serial number. */
  constructor(clock: Clock, model: string, maker?: string) {
    super(clock);
    this.scpi = new Interpreter(maker ? `${maker},${model},${SIMULATOR_MARK},1.0` : `${SIMULATOR_MARK},${model},0,1.0`);
    if (maker === "HEWLETT-PACKARD") this.clearByte = CTRL_C;
    this.scpi.on("SYSTem:REMote", () => void (this.local = false));
    this.scpi.on("SYSTem:LOCal", () => {});
  }

  /**
   * For an overlapped measurement, which continues after its command: `bit` of the operation status is set meanwhile.
   */
  overlapped(bit: number): { start(seconds: number): void; busy(): boolean } {
    let end = -Infinity;
    const busy = (): boolean => this.clock.now() < end;
    this.scpi.on("STATus:OPERation:CONDition?", () => (busy() ? String(2 ** bit) : "0"));
    return { start: (seconds) => void (end = this.clock.now() + seconds), busy };
  }

  override receive(message: string): void {
    if (!this.loses(message)) super.receive(message);
  }

  override statusByte(): number {
    return this.scpi.status.byte(this.replies.length > 0);
  }

  protected override askedToTalk(): void {
    this.scpi.status.report(scpiError("Query UNTERMINATED"));
  }

  protected async handle(message: string): Promise<void> {
    if (this.onBus && this.replies.splice(0).length > 0) this.scpi.status.report(scpiError("Query INTERRUPTED"));
    if (this.local && !/^SYST(EM)?:REM/i.test(message))
      return this.scpi.status.report(new Refusal(550, "Command not allowed in local"));
    const reply = await this.scpi.execute(message);
    if (reply) this.reply(reply);
  }
}
