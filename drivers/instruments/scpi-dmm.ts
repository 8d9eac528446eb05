import type { Conversation } from "./conversation.ts";
import { type MessageDriver, role } from "./driver.ts";
import { choice, quantity, toggle } from "./fields.ts";
import { parseNumber } from "./replies.ts";
import { identifyScpi, orderEach, requireNoError, reset } from "./scpi.ts";
import { DARK_FIELD, voltmeter } from "./voltmeter.ts";

/** Seconds per power-line cycle at 50 Hz, with as long again for the meter's own zero. */
const CYCLE_TIME = 0.04;

export const scpiDmm: MessageDriver = {
  title: "SCPI multimeter",
  medium: "messages",
  resource: "TCPIP::192.168.0.12::INSTR",
  // A 34401A must hear this first, and a DM3000 wants CR LF.
  discipline: (_, serial) => (serial ? { opening: "SYST:REM", terminator: "\r\n" } : {}),
  identify: identifyScpi,
  roles: {
    detector: role({
      unit: "V",
      fields: {
        range: choice("Range", "100mV", { "100mV": "100 mV", "1V": "1 V", "10V": "10 V" }),
        cycles: quantity("Integration", 1, [0.02, 100], "PLC", {
          help: "Power-line cycles. The meter takes the next that it has",
        }),
        dark: DARK_FIELD,
        remote: toggle("Send SYST:REM", false, {
          help: "For RS-232 behind a LAN bridge. On a serial port it is always sent",
        }),
      },
      create(link, { range, cycles, dark, remote }) {
        const volts = { "100mV": 0.1, "1V": 1, "10V": 10 }[range];
        const cyclesOn = ({ dialect }: Conversation): number =>
          dialect.cycles.find((each) => each >= cycles) ?? dialect.cycles.at(-1) ?? cycles;
        link.onSetUp(async (io) => {
          if (remote) await io.send("SYST:REM");
          await reset(io);
          await orderEach(io, [`CONF:VOLT:DC ${volts}`, `VOLT:DC:NPLC ${cyclesOn(io)}`, "TRIG:SOUR IMM"]);
        });
        return voltmeter(link.name, dark, () =>
          link.exchange(async (io) => {
            await io.send("INIT");
            const reading = parseNumber(await io.askTwice("FETC?", cyclesOn(io) * CYCLE_TIME));
            // After an INIT that was refused, FETC? gives the reading before.
            await requireNoError(io, "INIT");
            return reading;
          }),
        );
      },
    }),
  },
};
