// Stanford Research Systems' lock-in amplifiers. Their commands look alike, and are numbered differently.
// The numbers are from the SR830's manual, chapter 5, and from the maker's own driver, srsinst.sr860.
import { CR_OR_LF } from "../transports/transport.ts";
import type { MessageSession } from "./message-session.ts";
import { type MessageDriver, role } from "./driver.ts";
import {
  FUNDAMENTAL,
  LOCK_IN_FIELDS,
  lockInDetector,
  type LockInModel,
  type LockInValues,
  SENSITIVITIES,
} from "./lock-in.ts";
import { requireIdentity } from "./replies.ts";

type Settings = ReturnType<LockInModel["settings"]>;

/** How many steps of the 1-2-5 sequence the sensitivity is below 1 V. */
const stepsDown = ({ sensitivity }: LockInValues): number => Object.keys(SENSITIVITIES).indexOf(sensitivity);
const slopeOf = ({ slope }: LockInValues): number => Number(slope) / 6 - 1;

/** Input A, AC-coupled. The notch and synchronous filters are off, since they would change the settling time. */
const SR830: LockInModel = {
  settings: (values): Settings => [
    ...((values.reference === "internal"
      ? [
          ["FMOD", 1],
          ["FREQ", values.chopHz],
        ]
      : [
          ["FMOD", 0],
          ["RSLP", 1],
        ]) as Settings),
    ["ISRC", 0],
    ["ICPL", 0],
    ["ILIN", 0],
    ["SYNC", 0],
    ["RMOD", 1],
    ["SENS", 26 - stepsDown(values)],
    ["OFSL", slopeOf(values)],
  ],
  millisecond: 4,
  snap: "SNAP? 1,2,3",
  status: ["LIAS?"],
  bits: { input: 0b1, output: 0b110, unlocked: 0b1000, changed: 0b11_0000 },
};

/** Peak volts, by `IRNG`. */
const INPUT_RANGES = [1, 0.3, 0.1, 0.03, 0.01];

/** `BLAZEX 2` puts the internal reference on the BlazeX output, as a unipolar square wave. */
const SR860: LockInModel = {
  settings: (values): Settings => [
    ...((values.reference === "internal"
      ? [
          ["RSRC", 0],
          ["FREQ", values.chopHz],
          ["BLAZEX", 2],
        ]
      : [
          ["RSRC", 1],
          ["RTRG", 1],
          ["REFZ", 1],
        ]) as Settings),
    ["IVMD", 0],
    ["ISRC", 0],
    ["ICPL", 0],
    ["SYNC", 0],
    ["ADVFILT", 0],
    [
      "IRNG",
      Math.max(
        0,
        INPUT_RANGES.findLastIndex((volts) => volts >= SENSITIVITIES[values.sensitivity] / FUNDAMENTAL),
      ),
    ],
    ["SCAL", stepsDown(values)],
    ["OFSL", slopeOf(values)],
  ],
  millisecond: 6,
  snap: "SNAP? 0,1,2",
  // No documentation says that a lasting overload latches its bit again, so the present state is queried too.
  status: ["LIAS?", "CUROVLDSTAT?"],
  bits: { input: 0b1_0000, output: 0b1111_0100_0011, unlocked: 0b1000, changed: 0 },
};

/** Asks for the identity, and skips any greeting. */
async function identity(io: MessageSession, model: RegExp): Promise<string> {
  return requireIdentity(await io.askUntil("*IDN?", (reply) => /,.*,/.test(reply)), model);
}

function lockIn(model: LockInModel): Pick<MessageDriver, "medium" | "discipline" | "roles"> {
  return {
    medium: "messages",
    discipline: (_, line) => ({ ieee488: false, deviceClear: true, replyEnding: line === "bus" ? "\n" : CR_OR_LF }),
    roles: {
      detector: role({
        unit: "V",
        fields: LOCK_IN_FIELDS,
        create: (link, values, { chopper }) => lockInDetector(link, model, values, chopper),
      }),
    },
  };
}

export const sr830: MessageDriver = {
  ...lockIn(SR830),
  title: "SR830 lock-in amplifier",
  resource: "GPIB0::8::INSTR",
  async identify(io, _, line) {
    // The SR830 listens on both GPIB and RS-232, but answers only on the one that OUTX selects.
    await io.send(`OUTX ${line === "bus" ? 1 : 0}`);
    return identity(io, /,\s*SR830,/);
  },
};

export const sr860: MessageDriver = {
  ...lockIn(SR860),
  title: "SR860 or SR865 lock-in amplifier",
  resource: "TCPIP::192.168.0.15::INSTR",
  identify: (io) => identity(io, /,\s*SR86[05]A?,/),
};
