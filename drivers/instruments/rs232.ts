// RS-232 as a 34401A or an E3631A needs it. This comes before the instrument has been identified, so it cannot be a
// dialect. Another maker's instrument at worst queues an error, which the set-up clears.
import type { LineDiscipline } from "../transports/transport.ts";
import { quantity, toggle, type FieldValues } from "./fields.ts";

export const BRIDGE_FIELDS = {
  remote: toggle("RS-232 over LAN", false, { help: "Behind a bridge. Sends Ctrl-C and SYST:REM, as on a serial port" }),
};

export function hpRs232({ remote }: FieldValues): Partial<LineDiscipline> {
  return { opening: "SYST:REM", clearCharacter: "\x03", handshake: true, bridged: remote === true };
}

export const START_FIELD = quantity("Start-up wait", 2, [0, 60], "s", {
  help: "Most Arduinos reset when their serial port is opened",
});
