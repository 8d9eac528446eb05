import { InputError } from "../../core/errors.ts";
import { sum } from "../../core/math/statistics.ts";
import { checkLimits, checkVolts, LIMIT_FIELDS } from "./control-voltage.ts";
import type { DaqPort } from "./daq-port.ts";
import { type DaqDriver, role } from "./driver.ts";
import { choice, count, quantity, settling, text, toggle } from "./fields.ts";
import type { Link } from "./link.ts";
import { shifterOn } from "./shifter.ts";
import { DARK_FIELD, voltmeter } from "./voltmeter.ts";

export const INPUT_FIELDS = {
  input: text("Input", "ai0", { pattern: /^ai\d{1,3}$/, rule: "an analog input, such as ai0" }),
  samples: count("Samples", 100, [2, 100_000], { help: "Averaged into one reading" }),
  rateHz: quantity("Sample rate", 10_000, [100, 1e6], "Hz"),
  terminals: choice("Terminals", "differential", {
    differential: "Differential",
    rse: "Single-ended (RSE)",
    nrse: "Single-ended (NRSE)",
    default: "The board's default",
  }),
};

const LINE_GROUP = String.raw`port\d{1,2}/line\d{1,2}(:\d{1,2})?`;

function lineCount(lines: string): number {
  const groups = [...lines.matchAll(/line(\d+)(?::(\d+))?/g)];
  return sum(groups.map(([, first, last = first]) => Math.abs(Number(last) - Number(first)) + 1));
}

function checkDiodes(diodes: number, { lines }: { lines: string }): void {
  if (Number.isInteger(diodes) && diodes >= 0 && diodes <= lineCount(lines)) return;
  throw new InputError(
    `a state needs ${diodes} diodes on, and the lines allow a whole number from 0 to ${lineCount(lines)}; change the states or the lines`,
  );
}

export const daqAnalog: DaqDriver = {
  title: "NI-DAQmx analog",
  medium: "daq",
  resource: "Dev1",
  roles: {
    shifter: role({
      fields: {
        output: text("Output", "ao0", { pattern: /^ao\d{1,3}$/, rule: "an analog output, such as ao0" }),
        ...LIMIT_FIELDS,
        settleSeconds: settling(0.005, "Waited after each step"),
      },
      check: checkLimits,
      checkControl: checkVolts,
      create: (link: Link<DaqPort>, values) =>
        shifterOn(
          link,
          values.safeVolts,
          values.settleSeconds,
          (volts) => checkVolts(volts, values),
          (port, volts) => port.writeVolts(values.output, values, volts),
        ),
    }),
    detector: role({
      unit: "V",
      fields: { ...INPUT_FIELDS, rangeVolts: quantity("Range", 0.2, [0.01, 10], "±V"), dark: DARK_FIELD },
      create: (link: Link<DaqPort>, values) =>
        voltmeter(link.name, values.dark, () => link.exchange((port) => port.readVolts(values))),
    }),
  },
};

export const daqDigital: DaqDriver = {
  title: "NI-DAQmx digital lines",
  medium: "daq",
  resource: "Dev1",
  roles: {
    shifter: role({
      fields: {
        lines: text(
          "Lines",
          "port0/line0:16",
          {
            pattern: new RegExp(`^${LINE_GROUP}(,${LINE_GROUP}){0,31}$`),
            rule: "like port0/line0:16, or port0/line0:7,port1/line0:7",
          },
          { help: "One for each PIN diode. State n switches the first n on, and all are off when a sweep ends" },
        ),
        activeLow: toggle("A low line is on", false),
        settleSeconds: settling(0.005, "Waited after each step"),
      },
      checkControl: checkDiodes,
      create(link: Link<DaqPort>, { lines, activeLow, settleSeconds }) {
        const levels = (diodes: number): boolean[] =>
          Array.from({ length: lineCount(lines) }, (_, line) => line < diodes !== activeLow);
        return shifterOn(
          link,
          0,
          settleSeconds,
          (diodes) => checkDiodes(diodes, { lines }),
          (port, diodes) => port.writeLines(lines, levels(diodes)),
        );
      },
    }),
  },
};
