// An SR830, by the command list in chapter 5 of its manual.
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import type { DiodeId } from "../parts.ts";
import { LockIn, type FrontPanel, type SettingTable } from "./lock-in.ts";
import { SIMULATOR_MARK } from "./mark.ts";

// prettier-ignore
const SENS = [
  2e-9, 5e-9, 10e-9, 20e-9, 50e-9, 100e-9, 200e-9, 500e-9, 1e-6, 2e-6, 5e-6, 10e-6, 20e-6, 50e-6,
  100e-6, 200e-6, 500e-6, 1e-3, 2e-3, 5e-3, 10e-3, 20e-3, 50e-3, 100e-3, 200e-3, 500e-3, 1,
];
// prettier-ignore
const OFLT = [10e-6, 30e-6, 100e-6, 300e-6, 1e-3, 3e-3, 10e-3, 30e-3, 100e-3, 300e-3, 1, 3, 10, 30, 100, 300, 1e3, 3e3, 10e3, 30e3];
// prettier-ignore
const TABLE: SettingTable = {
  FMOD: [1, 1], FREQ: [1000, 102_000], RSLP: [0, 2], ISRC: [0, 3], IGND: [0, 1], ICPL: [0, 1], ILIN: [0, 3],
  SENS: [26, 26], RMOD: [2, 2], OFLT: [8, 19], OFSL: [1, 3], SYNC: [0, 1],
};
/** The dynamic reserve by `RMOD`: the largest input over the sensitivity. These are only of the right order. */
const RESERVES = [1000, 100, 10];
const BITS = { input: 0, output: 2, unlocked: 3, timeConstant: 5 };

export class Sr830 extends LockIn {
  /** The lowest `OFLT` that is accepted. On a real SR830 it rises with the reserve and the gain. */
  floor = 0;
  private answersOnGpib = true;

  constructor(hardware: SimulatedHardware, clock: Clock, diode: DiodeId = 0) {
    super(hardware, clock, TABLE, diode);
  }

  /** A raw socket represents the RS-232 port. A reply that is meant for the other interface is lost. */
  override async nextReply(signal: AbortSignal, addressed: boolean): Promise<Uint8Array | undefined> {
    for (;;) {
      const reply = await super.nextReply(signal, addressed);
      if (!reply || addressed === this.answersOnGpib) return reply;
    }
  }

  protected panel(): FrontPanel {
    const { FMOD, RSLP, RMOD, OFSL, SENS: sens, OFLT: oflt } = this.settings;
    return {
      internal: FMOD === 1,
      givesTtl: true,
      takesTtl: RSLP > 0,
      timeConstant: OFLT[oflt],
      stages: OFSL + 1,
      sensitivity: SENS[sens],
      largestInput: Math.min(1.4, SENS[sens] * RESERVES[RMOD]),
    };
  }

  protected statusOf({ input, output, unlocked }: Record<string, boolean>): number {
    return (+input << BITS.input) | (+output << BITS.output) | (+unlocked << BITS.unlocked);
  }

  /** The SR830 ignores spaces. */
  protected parse(command: string): [string, string] {
    const [, header, argument] = /^(.{0,4}\??)(.*)$/s.exec(command.replaceAll(" ", ""))!;
    return [header, argument];
  }

  protected execute(header: string, argument: string): string | undefined {
    if (header === "*IDN?") return `Stanford_Research_Systems,SR830,${SIMULATOR_MARK},ver1.07`;
    if (header === "OUTX") return ((this.answersOnGpib = argument === "1"), "");
    if (header !== "SNAP?" && header !== "OUTP?") return undefined;
    const [outputs, items] = [this.outputs(), argument.split(",")];
    const counted = header === "OUTP?" ? items.length === 1 : items.length >= 2 && items.length <= 6;
    if (!counted || items.some((item) => !/^[1-4]$/.test(item))) return this.refuse();
    return items.map((item) => outputs[Number(item) - 1].toExponential(5).replace(/e(.)(\d)$/, "e$100$2")).join(",");
  }

  protected override adjust(header: string): void {
    const allowed = Math.max(this.floor, Math.min(this.settings.OFLT, this.hertz > 200 ? OFLT.indexOf(30) : Infinity));
    if (allowed !== this.settings.OFLT && header !== "OFLT") this.latched |= 1 << BITS.timeConstant;
    this.settings.OFLT = allowed;
  }

  protected answer(replies: string[]): void {
    for (const reply of replies) this.reply(reply + (this.answersOnGpib ? "\n" : "\r"));
  }
}
