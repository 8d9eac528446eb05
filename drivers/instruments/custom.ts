// An instrument that is defined by the user's own commands: an Arduino, a stepper stage, or whatever has no driver.
import { InputError, quoted } from "../../core/errors.ts";
import type { Detector } from "../roles.ts";
import { checkLimits, checkControlValue, LIMIT_FIELDS } from "./control-voltage.ts";
import type { MessageSession } from "./message-session.ts";
import { type MessageDriver, role } from "./driver.ts";
import { choice, type DriverFields, quantity, settling, text, type FieldValues } from "./fields.ts";
import { garbled, overload, reported, requireIdentity, requireSetting } from "./replies.ts";
import { START_FIELD } from "./rs232.ts";
import { shifterOn } from "./shifter.ts";
import { sourceOn } from "./source.ts";
import { stageOn } from "./stage.ts";
import { checkTemplate, fill, replyReader } from "./templates.ts";
import { DARK_FIELD, voltmeter } from "./voltmeter.ts";

const ENDINGS = { lf: "\n", cr: "\r", crlf: "\r\n", none: "" };
const ERROR_REPLY = /^(error|alarm)\b/i;
const FREQUENCY = ["Hz", "kHz", "MHz", "GHz"];
/** Each setting that holds a command, and the placeholders that it may contain. */
const COMMANDS: Record<string, string[]> = {
  identify: [],
  setUp: [],
  frequency: FREQUENCY,
  frequencyQuery: [],
  power: ["dBm"],
  on: [],
  off: [],
  output: [],
  select: ["value"],
  tune: FREQUENCY,
  read: [],
};

const line = (label: string, help: string, value = "") =>
  text(label, value, { pattern: /^[ -~]{0,300}$/, rule: "one line of plain ASCII, up to 300 characters" }, { help });
const inUnits = (Hz: number): Record<string, number> => ({ Hz, kHz: Hz / 1e3, MHz: Hz / 1e6, GHz: Hz / 1e9 });
const commandsOf = (template: string): string[] =>
  template
    .split("|")
    .map((piece) => piece.trim())
    .filter(Boolean);

const SHARED = {
  terminator: choice("A command ends with", "lf", { lf: "LF", cr: "CR", crlf: "CR LF", none: "Nothing" }),
  replyEnding: choice("A reply ends with", "lf", { lf: "LF, or CR LF", cr: "CR" }),
  startSeconds: START_FIELD,
  identify: line(
    "Identity query",
    "Optional. After a fault, its answer also shows that all late replies have been skipped",
  ),
  identity: line("Its identity", "Such as Board*, where * is any text", "*"),
  acknowledgement: line(
    "Acknowledgement",
    "The instrument's answer to each command, such as ok. Empty if it gives none",
  ),
};
const COMMON = { ...SHARED, setUp: line("Set-up commands", "Sent after each connection. A | comes between commands") };

type Common = FieldValues<typeof COMMON>;

/** Sends a command, and skips any other output until a reply of this form, or an error message, arrives. */
async function expect(io: MessageSession, command: string, form: string, seconds = 0): Promise<[string, number]> {
  const valueIn = replyReader(form);
  const reply = await io.askUntil(command, (each) => ERROR_REPLY.test(each) || valueIn(each) !== undefined, seconds);
  if (ERROR_REPLY.test(reply)) throw reported(quoted(reply), command);
  const value = valueIn(reply);
  if (value === undefined) throw garbled(reply, `of the form ${quoted(form)}`);
  return [reply, value];
}

async function sendTemplate(
  io: MessageSession,
  { acknowledgement }: Common,
  template: string,
  values = {},
  seconds = 0,
): Promise<void> {
  for (const command of commandsOf(fill(template, values)))
    await (acknowledgement ? expect(io, command, acknowledgement, seconds) : io.send(command));
}

function checker(fields: DriverFields): (values: FieldValues) => void {
  return (values) => {
    for (const [key, placeholders] of Object.entries(COMMANDS))
      if (values[key]) checkTemplate(fields[key].label, String(values[key]), placeholders);
    for (const key of ["identity", "acknowledgement", "isOff", "reply"]) replyReader(String(values[key] ?? ""));
    if (values.reply !== undefined) checkTemplate(fields.reply.label, String(values.reply), ["value"]);
  };
}

/**
 * Required commands are empty while the form is being filled in, so they are checked only when the instrument is used.
 */
function requireCommands(fields: DriverFields, values: FieldValues, ...keys: string[]): void {
  const missing = keys.find((key) => !values[key]);
  if (missing)
    throw new InputError(
      `an instrument with your own commands lacks its "${fields[missing].label}"; enter it under Settings`,
    );
}

const SOURCE = {
  ...COMMON,
  frequency: line("Frequency command", "With {Hz}, {kHz}, {MHz} or {GHz}. {MHz:3} has three decimals"),
  frequencyQuery: line("Frequency query", "Optional. The reply must be a number, in the frequency command's unit"),
  power: line("Power command", "With {dBm}. Empty if its level is fixed"),
  on: line("RF on command", "Empty if it is always on"),
  off: line("RF off command", "Empty if it has no switch"),
  output: line("RF query", "Optional. Without it, RF is never shown as off"),
  isOff: line("Its answer when off", "Such as 0, or RF=0", "0"),
  settleSeconds: settling(0.01, "Waited after each change of frequency or level"),
};

const source = role({
  fields: SOURCE,
  check: checker(SOURCE),
  create(link, values) {
    requireCommands(SOURCE, values, "frequency");
    const { setUp, frequency, frequencyQuery, power, on, off, output, isOff, settleSeconds } = values;
    return sourceOn(link, settleSeconds, {
      setUp: (io) => sendTemplate(io, values, setUp),
      async frequency(io, hertz) {
        await sendTemplate(io, values, frequency, inUnits(hertz));
        const [placeholder] = /\{[kMG]?Hz[^}]*\}/.exec(frequency) ?? [];
        if (!frequencyQuery || !placeholder) return;
        const [sent, [reply]] = [
          Number(fill(placeholder, inUnits(hertz))),
          await expect(io, frequencyQuery, "{value}"),
        ];
        requireSetting("frequency", reply, sent, 1e-5 * sent);
      },
      power: (io, dBm) => sendTemplate(io, values, power, { dBm }),
      on: (io) => sendTemplate(io, values, on),
      async off(io) {
        await sendTemplate(io, values, off);
        if (output) await expect(io, output, isOff);
      },
      unconfirmed: !output,
    });
  },
});

const SHIFTER = {
  ...COMMON,
  select: line(
    "Setting command",
    "With {value}, the state's control value. The last acknowledgement must come only when the move has ended",
  ),
  countsSteps: choice(
    "It counts steps",
    "g-code",
    { "g-code": "If it is moved by G-code, and not homed", yes: "Yes", no: "No" },
    { help: "A stepper stage loses its origin with its connection, so you are asked to put it there" },
  ),
  minVolts: quantity("Lowest value", 0, [-1e9, 1e9], "", { help: LIMIT_FIELDS.minVolts.help }),
  maxVolts: quantity("Highest value", 8, [-1e9, 1e9], "", { help: LIMIT_FIELDS.maxVolts.help }),
  safeVolts: quantity("Safe value", 0, [-1e9, 1e9], "", { help: LIMIT_FIELDS.safeVolts.help }),
  moveSeconds: quantity("Longest move", 10, [0, 600], "s", { help: "How long to wait for a move's acknowledgement" }),
  settleSeconds: settling(0.05, "Waited after each step"),
};

function countsSteps({ countsSteps, select, setUp }: FieldValues<typeof SHIFTER>): boolean {
  if (countsSteps !== "g-code") return countsSteps === "yes";
  return /\bG0?[01](?!\d)|\$J=/i.test(select) && !/\$H|\bG28(?!\d)/i.test(setUp);
}

const shifter = role({
  fields: SHIFTER,
  check(values) {
    checker(SHIFTER)(values);
    checkLimits(values, "value");
  },
  checkControl: (control, values) => checkControlValue(control, values, ""),
  create(link, values, context) {
    requireCommands(SHIFTER, values, "select");
    const { setUp, select, safeVolts, moveSeconds, settleSeconds } = values;
    link.onSetUp((io) => sendTemplate(io, values, setUp, {}, moveSeconds));
    const move = (io: MessageSession, value: number): Promise<void> =>
      sendTemplate(io, values, select, { value }, moveSeconds);
    const check = (value: number): void => checkControlValue(value, values, "");
    if (countsSteps(values)) {
      const instruction = "Put the stage at its origin, 0, and reset its controller";
      return stageOn(link, context, { instruction, assumable: true, safe: safeVolts, settleSeconds, check, move });
    }
    const control = shifterOn(link, safeVolts, settleSeconds, check, move);
    // A board that has just reset must be set up before it moves.
    const park = async (): Promise<void> => {
      if (!link.ready) await link.safetyExchange((io) => sendTemplate(io, values, setUp, {}, moveSeconds));
      await control.park();
    };
    return { ...control, park };
  },
});

const DETECTOR = {
  ...COMMON,
  tune: line("Tuning command", "Optional, with {Hz}, {kHz}, {MHz} or {GHz}"),
  read: line("Reading query", "It must take a fresh reading"),
  reply: line("A reading's form", "With {value}, such as V={value};. A * is any text", "{value}"),
  scale: quantity("Scale", 1, [-1e12, 1e12], "", { help: "The value times this is the reading" }),
  unit: choice("Unit of the reading", "V", { V: "V", W: "W", dBm: "dBm" }),
  fullScale: quantity("Full scale", 0, [0, 1e12], "", { help: "A value as large as this is an overload; 0 for none" }),
  dark: DARK_FIELD,
};

const detector = role({
  unit: ({ unit }) => unit,
  fields: DETECTOR,
  check(values) {
    checker(DETECTOR)(values);
    if (values.scale === 0) throw new InputError("the scale cannot be 0");
  },
  create(link, values): Detector {
    requireCommands(DETECTOR, values, "read");
    const { setUp, tune, reply, scale, unit, fullScale, dark } = values;
    let tuned: number | undefined;
    const retune = async (io: MessageSession): Promise<void> =>
      void (tuned && (await sendTemplate(io, values, tune, inUnits(tuned))));
    link.onSetUp((io) => sendTemplate(io, values, setUp).then(() => retune(io)));
    const read = (): Promise<number> =>
      link.exchange(async (io) => {
        const [, value] = await expect(io, values.read, reply);
        if (Math.abs(value) >= (fullScale || 1e30)) throw overload();
        return value * scale;
      });
    return {
      ...(unit === "V" ? voltmeter(link.name, dark, read) : { unit, read }),
      tune: tune ? (hertz) => ((tuned = hertz), link.exchange(retune)) : undefined,
    };
  },
});

export const custom: MessageDriver = {
  title: "Instrument with your own commands",
  medium: "messages",
  resource: "ASRL/dev/ttyUSB0::INSTR",
  shared: SHARED,
  discipline(values) {
    const { terminator, replyEnding, startSeconds } = values as Common;
    return { terminator: ENDINGS[terminator], replyEnding: ENDINGS[replyEnding], startSeconds, ieee488: false };
  },
  async identify(io, values) {
    const { identify, identity } = values as Common;
    if (!identify) return "Connected. It has no identity query, so nothing was asked";
    return requireIdentity((await expect(io, identify, identity))[0], /./);
  },
  ownCommands: (values) => Object.keys(COMMANDS).flatMap((key) => commandsOf(String(values[key] ?? ""))),
  roles: { source, shifter, detector },
};
