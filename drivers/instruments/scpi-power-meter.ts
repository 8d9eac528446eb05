import { type MessageDriver, role } from "./driver.ts";
import { count, toggle } from "./fields.ts";
import { parseNumber } from "./replies.ts";
import { identifyScpi, sendChecked, sendEachChecked, requireNoError, reset, trigger } from "./scpi.ts";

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
        averages: count("Averages", 4, [1, 1024]),
        zero: toggle("Zero the sensor", false, { help: "With RF off before each run; it takes many seconds" }),
      },
      retired: ["family"],
      create(link, { averages, zero }) {
        let tuned: number | undefined;
        link.onSetUp(async (io) => {
          await reset(io);
          await sendEachChecked(io, [
            "INIT:CONT OFF",
            io.dialect.watts,
            "SENS:AVER:COUN:AUTO OFF",
            `SENS:AVER:COUN ${averages}`,
            "SENS:AVER:STAT ON",
            tuned !== undefined && `SENS:FREQ ${tuned}`,
          ]);
        });
        const zeroSensor = async (): Promise<number> => {
          await link.exchange((io) => sendChecked(io, "CAL:ZERO:AUTO ONCE", ZERO_TIME));
          return 0;
        };
        return {
          unit: "W",
          zero: zero ? zeroSensor : undefined,
          async tune(hertz) {
            await link.exchange((io) => sendChecked(io, `SENS:FREQ ${hertz}`));
            tuned = hertz;
          },
          read: () =>
            link.exchange(async (io) => {
              await trigger(io, averages * LONGEST_SAMPLE);
              const reply = await io.askTwice("FETC?", averages * LONGEST_SAMPLE);
              // Some sensors add further values.
              const watts = parseNumber(reply.split(",")[0]);
              await requireNoError(io, "FETC?");
              return watts;
            }),
        };
      },
    }),
  },
};
