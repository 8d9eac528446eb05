// The 8510C is never preset, which would switch its correction off and its RF on.
import { InputError } from "../../core/errors.ts";
import { mean } from "../../core/math/statistics.ts";
import type { CoherentVna, Detector } from "../roles.ts";
import { type MessageSession, fetchTwice } from "./message-session.ts";
import { type MessageDriver, role } from "./driver.ts";
import { choice, count, mnemonic, settling, toggle } from "./fields.ts";
import { ExchangeFault } from "./link.ts";
import { garbled, parseFloats, reported, requireIdentity, requireReply, requireSetting } from "./replies.ts";
import { sourceOn } from "./source.ts";
import { PARAMETERS, twoPortOf } from "./two-port.ts";

const POINT_COUNTS = [51, 101, 201, 401, 801];
const MOST_LIST_POINTS = 792;
/** A single-point trace still has this many values, all at one frequency. */
const CW_POINTS = POINT_COUNTS[0];
/** Upper bounds, in seconds: for one point of a step sweep, and for each average of it. */
const POINT_TIME = 0.15;
const AVERAGE_TIME = 0.001;

const RAW_B2 = ";DRIVPORT1;LOCKA1;NUMEB2;DENONOR;CONVS";

const ERROR_QUERY = mnemonic("Error query", "OUTPERRO", "If empty, errors are not asked for");
const AVERAGES = count("Averages", 1, [1, 4096], { help: "A power of two" });
const CAL_SET = count("Calibration set", 1, [1, 8]);

/** The 8510C answers a query only when the commands before it have finished, so OUTPSTAT serves as *OPC? does. */
function checkedCommands(errorQuery: string) {
  const nextError = async (io: MessageSession): Promise<string | undefined> => {
    const reply = errorQuery ? await io.ask(`${errorQuery};`) : "0";
    const [, code] = /^\+?(\d+)\s*(?:,.*)?$/.exec(reply) ?? [];
    if (code === undefined) throw garbled(reply, "an error code");
    return Number(code) === 0 ? undefined : reply;
  };
  return {
    async sendChecked(io: MessageSession, command: string, seconds = 0): Promise<void> {
      await io.send(command);
      requireReply(await io.ask("OUTPSTAT;", seconds), /^\d{1,3}, *\d{1,3}$/, "two status bytes");
      const error = await nextError(io);
      if (error) throw reported(error, command);
    },
    async clearErrors(io: MessageSession): Promise<void> {
      await io.send("CLES;");
      for (let left = 30; left > 0 && (await nextError(io));) left--;
    },
  };
}

/** FORM2: #A, a 16-bit count and 32-bit floats, all high byte first, with nothing after them. */
async function askTrace(io: MessageSession, query: string, points: number): Promise<number[]> {
  const block = await fetchTwice(async () => {
    await io.send(`FORM2;${query};`);
    const header = await io.readBytes(4);
    if (header.toString("latin1", 0, 2) !== "#A" || header.readUInt16BE(2) !== 8 * points) {
      throw new ExchangeFault(`the reply is not a trace of ${points} points`);
    }
    return io.readBytes(8 * points);
  });
  return parseFloats(block, "float32-be");
}

/** Replaces a trace of zeros in a dark reading: −200 dB. */
const NO_POWER = 1e-20;

const averaging = (averages: number): string => (averages > 1 ? `AVERON ${averages};` : "AVEROFF;");
const sweepTime = (points: number, averages: number): number => points * (POINT_TIME + averages * AVERAGE_TIME);

const source = role({
  fields: {
    settleSeconds: settling(0.05, "Waited after each change of frequency or level"),
    frequency: mnemonic("Frequency command", "CWFREQ", "CENT is the alternative"),
    power: mnemonic("Power command", "POWE", "If empty, the level stays as set on the front panel"),
    rfOff: mnemonic("RF off command", "ATTP1 90", "The 8510C has no RF switch; this uses the test set's attenuator"),
    rfOn: mnemonic("RF on command", "ATTP1 0"),
    errorQuery: ERROR_QUERY,
  },
  check({ frequency, rfOff, rfOn }) {
    if (!frequency || !rfOff || !rfOn) throw new InputError("the frequency, RF off and RF on commands cannot be empty");
  },
  create(link, { settleSeconds, frequency, power, rfOff, rfOn, errorQuery }) {
    const { sendChecked, clearErrors } = checkedCommands(errorQuery);
    const set = async (io: MessageSession, command: string, name: string, value: number, tolerance: number) => {
      await sendChecked(io, `${command} ${value};`);
      requireSetting(name, await io.ask("OUTPACTI;"), value, tolerance);
    };
    const [, attenuation] = rfOff.split(" ");
    return sourceOn(link, settleSeconds, {
      setUp: (io) => sendChecked(io, `CHAN1;S21;POIN${CW_POINTS};SINP;`),
      frequency: (io, hertz) => set(io, frequency, "frequency", hertz, hertz * 1e-7),
      power: async (io, dbm) => void (power && (await set(io, power, "power", dbm, 0.1))),
      on: (io) => sendChecked(io, `${rfOn};`),
      async off(io) {
        // Send this unchecked first, so that RF goes off even if this unit does not know the error query.
        await io.send(`${rfOff};`);
        await clearErrors(io);
        await sendChecked(io, `${rfOff};`);
        if (attenuation) requireSetting("attenuator", await io.ask("OUTPACTI;"), Number(attenuation), 0);
      },
      unconfirmed: !attenuation,
    });
  },
});

const detector = role({
  unit: "dB",
  fields: {
    quantity: choice("Quantity", "complex", {
      complex: "S21, averaged as complex values",
      magnitude: "S21, magnitude only",
      b2: "Raw b2, with no ratio",
    }),
    correction: toggle("Its own correction", false, { help: "For S21. The calibration set must cover the sweep" }),
    calSet: CAL_SET,
    averages: AVERAGES,
    trigger: mnemonic("Trigger command", "SINP", "SING is the alternative"),
    b2: mnemonic("Raw b2 parameter", "USER2"),
    defineB2: toggle("Define it first", true, {
      help: "Defines the parameter as b2 with no ratio, since another program may have changed it",
      unconfirmed: true,
    }),
    formatted: mnemonic("Displayed-trace query", "OUTPFORM", "Used when the quantity is the magnitude only"),
    errorQuery: ERROR_QUERY,
  },
  check({ quantity, correction, trigger, b2, formatted }) {
    if (quantity === "b2" && correction) throw new InputError("raw b2 has no correction; switch it off");
    if (!trigger || !b2 || !formatted) throw new InputError("only the error query can be empty");
  },
  create(link, { quantity, correction, calSet, averages, trigger, b2, defineB2, formatted, errorQuery }): Detector {
    const { sendChecked } = checkedCommands(errorQuery);
    const parameter = quantity === "b2" ? `${b2}${defineB2 ? RAW_B2 : ""}` : "S21";
    // Recalling a calibration set brings back the sweep that it was made on, so this comes before the source's set-up.
    if (correction) link.onSetUp((io) => sendChecked(io, `CHAN1;S21;CORRON;CALS${calSet};`), "first");
    link.onSetUp((io) => sendChecked(io, `${parameter};LOGM;${correction ? "" : "CORROFF;"}${averaging(averages)}`));
    const power = async (io: MessageSession): Promise<number> => {
      await sendChecked(io, `${trigger};`, sweepTime(CW_POINTS, averages));
      const trace = await askTrace(io, quantity === "magnitude" ? formatted : "OUTPDATA", CW_POINTS);
      const [first, second] = [0, 1].map((part) => trace.filter((_, i) => i % 2 === part));
      return {
        complex: () => mean(first) ** 2 + mean(second) ** 2,
        magnitude: () => mean(first.map((db) => 10 ** (db / 10))),
        // With no ratio the phase is arbitrary from value to value.
        b2: () => mean(first.map((re, i) => re ** 2 + second[i] ** 2)),
      }[quantity]();
    };
    return {
      unit: "dB",
      read: () =>
        link.exchange(async (io) => {
          const db = 10 * Math.log10(await power(io));
          if (!Number.isFinite(db)) throw new ExchangeFault("the trace is empty", "Check that it is phase locked");
          return db;
        }),
      readDark: () => link.exchange(async (io) => 10 * Math.log10((await power(io)) || NO_POWER)),
    };
  },
});

const vna = role({
  fields: {
    calSet: CAL_SET,
    averages: AVERAGES,
    rfOn: mnemonic("RF on command", "ATTP1 0", "Empty for a test set with no attenuator"),
    errorQuery: ERROR_QUERY,
  },
  create(link, { calSet, averages, rfOn, errorQuery }): CoherentVna {
    const { sendChecked, clearErrors } = checkedCommands(errorQuery);
    return {
      async measureTwoPort(frequencies) {
        const [wanted, start, stop] = [frequencies.length, frequencies[0], frequencies.at(-1)!];
        const stepped = POINT_COUNTS.find((points) => (points - 1) % (wanted - 1) === 0);
        if (!stepped && wanted > MOST_LIST_POINTS) {
          throw new InputError(`the 8510C sweeps 801 points, or up to ${MOST_LIST_POINTS}; change the sweep`);
        }
        const points = stepped ?? wanted;
        const range = `STAR ${start};STOP ${stop};POIN ${points};`;
        const segment = wanted === 1 ? `CWFREQ ${start};` : range;
        const traces = await link.exchange(async (io) => {
          link.invalidateSetUp();
          await clearErrors(io);
          await sendChecked(io, stepped ? `STEP;${range}` : `EDITLIST;CLEL;SADD;${segment}SDON;EDITDONE;LISFREQ;`);
          await sendChecked(io, `CHAN1;${rfOn && `${rfOn};`}${averaging(averages)}CORRON;CALS${calSet};`);
          // A calibration set that was made on another sweep brings that sweep back.
          for (const [name, value] of stepped ? Object.entries({ STAR: start, STOP: stop, POIN: points }) : []) {
            if (Math.abs(Number(await io.askTwice(`${name};OUTPACTI;`)) - value) <= value * 1e-8) continue;
            throw new ExchangeFault(
              `it is not sweeping the ${points} points that were asked for`,
              `Calibrate it over the project's sweep, into set ${calSet}`,
            );
          }
          const traces: number[][] = [];
          for (const parameter of PARAMETERS) {
            await sendChecked(io, `${parameter};SING;`, 4 * sweepTime(points, averages));
            traces.push(await askTrace(io, "OUTPDATA", points));
          }
          return traces;
        });
        // If the 8510C is also the source, this runs its set-up again, which restores the RF state.
        await link.exchange(() => Promise.resolve());
        return twoPortOf(frequencies, traces, stepped ? (stepped - 1) / (wanted - 1) : 1);
      },
    };
  },
});

export const hp8510c: MessageDriver = {
  title: "HP 8510C",
  medium: "messages",
  discipline: () => ({ ieee488: false, deviceClear: true }),
  resource: "GPIB0::16::INSTR",
  identify: async (io) => requireIdentity(await io.ask("OUTPIDEN;"), /^"?HP ?8510/),
  needsOwnSource: true,
  roles: { source, detector, vna },
};
