import { type MessageDriver, role } from "./driver.ts";
import { choice, count, toggle } from "./fields.ts";
import { parseNumber } from "./replies.ts";
import { identifyScpi, order, orderEach, requireNoError } from "./scpi.ts";

/** In seconds. */
const ZERO_TIME = 60;
const LONGEST_SAMPLE = 0.2;

export const scpiPowerMeter: MessageDriver = {
  title: "SCPI power meter",
  medium: "messages",
  resource: "GPIB0::13::INSTR",
  identify: identifyScpi,
  roles: {
    detector: role({
      unit: "W",
      fields: {
        family: choice("Family", "keysight", { keysight: "Keysight E4418, U2000", nrp: "R&S NRP" }),
        averages: count("Averages", 4, [1, 1024]),
        zero: toggle("Zero the sensor", false, { help: "With RF off before each run; it takes many seconds" }),
      },
      create(link, { family, averages, zero }) {
        let tuned: number | undefined;
        link.onSetUp((io) =>
          orderEach(io, [
            "*CLS",
            "*RST",
            "INIT:CONT OFF",
            family === "nrp" && 'SENS:FUNC "POW:AVG"',
            "UNIT:POW W",
            "SENS:AVER:COUN:AUTO OFF",
            `SENS:AVER:COUN ${averages}`,
            "SENS:AVER:STAT ON",
            // A moving average would carry the state before into this one.
            family === "nrp" && "SENS:AVER:TCON REP",
            tuned !== undefined && `SENS:FREQ ${tuned}`,
          ]),
        );
        const zeroSensor = async (): Promise<number> => {
          await link.exchange((io) => order(io, "CAL:ZERO:AUTO ONCE", ZERO_TIME));
          return 0;
        };
        return {
          unit: "W",
          zero: zero ? zeroSensor : undefined,
          async tune(hertz) {
            await link.exchange((io) => order(io, `SENS:FREQ ${hertz}`));
            tuned = hertz;
          },
          read: () =>
            link.exchange(async (io) => {
              await order(io, "INIT", averages * LONGEST_SAMPLE);
              const reply = await io.askTwice("FETC?", averages * LONGEST_SAMPLE);
              await requireNoError(io, "FETC?");
              return parseNumber(reply);
            }),
        };
      },
    }),
  },
};
