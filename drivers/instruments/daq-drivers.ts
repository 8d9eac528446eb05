import { InputError } from "../../core/errors.ts";
import { sum } from "../../core/math/statistics.ts";
import { checkLimits, checkControlValue, LIMIT_FIELDS } from "./control-voltage.ts";
import type { DaqPort, Input } from "./daq-port.ts";
import { type DaqDriver, role } from "./driver.ts";
import { choice, count, quantity, settling, text, toggle } from "./fields.ts";
import { sharedInput } from "./inputs.ts";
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

/** For each coding: the highest control value for a number of lines, and whether a value switches a given line on. */
const CODES = {
  thermometer: { most: (lines: number) => lines, isOn: (value: number, line: number) => line < value },
  binary: {
    most: (lines: number) => Math.min(2 ** lines - 1, Number.MAX_SAFE_INTEGER),
    isOn: (value: number, line: number) => Math.floor(value / 2 ** line) % 2 === 1,
  },
};

function checkCode(value: number, { lines, code }: { lines: string; code: keyof typeof CODES }): void {
  const most = CODES[code].most(lineCount(lines));
  if (Number.isInteger(value) && value >= 0 && value <= most) return;
  const isBinary = code === "thermometer" && Number.isInteger(value) && value > 0;
  throw new InputError(
    `a state needs the control value ${value}, and the lines allow a whole number from 0 to ${most}; ` +
      (isBinary
        ? 'if the values are codes, set "A control value is" to a binary code'
        : "change the states or the lines"),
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
      checkControl: checkControlValue,
      create: (link: Link<DaqPort>, values) =>
        shifterOn(
          link,
          values.safeVolts,
          values.settleSeconds,
          (volts) => checkControlValue(volts, values),
          (port, volts) => port.writeVolts(values.output, values, volts),
        ),
    }),
    detector: role({
      unit: "V",
      fields: {
        ...INPUT_FIELDS,
        rangeVolts: quantity("Range", 0.2, [0.01, 10], "±V"),
        gapMicroseconds: quantity("Time between inputs", 0, [0, 1e4], "µs", {
          help: "On a multiplexed board, too short a time lets the previous input leak into an unbuffered diode's reading. 0 is the board's default",
        }),
        dark: DARK_FIELD,
      },
      create(link: Link<DaqPort>, values) {
        const input: Input = { ...values, gapSeconds: values.gapMicroseconds / 1e6 };
        const read = sharedInput(link, input, (port, inputs) => port.readVolts(inputs));
        return voltmeter(`${link.name}, ${values.input},`, values.dark, read);
      },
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
          { help: "The lowest bit first. All are off when a sweep ends" },
        ),
        code: choice(
          "A control value is",
          "thermometer",
          { thermometer: "How many lines are on", binary: "A binary code" },
          { help: "A binary code gives any pattern: 5 switches the first and the third line on" },
        ),
        activeLow: toggle("A low line is on", false),
        settleSeconds: settling(0.005, "Waited after each step"),
      },
      checkControl: checkCode,
      create(link: Link<DaqPort>, values) {
        const { lines, code, activeLow, settleSeconds } = values;
        const levels = (value: number): boolean[] =>
          Array.from({ length: lineCount(lines) }, (_, line) => CODES[code].isOn(value, line) !== activeLow);
        return shifterOn(
          link,
          0,
          settleSeconds,
          (value) => checkCode(value, values),
          (port, value) => port.writeLines(lines, levels(value)),
        );
      },
    }),
  },
};
