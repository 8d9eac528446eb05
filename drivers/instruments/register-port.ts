import type { Registers } from "../transports/modbus.ts";
import type { Monitor } from "./link.ts";

const TYPES = {
  uint16: { count: 1, read: "readUInt16BE", write: "writeUInt16BE" },
  uint32: { count: 2, read: "readUInt32BE", write: "writeUInt32BE" },
  float: { count: 2, read: "readFloatBE", write: "writeFloatBE" },
} as const;

export interface Register {
  name: string;
  address: number;
  type: keyof typeof TYPES;
}

/** A Modbus device's values, high word first. */
export class RegisterPort {
  constructor(
    private readonly registers: Registers,
    private readonly monitor: Monitor,
  ) {}

  async read({ name, address, type }: Register): Promise<number> {
    this.monitor.sending(`read ${name}`);
    const value = (await this.registers.read(address, TYPES[type].count))[TYPES[type].read]();
    this.monitor.received(String(value));
    return value;
  }

  /** Reads consecutive floats in one request. */
  async readFloats(name: string, address: number, count: number): Promise<number[]> {
    this.monitor.sending(`read ${name}`);
    const bytes = await this.registers.read(address, 2 * count);
    const values = Array.from({ length: count }, (_, i) => bytes.readFloatBE(4 * i));
    this.monitor.received(values.join(", "));
    return values;
  }

  async readText(name: string, address: number, count: number): Promise<string> {
    this.monitor.sending(`read ${name}`);
    return (await this.registers.read(address, count)).toString("latin1").replace(/[^ -~][^]*/, "");
  }

  write({ name, address, type }: Register, value: number): Promise<void> {
    this.monitor.sending(`${name} = ${value}`);
    const bytes = Buffer.alloc(2 * TYPES[type].count);
    bytes[TYPES[type].write](value);
    return this.registers.write(address, bytes);
  }

  close(): Promise<void> {
    return this.registers.close();
  }
}
