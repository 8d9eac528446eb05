import { type MessageDriver, role } from "./driver.ts";
import { choice, quantity, toggle } from "./fields.ts";
import { parseNumber } from "./replies.ts";
import { identifyScpi, orderEach, requireNoError } from "./scpi.ts";
import { DARK_FIELD, voltmeter } from "./voltmeter.ts";

/** Seconds per power-line cycle at 50 Hz, with as long again for the meter's own zero. */
const CYCLE_TIME = 0.04;

export const scpiDmm: MessageDriver = {
  title: "SCPI multimeter",
  medium: "messages",
  resource: "TCPIP::192.168.0.12::INSTR",
  identify: identifyScpi,
  roles: {
    detector: role({
      unit: "V",
      fields: {
        range: choice("Range", "100mV", { "100mV": "100 mV", "1V": "1 V", "10V": "10 V" }),
        cycles: quantity("Integration", 1, [0.02, 100], "PLC", { help: "Power-line cycles: 0.02, 0.2, 1, 10 or 100" }),
        dark: DARK_FIELD,
        remote: toggle("Send SYST:REM", false, { help: "A 34401A needs it on RS-232", unconfirmed: true }),
      },
      create(link, { range, cycles, dark, remote }) {
        const volts = { "100mV": 0.1, "1V": 1, "10V": 10 }[range];
        link.onSetUp(async (io) => {
          if (remote) await io.send("SYST:REM");
          await orderEach(io, ["*CLS", "*RST", `CONF:VOLT:DC ${volts}`, `VOLT:DC:NPLC ${cycles}`, "TRIG:SOUR IMM"]);
        });
        return voltmeter(link.name, dark, () =>
          link.exchange(async (io) => {
            await io.send("INIT");
            const reply = await io.askTwice("FETC?", cycles * CYCLE_TIME);
            // After an INIT that was refused, FETC? gives the reading before.
            await requireNoError(io, "INIT");
            return parseNumber(reply);
          }),
        );
      },
    }),
  },
};
