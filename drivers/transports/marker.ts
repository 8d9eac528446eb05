import { realClock } from "../clock.ts";
import type { Medium } from "./framing.ts";
import { TransportError } from "./transport.ts";

const SHORTEST = 3;
const LENGTHS = 30;

/** How many markers each instrument has yet to answer. Each is longer than those before, so none passes for it. */
const unanswered = new Map<string, number>();

/**
 * Stands in for a device clear. No length of silence proves that a reply is not on its way, but an IEEE 488.2 instrument
 * answers in order: whatever it still owed comes before the `1;1;1` that answers `*OPC?;*OPC?;*OPC?`.
 */
export async function skipToMarker(
  link: Pick<Medium, "send" | "receive">,
  name: string,
  seconds: number,
): Promise<void> {
  const earlier = unanswered.get(name) ?? 0;
  unanswered.set(name, earlier + 1);
  const queries = SHORTEST + (earlier % LENGTHS);
  const marker = new RegExp(`(\\+?1; ?){${queries - 1}}\\+?1$`);
  await link.send(Buffer.from(Array(queries).fill("*OPC?").join(";")));

  const deadline = realClock.now() + seconds;
  let unfinished = "";
  do {
    const { bytes, end } = await link.receive(Math.max(0, deadline - realClock.now()));
    const lines = (unfinished + Buffer.from(bytes).toString("latin1")).split("\n");
    unfinished = end ? "" : (lines.pop() ?? "").slice(-5 * queries);
    if (lines.some((line) => marker.test(line.trimEnd()))) return void unanswered.delete(name);
  } while (realClock.now() < deadline);
  throw new TransportError(
    "timeout",
    `${name} does not answer *OPC?; check its power, its cable and its port settings`,
  );
}
