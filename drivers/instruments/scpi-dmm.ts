import type { MessageSession } from "./message-session.ts";
import { type MessageDriver, role } from "./driver.ts";
import { choice, quantity } from "./fields.ts";
import { parseNumber } from "./replies.ts";
import { BRIDGE_FIELDS, hpRs232 } from "./rs232.ts";
import { identifyScpi, sendEachChecked, requireNoError, reset } from "./scpi.ts";
import { DARK_FIELD, voltmeter } from "./voltmeter.ts";

/** Seconds per power-line cycle at 50 Hz, doubled for the meter's autozero. */
const CYCLE_TIME = 0.04;

export const scpiDmm: MessageDriver = {
  title: "SCPI multimeter",
  medium: "messages",
  resource: "TCPIP::192.168.0.12::INSTR",
  shared: BRIDGE_FIELDS,
  // A DM3000 wants CR LF on RS-232.
  discipline: (values, line) => ({
    ...hpRs232(values),
    terminator: line === "serial" || values.remote ? "\r\n" : "\n",
  }),
  identify: identifyScpi,
  roles: {
    detector: role({
      unit: "V",
      fields: {
        range: choice("Range", "100mV", { "100mV": "100 mV", "1V": "1 V", "10V": "10 V" }),
        cycles: quantity("Integration", 1, [0.02, 100], "PLC", {
          help: "In power-line cycles. It is rounded up to a value that the meter has",
        }),
        dark: DARK_FIELD,
        ...BRIDGE_FIELDS,
      },
      create(link, { range, cycles, dark }) {
        const volts = { "100mV": 0.1, "1V": 1, "10V": 10 }[range];
        const cyclesOn = ({ dialect }: MessageSession): number =>
          dialect.cycles.find((each) => each >= cycles) ?? dialect.cycles.at(-1) ?? cycles;
        link.onSetUp(async (io) => {
          await reset(io);
          await sendEachChecked(io, [`CONF:VOLT:DC ${volts}`, `VOLT:DC:NPLC ${cyclesOn(io)}`, "TRIG:SOUR IMM"]);
        });
        return voltmeter(link.name, dark, () =>
          link.exchange(async (io) => {
            await io.send("INIT");
            const reading = parseNumber(await io.askTwice("FETC?", cyclesOn(io) * CYCLE_TIME));
            // After a refused INIT, FETC? returns the previous reading.
            await requireNoError(io, "INIT");
            return reading;
          }),
        );
      },
    }),
  },
};
