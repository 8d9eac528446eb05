// A LabJack T4 or T7, as Modbus TCP and the maker's register map show it. A DAC drives the shifter, AIN0 reads the diode,
// and AIN1 reads it behind an amplifier. AIN2 to AIN6 read the diodes of channels 2 to 6, and AIN7 the reference diode.
import type { Clock } from "../../clock.ts";
import { Refusal } from "../../scpi/errors.ts";
import type { SimulatedHardware } from "../hardware.ts";
import { SimulatedInstrument } from "./instrument.ts";
import { SIMULATOR_MARK } from "./mark.ts";

export const AMPLIFIER_GAIN = -200;
const BIAS_VOLTS = 40e-6;
const [ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE] = [1, 2, 3];
const HEADER_BYTES = 6;
/** In seconds: for any request over Ethernet, and for a conversion. */
const TIMES = { request: 1e-3, T4: 1e-3, T7: 4e-3 };

function float(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return bytes;
}

export class LabJack extends SimulatedInstrument {
  private readonly stored = new Map<number, Buffer>();

  constructor(
    private readonly hardware: SimulatedHardware,
    clock: Clock,
    private readonly model: "T4" | "T7" = "T7",
  ) {
    super(clock);
    this.stored.set(55100, Buffer.of(0x00, 0x11, 0x22, 0x33));
    this.stored.set(60000, float(Number(model[1])));
    this.stored.set(60028, Buffer.of(0, 0, 0, 1));
    this.stored.set(60500, Buffer.from(SIMULATOR_MARK.padEnd(50, "\0")));
  }

  messageLength(pending: string): number {
    const length = HEADER_BYTES + 256 * pending.charCodeAt(4) + pending.charCodeAt(5);
    return length <= pending.length ? length : 0;
  }

  protected async handle(message: string): Promise<void> {
    const frame = Buffer.from(message, "latin1");
    if (frame.length < 12 || frame.readUInt16BE(2) !== 0) return;
    const [call, address, registers] = [frame[7], frame.readUInt16BE(8), frame.readUInt16BE(10)];
    await this.spend(TIMES.request);
    let answer: Buffer;
    try {
      if (call === 16) this.write(address, frame.subarray(13));
      else if (call !== 3) throw new Refusal(ILLEGAL_FUNCTION);
      answer =
        call === 16 ? frame.subarray(7, 12) : Buffer.of(call, 2 * registers, ...(await this.read(address, registers)));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      answer = Buffer.of(call | 0x80, error.code);
    }
    this.reply(Buffer.of(...frame.subarray(0, 4), 0, answer.length + 1, frame[6], ...answer));
  }

  private async read(address: number, registers: number): Promise<Buffer> {
    const inputs: Buffer[] = [];
    for (let at = address; at < Math.min(28, address + registers) && at % 2 === 0; at += 2)
      inputs.push(float(await this.convert(at / 2)));
    const bytes = inputs.length > 0 ? Buffer.concat(inputs) : this.stored.get(address);
    if (bytes?.length !== 2 * registers) throw new Refusal(ILLEGAL_ADDRESS);
    return bytes;
  }

  /** One conversion, which clips silently at the end of the range. */
  private async convert(input: number): Promise<number> {
    const { hardware, model } = this;
    const diode = input > 7 ? 0 : hardware.averagedDiode(4, input === 7 ? "reference" : Math.max(0, input - 1));
    const volts = diode * (input === 1 ? AMPLIFIER_GAIN : 1) + BIAS_VOLTS;
    const range = this.stored.get(40000 + 2 * input)?.readFloatBE() ?? 10;
    const step = (2 * range) / 2 ** (model === "T4" ? 12 : 18);
    await this.spend(TIMES[model]);
    const noisy = volts + 0.5 * step * hardware.faults.noiseFactor * hardware.random.normal();
    return Math.min(1.01 * range, Math.max(-1.06 * range, step * Math.round(noisy / step)));
  }

  private write(address: number, bytes: Buffer): void {
    const within = (first: number, count: number, size: number): boolean =>
      address >= first && address < first + count * size && (address - first) % size === 0 && bytes.length === 2 * size;
    const t7 = this.model === "T7";
    if (within(30000, 22, 2)) return this.hardware.setControl(Math.min(10, Math.max(-10, bytes.readFloatBE())));
    if (within(1000, 2, 2)) {
      const volts = Math.min(5, Math.max(0, bytes.readFloatBE()));
      this.stored.set(address, float(volts));
      return this.hardware.setControl(volts);
    }
    if (within(41500, 14, 1) && bytes.readUInt16BE() > (t7 ? 8 : 5)) throw new Refusal(ILLEGAL_VALUE);
    if (!(within(41500, 14, 1) || within(42000, 14, 2) || (t7 && (within(40000, 14, 2) || within(41000, 14, 1)))))
      throw new Refusal(ILLEGAL_ADDRESS);
    this.stored.set(address, bytes);
  }
}
