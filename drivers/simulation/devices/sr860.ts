// An SR860, by the tables of its maker's own driver, srsinst.sr860.
import type { Clock } from "../../clock.ts";
import type { SimulatedHardware } from "../hardware.ts";
import type { DiodeId } from "../parts.ts";
import { LockIn, type FrontPanel, type SettingTable } from "./lock-in.ts";
import { SIMULATOR_MARK } from "./mark.ts";

// prettier-ignore
const SCAL = [
  1, 500e-3, 200e-3, 100e-3, 50e-3, 20e-3, 10e-3, 5e-3, 2e-3, 1e-3, 500e-6, 200e-6, 100e-6, 50e-6,
  20e-6, 10e-6, 5e-6, 2e-6, 1e-6, 500e-9, 200e-9, 100e-9, 50e-9, 20e-9, 10e-9, 5e-9, 2e-9, 1e-9,
];
// prettier-ignore
const OFLT = [
  1e-6, 3e-6, 10e-6, 30e-6, 100e-6, 300e-6, 1e-3, 3e-3, 10e-3, 30e-3, 100e-3, 300e-3, 1, 3, 10, 30, 100, 300, 1e3, 3e3, 10e3, 30e3,
];
const IRNG = [1, 300e-3, 100e-3, 30e-3, 10e-3];
// prettier-ignore
const TABLE: SettingTable = {
  RSRC: [0, 3], FREQ: [100_000, 500_000], RTRG: [0, 2], REFZ: [0, 1], BLAZEX: [0, 2], IVMD: [0, 1], ISRC: [0, 1], ICPL: [0, 1],
  IGND: [0, 1], IRNG: [0, 4], SCAL: [0, 27], OFLT: [10, 21], OFSL: [0, 3], SYNC: [0, 1], ADVFILT: [1, 1],
};
const BITS = { channel1: 0, unlocked: 3, range: 4, data3: 10 };
const GREETING = "\0greeting";

export class Sr860 extends LockIn {
  constructor(
    hardware: SimulatedHardware,
    clock: Clock,
    diode: DiodeId = 0,
    private readonly model = "SR860",
  ) {
    super(hardware, clock, TABLE, diode);
  }

  /** A raw socket represents port 23, where an SR860 sends a greeting. The real greeting's text is unknown. */
  connected(): void {
    this.receive(GREETING);
  }

  protected override async handle(message: string): Promise<void> {
    return message === GREETING ? this.reply(`Welcome to the ${this.model}\r\n`) : super.handle(message);
  }

  /**
   * TTL cannot drive the reference input's 50 Ω. The advanced filters settle differently, and are modelled as slower.
   */
  protected panel(): FrontPanel {
    const { RSRC, RTRG, REFZ, OFSL, ADVFILT, SCAL: scal, OFLT: oflt, IRNG: irng } = this.settings;
    return {
      internal: RSRC === 0,
      givesTtl: this.settings.BLAZEX === 2,
      takesTtl: RTRG > 0 && REFZ === 1,
      timeConstant: OFLT[oflt] * (ADVFILT ? 3 : 1),
      stages: OFSL + 1,
      sensitivity: SCAL[scal],
      largestInput: IRNG[irng],
    };
  }

  protected statusOf({ input, output, unlocked }: Record<string, boolean>): number {
    return (+input << BITS.range) | (+output << BITS.channel1) | (+output << BITS.data3) | (+unlocked << BITS.unlocked);
  }

  /** An argument needs a space before it. */
  protected parse(command: string): [string, string] | undefined {
    const [, header, argument = ""] = /^([*A-Z]+\??)(?: +(.*))?$/.exec(command) ?? [];
    return header ? [header, argument.replaceAll(" ", "")] : undefined;
  }

  protected execute(header: string, argument: string): string | undefined {
    if (header === "*IDN?") return `Stanford_Research_Systems,${this.model},${SIMULATOR_MARK},V1.51`;
    if (header === "CUROVLDSTAT?") return String(this.presentStatus);
    if (header !== "SNAP?" && header !== "OUTP?") return undefined;
    const [outputs, items] = [this.outputs(), argument.split(",")];
    const counted = header === "OUTP?" ? items.length === 1 : items.length === 2 || items.length === 3;
    if (!counted || items.some((item) => !/^[0-3]$/.test(item))) return this.refuse();
    return items.map((item) => outputs[Number(item)].toExponential(7)).join(",");
  }

  protected answer(replies: string[]): void {
    this.reply(`${replies.join(";")}\n`);
  }
}
