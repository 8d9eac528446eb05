// What every SCPI instrument shares.
import type { Conversation } from "./conversation.ts";
import { Fault } from "./link.ts";
import { garbled, reported, requireIdentity, requireReply } from "./replies.ts";

/** Seconds that a preset may take. */
const PRESET_TIME = 10;

/** Maker, model, serial number and firmware. */
export async function identifyScpi(io: Conversation): Promise<string> {
  return requireIdentity(await io.ask("*IDN?"), /^[^,]+,[^,]+,/);
}

/** Sends a command, waits until it is carried out, and makes sure that it was accepted. */
export async function order(io: Conversation, command: string, seconds = 0): Promise<void> {
  await complete(io, command, seconds);
  await requireNoError(io, command);
}

/** Two messages, since an instrument drops whatever follows a command that it refuses. */
export async function complete(io: Conversation, command: string, seconds = 0): Promise<void> {
  await io.send(command);
  requireReply(await io.ask("*OPC?", seconds), /^\+?1$/, "1");
}

export async function orderEach(io: Conversation, commands: readonly (string | false)[]): Promise<void> {
  for (const command of commands) if (command) await order(io, command, command === "*RST" ? PRESET_TIME : 0);
}

export async function requireNoError(io: Conversation, command: string): Promise<void> {
  const reply = await io.ask("SYST:ERR?");
  const [, code] = /^([+-]?\d+)\s*(?:,.*)?$/.exec(reply) ?? [];
  if (code === undefined) throw garbled(reply, "an error code");
  if (Number(code) === -231) {
    throw new Fault("it doubts its own reading (error -231)", "Lower the source power, or zero the sensor", command);
  }
  if (Number(code) !== 0) throw reported(reply, command);
}

/** A definite-length block of exactly `length` bytes: #, the count's digits, the count, the bytes. */
export async function askBlock(io: Conversation, query: string, length: number, terminated: boolean): Promise<Buffer> {
  await io.send(query);
  const start = requireReply((await io.readBytes(2)).toString("latin1"), /^#[1-9]$/, "the start of a block");
  const digits = (await io.readBytes(Number(start[1]))).toString("latin1");
  requireReply(digits, new RegExp(`^0*${length}$`), `a byte count of ${length}`);
  return (await io.readBytes(length + Number(terminated))).subarray(0, length);
}
