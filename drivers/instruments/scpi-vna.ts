// Neither analyzer is ever preset, which would discard the user's calibration.
import type { CoherentVna } from "../roles.ts";
import { type MessageSession, fetchTwice } from "./message-session.ts";
import { type MessageDriver, role } from "./driver.ts";
import { quantity, toggle } from "./fields.ts";
import { ExchangeFault } from "./link.ts";
import { parseFloats, parseNumber, requireSetting } from "./replies.ts";
import { askBlock, identifyScpi, sendChecked, sendEachChecked } from "./scpi.ts";
import { PARAMETERS, twoPortOf } from "./two-port.ts";

interface Family {
  /** Defines a trace for each parameter, and the format: 64-bit floats, low byte first. */
  setUp(io: MessageSession): Promise<void>;
  trigger: string;
  select(parameter: number): string;
  /** Queries about the selected trace, each with the reply that means a full two-port calibration. */
  correction(parameter: number): [string, RegExp][];
  data: string;
}

const CALIBRATE = "Calibrate both of its ports over the project's sweep";

const FIELDS = {
  bandwidthHz: quantity("IF bandwidth", 1000, [1, 100_000], "Hz"),
  blockTerminator: toggle("Line end after a block", true, { help: "Switch off if every trace times out at its end" }),
};

function scpiVna(title: string, family: Family): MessageDriver {
  const vna = role({
    fields: FIELDS,
    create(link, { bandwidthHz, blockTerminator }): CoherentVna {
      link.onSetUp(family.setUp);
      return {
        measureTwoPort: (frequencies) =>
          link.exchange(async (io) => {
            const points = frequencies.length;
            const sweep = { "FREQ:STAR": frequencies[0], "FREQ:STOP": frequencies[points - 1], "SWE:POIN": points };
            await sendEachChecked(io, [
              "SENS1:SWE:TYPE LIN",
              ...Object.entries(sweep).map(([name, value]) => `SENS1:${name} ${value}`),
              `SENS1:BAND ${bandwidthHz}`,
              family.select(0),
            ]);
            for (const [name, value] of Object.entries(sweep)) {
              requireSetting(name, await io.ask(`SENS1:${name}?`), value, value * 1e-8);
            }
            if (parseNumber(await io.ask("SENS1:CORR:STAT?")) !== 1) {
              throw new ExchangeFault("its correction is off", CALIBRATE);
            }
            // CORR:STAT is also on after a one-port or a response calibration, so check each parameter's type of
            // correction.
            for (const [parameter, name] of PARAMETERS.entries()) {
              await sendChecked(io, family.select(parameter));
              for (const [query, full] of family.correction(parameter)) {
                const reply = await io.askTwice(query);
                if (!full.test(reply))
                  throw new ExchangeFault(`${name} has no full two-port correction (${reply.slice(0, 40)})`, CALIBRATE);
              }
            }
            // The timeout allows for a forward and a reverse sweep, and for band changes.
            await sendChecked(io, family.trigger, 5 + points * (4 / bandwidthHz + 0.002));
            const traces: number[][] = [];
            for (const parameter of PARAMETERS.keys()) {
              await sendChecked(io, family.select(parameter));
              const block = await fetchTwice(() => askBlock(io, family.data, 16 * points, blockTerminator));
              traces.push(parseFloats(block, "float64-le"));
            }
            return twoPortOf(frequencies, traces);
          }),
      };
    },
  });
  return { title, medium: "messages", resource: "TCPIP::192.168.0.15::INSTR", identify: identifyScpi, roles: { vna } };
}

const traceName = (parameter: string): string => `standwave_${parameter}`;

export const pna = scpiVna("Keysight PNA", {
  async setUp(io) {
    await sendEachChecked(io, ["*CLS", "TRIG:SOUR IMM", "FORM REAL,64", "FORM:BORD SWAP", "SENS1:AVER OFF"]);
    const defined = await io.askTwice("CALC1:PAR:CAT:EXT?");
    const missing = PARAMETERS.filter((parameter) => !defined.includes(traceName(parameter)));
    await sendEachChecked(
      io,
      missing.map((parameter) => `CALC1:PAR:EXT '${traceName(parameter)}',${parameter}`),
    );
  },
  trigger: "SENS1:SWE:MODE SING",
  select: (parameter) => `CALC1:PAR:SEL '${traceName(PARAMETERS[parameter])}'`,
  correction: () => [
    ["CALC1:CORR:TYPE?", /Full [2-9] ?P/i],
    ["CALC1:CORR:IND?", /^"?(MAST|MAIN|INT)/i],
  ],
  data: "CALC1:DATA? SDATA",
});

export const ena = scpiVna("Keysight ENA", {
  setUp: (io) =>
    sendEachChecked(io, [
      "*CLS",
      "CALC1:PAR:COUN 4",
      ...PARAMETERS.map((parameter, i) => `CALC1:PAR${i + 1}:DEF ${parameter}`),
      "TRIG:SOUR BUS",
      "INIT1:CONT ON",
      "FORM:DATA REAL",
      "FORM:BORD SWAP",
      "SENS1:AVER OFF",
    ]),
  trigger: "TRIG:SING",
  select: (parameter) => `CALC1:PAR${parameter + 1}:SEL`,
  correction: (parameter) => [[`SENS1:CORR:TYPE${parameter + 1}?`, /^(SOLT|TRL)[2-4]/i]],
  data: "CALC1:DATA:SDAT?",
});
