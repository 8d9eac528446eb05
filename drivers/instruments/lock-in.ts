// A diode on a lock-in amplifier, with the source chopped by the lock-in's reference. What differs by model is in srs.ts.
import { InputError } from "../../core/errors.ts";
import {
  abs,
  add,
  complex,
  type Complex,
  conj,
  distance,
  mul,
  ONE,
  scale,
  sub,
  ZERO,
} from "../../core/math/complex.ts";
import { rms } from "../../core/math/statistics.ts";
import { rounded } from "../../core/units.ts";
import type { Detector } from "../roles.ts";
import type { MessageSession } from "./message-session.ts";
import type { MessageLink, RoleContext } from "./driver.ts";
import { choice, count, quantity, toggle, type FieldValues } from "./fields.ts";
import { ExchangeFault } from "./link.ts";
import { garbled, parseNumber, parseNumbers, requireReply } from "./replies.ts";

/** In volts rms. */
// prettier-ignore
export const SENSITIVITIES = {
  "1 V": 1, "500 mV": 0.5, "200 mV": 0.2, "100 mV": 0.1, "50 mV": 0.05, "20 mV": 0.02, "10 mV": 0.01, "5 mV": 5e-3,
  "2 mV": 2e-3, "1 mV": 1e-3, "500 µV": 5e-4, "200 µV": 2e-4, "100 µV": 1e-4, "50 µV": 5e-5, "20 µV": 2e-5, "10 µV": 1e-5,
};
/** In the instruments' own steps, from 1 ms. */
const TIME_CONSTANTS = ["1 ms", "3 ms", "10 ms", "30 ms", "100 ms", "300 ms", "1 s", "3 s", "10 s"] as const;

const labelled = <Label extends string>(labels: readonly Label[]): Record<Label, string> =>
  Object.fromEntries(labels.map((label) => [label, label])) as Record<string, string>;

export const LOCK_IN_FIELDS = {
  reference: choice(
    "Reference",
    "internal",
    { internal: "Internal", external: "External TTL" },
    {
      help: "The reference must chop the source, and keep running with RF off. With several lock-ins, one is internal and feeds the others",
    },
  ),
  chopHz: quantity("Chopping frequency", 977, [1, 100_000], "Hz", {
    help: "The internal reference's frequency. Avoid harmonics of the mains",
  }),
  sensitivity: choice("Sensitivity", "50 mV", labelled(Object.keys(SENSITIVITIES) as (keyof typeof SENSITIVITIES)[]), {
    help: "It must be above 0.45 times the diode's largest voltage",
  }),
  timeConstant: choice("Time constant", "10 ms", labelled(TIME_CONSTANTS), {
    help: "A reading takes 9 to 16 time constants, depending on the slope, and more at a null",
  }),
  slope: choice("Slope", "24", {
    6: "6 dB/octave",
    12: "12 dB/octave",
    18: "18 dB/octave",
    24: "24 dB/octave",
  } as Record<string, string>),
  samples: count("Samples", 1, [1, 1000], { help: "Samples of X and Y that are averaged into one reading" }),
  negative: toggle("Negative diode", true, {
    help: "A lock-in cannot see the diode's polarity. This gives readings the sign that a voltmeter would show",
  }),
};

export type LockInValues = FieldValues<typeof LOCK_IN_FIELDS>;

export interface LockInModel {
  /** Each command and its value, in order, after a reset. Each is read back. */
  settings(values: LockInValues): [command: string, value: number][];
  /** The `OFLT` index of a 1 ms time constant. */
  millisecond: number;
  /** The query for X, Y and R, sampled at one instant. */
  snap: string;
  /** The status queries that follow a reading. The first reads the latched status, and clears it. */
  status: string[];
  /** Masks of the status word. `changed` means that the lock-in has changed a setting by itself. */
  bits: { input: number; output: number; unlocked: number; changed: number };
}

/** The rms of the fundamental of a square wave, for a unit step between its levels. */
export const FUNDAMENTAL = Math.SQRT2 / Math.PI;
/** The fraction of a step that may remain unsettled: in a reading, and in the dark reading. */
const SETTLED = { reading: 1e-4, dark: 1e-7 };
/** The largest error that incomplete settling or ripple may add, as a fraction of the reading. */
const TOLERANCE = 1e-3;
const DARK_SAMPLES = 16;
/** As a fraction of the sensitivity. More than this with RF off is a signal, not pick-up. */
const LARGEST_PICK_UP = 0.1;
/** In standard deviations of the noise. Above this, noise biases R by less than 1/40 of a standard deviation. */
const STRONG = 20;
/** 1 / (2 × the noise bandwidth), in time constants, by the number of stages. Samples so far apart are independent. */
const SPACING = [2, 4, 16 / 3, 32 / 5];
/** In seconds. */
const LOCKING = { step: 0.1, most: 3 };

/**
 * How many time constants equal RC stages need to settle to `fraction` of a step. It solves e^−x Σ x^k / k! = fraction,
 * for k < stages, by fixed-point iteration.
 */
export function settlingTime(stages: number, fraction: number): number {
  let x = -Math.log(fraction);
  for (let iteration = 0; iteration < 20; iteration++) {
    let [term, series] = [1, 1];
    for (let k = 1; k < stages; k++) series += term *= x / k;
    x = Math.log(series / fraction);
  }
  return x;
}

const meanOf = (points: Complex[]): Complex => scale(points.reduce(add), 1 / points.length);

const askWhole = async (io: MessageSession, query: string): Promise<number> =>
  Number(requireReply(await io.ask(query), /^\d{1,5}$/, "a whole number"));

export function lockInDetector(
  link: MessageLink,
  model: LockInModel,
  values: LockInValues,
  chopper: RoleContext["chopper"],
): Detector {
  const { bits } = model;
  const [stages, fullScale] = [Number(values.slope) / 6, SENSITIVITIES[values.sensitivity]];
  /** In seconds, as read back. */
  let timeConstant = 0;
  /** With RF off: the chop's pick-up, and the standard deviation of X or Y in one reading. */
  let [pickUp, noise] = [ZERO, 0];
  /** A phasor whose angle is the signal's phase. */
  let phase = ZERO;
  let [peak, readings] = [0, 0];

  if (values.reference === "internal") {
    if (chopper.name)
      throw new InputError(
        `${chopper.name} and ${link.name} both have an internal reference; set one to External TTL, and feed it from the other`,
      );
    let starting: Promise<void> | undefined;
    chopper.name = link.name;
    chopper.start = () =>
      link.ready ? undefined : (starting ??= link.exchange(async () => {}).finally(() => (starting = undefined)));
  }

  const wait = (timeConstants: number): Promise<void> => link.clock.sleep(timeConstants * timeConstant);

  function requireNoStatusFault(status: number): void {
    if (status & bits.unlocked)
      throw new ExchangeFault(
        "its reference is unlocked",
        "Check the TTL at its reference input, which must run on with RF off",
      );
    if (status & (bits.input | bits.output)) {
      const where = status & bits.input ? "input" : "output";
      throw new ExchangeFault(
        `its ${where} is overloaded`,
        `Lower the source power, or set a sensitivity above ${values.sensitivity}`,
      );
    }
    if (status & bits.changed)
      throw new ExchangeFault("it has changed its own time constant", "Check that the reference is steady");
  }

  link.onSetUp(async (io) => {
    await io.send("*RST");
    for (const [command, value] of model.settings(values)) {
      await io.send(`${command} ${value}`);
      // After a greeting, a second identity reply may come before the first answer.
      const found = parseNumber(await io.askUntil(`${command}?`, (reply) => !reply.includes(",")));
      if (Math.abs(found - value) > 1e-4 * value)
        throw new ExchangeFault(`it is set to ${found} in place of ${value}`, "Choose a value that it can reach");
    }
    for (let waited = 0; ; waited += LOCKING.step) {
      await io.ask(model.status[0]);
      await link.clock.sleep(LOCKING.step);
      if (!((await askWhole(io, model.status[0])) & bits.unlocked)) break;
      if (waited > LOCKING.most) requireNoStatusFault(bits.unlocked);
    }
    // The reserve and the reference's frequency limit the time constant, so it comes last.
    const asked = model.millisecond + TIME_CONSTANTS.indexOf(values.timeConstant);
    await io.send(`OFLT ${asked}`);
    const steps = parseNumber(await io.askTwice("OFLT?")) - model.millisecond;
    timeConstant = 1e-3 * 10 ** Math.floor(steps / 2) * (steps % 2 === 0 ? 1 : 3);
    if (steps + model.millisecond !== asked)
      io.monitor.warn(
        `its time constant is ${rounded(timeConstant, 1)} s in place of ${values.timeConstant}, so the wait for each reading follows that`,
      );
    await io.ask(model.status[0]);

    // A step in the diode's mean voltage comes out at the chopping frequency.
    const hertz = parseNumber(await io.ask("FREQ?"));
    if (Math.hypot(1, 2 * Math.PI * hertz * timeConstant) ** -stages > TOLERANCE) {
      throw new ExchangeFault(
        `its filter lets ripple through at ${rounded(hertz, 4)} Hz`,
        "Choose a longer time constant or a steeper slope, or chop faster",
      );
    }
  });

  async function snap(io: MessageSession): Promise<Complex> {
    const reply = await io.ask(model.snap);
    const [x, y, r] = parseNumbers(reply, 3);
    if (Math.abs(Math.hypot(x, y) - r) > 0.002 * r + 2e-4 * fullScale + noise * Math.sqrt(values.samples)) {
      await requireStatus(io);
      throw garbled(reply, "X, Y and their R");
    }
    return complex(x, y);
  }

  async function requireStatus(io: MessageSession): Promise<void> {
    for (const query of model.status) requireNoStatusFault(await askWhole(io, query));
  }

  /** Samples X and Y `count` times, once no more than `fraction` of the previous step remains. */
  async function acquire(io: MessageSession, count: number, fraction: number): Promise<Complex[]> {
    // Clear the latched status: an overload or unlock before the wait does not affect this reading.
    requireNoStatusFault((await askWhole(io, model.status[0])) & bits.changed);
    await wait(settlingTime(stages, fraction));
    const points = [await snap(io)];
    // The settling error is a fraction of the step, so a null that follows a peak needs a longer wait.
    const needed = Math.max(SETTLED.dark, Math.max(TOLERANCE * distance(points[0], pickUp), noise / 2) / peak);
    if (needed < fraction) {
      await wait(settlingTime(stages, needed) - settlingTime(stages, fraction));
      points[0] = await snap(io);
    }
    while (points.length < count) {
      await wait(SPACING[stages - 1]);
      points.push(await snap(io));
    }
    await requireStatus(io);
    return points;
  }

  async function sample(count: number, fraction: number): Promise<Complex[]> {
    await chopper.start?.();
    return link.exchange((io) => acquire(io, count, fraction));
  }

  const signal = async (): Promise<Complex> => sub(meanOf(await sample(values.samples, SETTLED.reading)), pickUp);

  /** The part of `z` that is in phase with the signal, as the diode's volts while the source is on. */
  function volts(z: Complex): number {
    const unit = abs(phase) > 0 ? scale(phase, 1 / abs(phase)) : ONE;
    return ((values.negative ? -1 : 1) * mul(z, conj(unit)).re) / FUNDAMENTAL;
  }

  return {
    unit: "V",
    async zero() {
      const points = await sample(DARK_SAMPLES, SETTLED.dark);
      const dark = meanOf(points);
      if (abs(dark) > LARGEST_PICK_UP * fullScale) {
        throw new InputError(
          `${link.name} reads ${rounded(abs(dark), 3)} V with RF off, too much for pick-up; check that RF really goes off, and keep the reference's cable from the signal's`,
        );
      }
      pickUp = dark;
      noise = rms(points.map((point) => distance(point, dark))) / Math.sqrt(2 * values.samples);
      return volts(dark);
    },
    // A strong reading is taken as R. Noise would bias a weak reading's R upwards, so a weak reading is projected onto
    // the phase of the earlier ones.
    async read() {
      const z = await signal();
      phase = abs(z) > STRONG * noise ? z : add(phase, z);
      peak = Math.max(peak, abs(z));
      if (++readings === 3 && peak < 5 * noise)
        link.warn(
          "it sees no chopped signal with RF on; check that its reference reaches the source's pulse or TTL input, and that this is switched on",
        );
      return volts(z);
    },
    readDark: async () => volts(await signal()),
  };
}
