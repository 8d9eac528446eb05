// What every SCPI instrument shares.
import type { MessageSession } from "./message-session.ts";
import { dialectOf } from "./dialects.ts";
import { ExchangeFault } from "./link.ts";
import { garbled, reported, requireIdentity, requireReply } from "./replies.ts";

/** In seconds. */
const PRESET_TIME = 10;
const POLLING_TIME = 0.002;
const LONGEST_QUEUE = 100;

/** Maker, model, serial number and firmware. */
export async function identifyScpi(io: MessageSession): Promise<string> {
  // A changed digit in the model would choose another dialect.
  const identity = requireIdentity(await io.askTwice("*IDN?"), /^[^,]+,[^,]+,/);
  io.dialect = dialectOf(identity);
  return identity;
}

/** Sends a command, waits until it is carried out, and makes sure that it was accepted. */
export async function sendChecked(io: MessageSession, command: string, seconds = 0): Promise<void> {
  await sendAndWait(io, command, seconds);
  await requireNoError(io, command, seconds);
}

/** Sends a command and then *OPC?, as two messages, since an instrument drops whatever follows a refused command. */
export async function sendAndWait(io: MessageSession, command: string, seconds = 0): Promise<void> {
  const { completion } = io.dialect;
  await io.send(command);
  if (completion) requireReply(await io.ask(completion, seconds), /^\+?1$/, "1");
}

export async function sendEachChecked(io: MessageSession, commands: readonly (string | false)[]): Promise<void> {
  for (const command of commands) if (command) await sendChecked(io, command);
}

export async function clearErrors(io: MessageSession): Promise<void> {
  if (io.dialect.clear) return sendChecked(io, io.dialect.clear);
  for (let left = LONGEST_QUEUE; left > 0 && (await nextError(io)).code !== 0;) left--;
}

/** Presets the instrument, and selects the command set that the drivers use. */
export async function reset(io: MessageSession): Promise<void> {
  await clearErrors(io);
  await sendChecked(io, io.dialect.reset, PRESET_TIME);
  await sendEachChecked(io, io.dialect.setUp);
}

/** Starts a measurement, and waits for its end. */
export async function trigger(io: MessageSession, seconds: number): Promise<void> {
  await sendChecked(io, "INIT", seconds);
  const { busyBit } = io.dialect;
  if (busyBit === undefined) return;
  const deadline = io.clock.now() + seconds + PRESET_TIME;
  while (Number(requireReply(await io.askTwice("STAT:OPER:COND?"), /^\+?\d+$/, "a status")) & (1 << busyBit)) {
    if (io.clock.now() > deadline)
      throw new ExchangeFault("its measurement does not end", "Check its trigger settings", "INIT");
    await io.clock.sleep(POLLING_TIME);
  }
}

/** A comma or spaces come between the code and its text. */
async function nextError(io: MessageSession, seconds = 0): Promise<{ code: number; reply: string }> {
  if (!io.dialect.errors) return { code: 0, reply: "" };
  const reply = await io.ask(io.dialect.errors, seconds);
  const [, code] = /^([+-]?\d+)(?:[\s,].*)?$/.exec(reply) ?? [];
  if (code === undefined) throw garbled(reply, "an error code");
  return { code: Number(code), reply };
}

export async function requireNoError(io: MessageSession, command: string, seconds = 0): Promise<void> {
  const { code, reply } = await nextError(io, seconds);
  if (code === -231) {
    throw new ExchangeFault(
      "it reports a questionable reading (error -231)",
      "Lower the source power, or zero the sensor",
      command,
    );
  }
  if (code !== 0) throw reported(reply, command);
}

/** A definite-length block of exactly `length` bytes: #, the count's digits, the count, the bytes. */
export async function askBlock(
  io: MessageSession,
  query: string,
  length: number,
  terminated: boolean,
): Promise<Buffer> {
  await io.send(query);
  const start = requireReply((await io.readBytes(2)).toString("latin1"), /^#[1-9]$/, "the start of a block");
  const digits = (await io.readBytes(Number(start[1]))).toString("latin1");
  requireReply(digits, new RegExp(`^0*${length}$`), `a byte count of ${length}`);
  return (await io.readBytes(length + Number(terminated))).subarray(0, length);
}
