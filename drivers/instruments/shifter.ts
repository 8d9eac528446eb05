import type { ShifterControl } from "../roles.ts";
import type { Link } from "./link.ts";

/** A shifter control that remembers the last value selected, and restores it after a fault. */
export function shifterOn<Port extends { close(): Promise<void> }>(
  link: Link<Port>,
  safe: number,
  settleSeconds: number,
  check: (control: number) => void,
  write: (port: Port, control: number) => Promise<void>,
): ShifterControl {
  let wanted = safe;
  const go = async (port: Port, control: number, seconds = settleSeconds): Promise<void> => {
    await write(port, control);
    await link.clock.sleep(seconds);
  };
  link.onSetUp((port) => go(port, wanted));
  return {
    async select(control, seconds) {
      check(control);
      await link.exchange((port) => go(port, control, seconds));
      wanted = control;
    },
    park: () => link.safetyExchange((port) => write(port, (wanted = safe))),
  };
}
