import { realClock } from "../clock.ts";
import type { TransportMedium } from "./framing.ts";
import { type LineDiscipline, isTimeout, TransportError } from "./transport.ts";

type Ends = Pick<TransportMedium, "send" | "receive"> & {
  /** Sends a message past the handshake. */
  interrupt?: TransportMedium["send"];
};

/** A board that resets when its port is opened has started after this long, and is then asked again. */
const FIRST_TRY_SECONDS = 2;
const QUIET_SECONDS = 0.05;
const SHORTEST = 3;
/** How many lengths of sentinel are used. The longest must fit an input buffer of 100 characters. */
const LENGTHS = 12;

/**
 * How many sentinels each instrument has yet to answer. Each is longer than the last, so a late answer cannot match.
 */
const unanswered = new Map<string, number>();

/**
 * A substitute for a device clear. No length of silence proves that no reply is on its way, but an IEEE 488.2
 * instrument answers in order. So every pending reply comes before the `1;1;1` that answers the sentinel query
 * `*OPC?;*OPC?;*OPC?`.
 */
export async function skipToSentinel(medium: Ends, name: string, seconds: number): Promise<void> {
  const earlier = unanswered.get(name) ?? 0;
  unanswered.set(name, earlier + 1);
  const queries = SHORTEST + (earlier % LENGTHS);
  const sentinel = new RegExp(`(\\+?1; ?){${queries - 1}}\\+?1$`);
  await medium.send(Buffer.from(Array(queries).fill("*OPC?").join(";")));

  const deadline = realClock.now() + seconds;
  let unfinished = "";
  do {
    const { bytes, end } = await medium.receive(Math.max(0, deadline - realClock.now()));
    const lines = (unfinished + Buffer.from(bytes).toString("latin1")).split("\n");
    unfinished = end ? "" : (lines.pop() ?? "").slice(-5 * queries);
    if (lines.some((line) => sentinel.test(line.trimEnd()))) return void unanswered.delete(name);
  } while (realClock.now() < deadline);
  throw new TransportError(
    "timeout",
    `${name} does not answer *OPC?; check its power, its cable and its port settings`,
  );
}

/**
 * Discards pending replies on a serial line, where few instruments have a device clear and none acknowledges it. If the
 * instrument lacks *OPC?, the line is read until it is quiet, and the driver's identity query skips the rest.
 */
export async function resynchronize(
  medium: Ends,
  name: string,
  seconds: number,
  discipline: LineDiscipline,
): Promise<void> {
  const { ieee488, opening = "", clearCharacter, deviceClear, startSeconds } = discipline;
  await realClock.sleep(startSeconds);
  if (clearCharacter && deviceClear) {
    // Send the opening command in the same line. Some instruments take the clear character for white space, and a bare
    // line end after it would then complete a command that was left half sent.
    await (medium.interrupt ?? medium.send)(Buffer.from(clearCharacter + opening));
    if (ieee488) await realClock.sleep(QUIET_SECONDS);
  }
  if (!ieee488) {
    const deadline = realClock.now() + seconds;
    while ((await medium.receive(QUIET_SECONDS)).bytes.length > 0 && realClock.now() < deadline);
    return;
  }
  const attempt = async (wait: number): Promise<void> => {
    if (opening) await medium.send(Buffer.from(opening));
    await skipToSentinel(medium, name, wait);
  };
  await attempt(Math.min(seconds, FIRST_TRY_SECONDS)).catch((error: unknown) => {
    if (isTimeout(error)) return attempt(seconds);
    throw error;
  });
}
