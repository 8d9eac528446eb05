// Commands from the 8840A Instruction Manual, figure 3-6. `*` resets this meter, so it must never be sent *IDN?.
import { isTimeout } from "../transports/transport.ts";
import { type MessageDriver, role } from "./driver.ts";
import { choice } from "./fields.ts";
import { garbled, overload, reported, requireIdentity, requireReply } from "./replies.ts";
import { DARK_FIELD, voltmeter } from "./voltmeter.ts";

/** Each range's digit, and its full scale in volts. */
const RANGES = { "200mV": [1, 0.2], "2V": [2, 2], "20V": [3, 20] };
const RATES = { slow: 0, medium: 1, fast: 2 };
/** The longest that a reading takes, in seconds: at the slow rate, with its settling delay. */
const LONGEST_READING = 1;

/** A sign, six digits with a point among them, and a one-digit exponent. */
export function parseFlukeReading(reply: string, fullScale: number): number {
  const [, code] = /^\+1\.00(\d\d)E\+21$/.exec(reply) ?? [];
  if (code) throw reported(code, "?");
  if (/^[+-]9\.99999E\+9$/.test(reply)) throw overload();
  const formed = /^[+-](?=.{7}E)\d*\.\d*E[+-]\d$/.test(reply);
  if (!formed || Math.abs(Number(reply)) >= fullScale) throw garbled(reply, "a reading on this range");
  return Number(reply);
}

export const fluke8840a: MessageDriver = {
  title: "Fluke 8840A",
  medium: "messages",
  discipline: () => ({ ieee488: false, deviceClear: true }),
  resource: "GPIB0::4::INSTR",
  async identify(io) {
    try {
      const reply = await io.ask("G8");
      if (!reply.endsWith("E+21")) return requireIdentity(reply, /^FLUKE, ?884[02]A/i);
    } catch (error) {
      if (!isTimeout(error)) throw error;
    }
    // Early firmware has no G8, but gives its configuration.
    requireIdentity(await io.ask("G0"), /^[1-6][1-6][0-2][0-4]$/);
    return "Fluke 8840A";
  },
  roles: {
    detector: role({
      unit: "V",
      fields: {
        range: choice("Range", "200mV", { "200mV": "200 mV", "2V": "2 V", "20V": "20 V" }),
        rate: choice("Rate", "medium", { slow: "Slow", medium: "Medium", fast: "Fast" }),
        dark: DARK_FIELD,
      },
      create(link, { range, rate, dark }) {
        const [digit, fullScale] = RANGES[range];
        link.onSetUp(async (io) => {
          await io.send(`* F1 R${digit} S${RATES[rate]} T2`);
          const wanted = `1${digit}${RATES[rate]}2`;
          requireReply(await io.ask("G0", 1), new RegExp(`^${wanted}$`), `the configuration ${wanted}`);
        });
        return voltmeter(link.name, dark, () =>
          link.exchange(async (io) => parseFlukeReading(await io.ask("?", LONGEST_READING), fullScale)),
        );
      },
    }),
  },
};
