// tinySA and tinySA Ultra, after the firmware's shell. Each command comes back with its echo, its output and a prompt.
import { InputError, quoted } from "../../core/errors.ts";
import { interquartileMean } from "../../core/math/statistics.ts";
import { formatFrequency } from "../../core/units.ts";
import type { MessageSession } from "./message-session.ts";
import { type MessageDriver, type MessageLink, role } from "./driver.ts";
import { choice, count, quantity, settling } from "./fields.ts";
import { ExchangeFault } from "./link.ts";
import { garbled, overload, parseNumber, reported, requireIdentity, requireSetting } from "./replies.ts";
import { sourceOn } from "./source.ts";
import { TONE_FIELDS, ToneWatch } from "./tone.ts";

/** A port as an input or an output: its range in Hz, and an output's in dBm. The firmware clamps to these silently. */
interface PortMode {
  setUp: string[];
  band: [number, number];
  levels?: [number, number];
}
type PortModes = Record<"input" | "output", PortMode>;

const ULTRA: PortModes = {
  input: { setUp: ["mode low input", "ultra on", "lna off"], band: [100e3, 6e9] },
  output: { setUp: ["mode low output"], band: [100e3, 4.4e9], levels: [-115, -19] },
};
const BASIC: Record<"low" | "high", PortModes> = {
  low: {
    input: { setUp: ["mode low input"], band: [100e3, 350e6] },
    output: { setUp: ["mode low output"], band: [100e3, 350e6], levels: [-76, -7] },
  },
  high: {
    input: { setUp: ["mode high input"], band: [240e6, 960e6] },
    output: { setUp: ["mode high output"], band: [240e6, 960e6], levels: [-38, 9] },
  },
};
const PORT = choice("Port of a basic tinySA", "high", { low: "Low, to 350 MHz", high: "High, 240 to 960 MHz" });
/** In seconds, for a point at the narrowest bandwidth. */
const POINT_TIME = 0.05;

const linesOf = (reply: string): string[] => reply.split(/\r?\n/).map((line) => line.trim());

/** Older firmware prints a leading digit of ten as a colon, the character after 9: −100 is `-:.000000e+01`. */
const levelIn = (line: string): number => parseNumber(line.split(" ")[0].replace(/^(-?):/, (_, sign) => `${sign}10`));

const portModeOf = (link: MessageLink, port: keyof typeof BASIC, direction: keyof PortModes): PortMode =>
  (link.identity?.startsWith("tinySA4") ? ULTRA : BASIC[port])[direction];

async function output(io: MessageSession, command: string, seconds = 0): Promise<string[]> {
  const [echo, ...lines] = linesOf(await io.ask(command, seconds));
  if (echo !== command) throw garbled(echo, "the command's echo");
  return lines;
}

/** There is no error queue: a setting that prints anything has been refused. */
async function sendChecked(io: MessageSession, ...commands: string[]): Promise<void> {
  for (const command of commands) {
    const [error] = await output(io, command);
    if (error) throw reported(quoted(error), command);
  }
}

/**
 * A source setting takes effect at the next sweep, which may be 2 s away or paused. `resume` starts a sweep at once.
 */
const apply = (io: MessageSession, command: string): Promise<void> => sendChecked(io, command, "resume");

function requireBand(link: MessageLink, { band: [least, most] }: PortMode, hertz: number): void {
  if (hertz >= least && hertz <= most) return;
  throw new InputError(
    `${link.name} covers ${formatFrequency(least)} to ${formatFrequency(most)}, not ${formatFrequency(hertz)}; change the sweep or its port`,
  );
}

const source = role({
  fields: {
    port: PORT,
    settleSeconds: { ...settling(0.1, "A tinySA redraws its screen before it retunes"), unconfirmed: true },
  },
  create(link, { port, settleSeconds }) {
    const mode = (): PortMode => portModeOf(link, port, "output");
    return sourceOn(link, settleSeconds, {
      // Only a change of mode resets the unit, and so ends a level sweep or a modulation.
      setUp: (io) => sendChecked(io, "mode low input", ...mode().setUp),
      async frequency(io, hertz) {
        requireBand(link, mode(), hertz);
        await apply(io, `sweep cw ${Math.round(hertz)}`);
        requireSetting("frequency", String(await output(io, "sweep")).split(" ")[0], hertz, 1);
      },
      power(io, dbm) {
        const [least, most] = mode().levels!;
        if (dbm >= least && dbm <= most) return apply(io, `level ${dbm.toFixed(1)}`);
        throw new InputError(`${link.name} gives ${least} to ${most} dBm, not ${dbm} dBm; change the source power`);
      },
      on: (io) => apply(io, "output on"),
      off: (io) => apply(io, "output off"),
      unconfirmed: true,
    });
  },
});

const detector = role({
  unit: "dBm",
  fields: {
    port: PORT,
    rbwKhz: quantity("Bandwidth", 300, [2, 600], "kHz", { help: "Make it many times the source's frequency error" }),
    attenuation: count("Attenuation (dB)", 0, [0, 31], {
      help: "The attenuation is fixed, since the attenuator's steps are not exact",
    }),
    points: count("Points", 16, [4, 290], { help: "A reading is their interquartile mean" }),
    mostDbm: quantity("Strongest tone", -10, [-60, 10], "dBm", {
      help: "A stronger tone may be compressed, and counts as an overload. Raise this along with the attenuation",
      unconfirmed: true,
    }),
    floorDbm: TONE_FIELDS.floorDbm,
  },
  create(link, { port, rbwKhz, attenuation, points, mostDbm, floorDbm }) {
    const watch = new ToneWatch(floorDbm);
    link.onSetUp((io) =>
      sendChecked(
        io,
        ...portModeOf(link, port, "input").setUp,
        "trace dBm",
        "calc off",
        "spur off",
        // The firmware ignores the attenuation that it already has, and would stay on automatic. So set another value
        // first.
        `attenuate ${attenuation === 0 ? 1 : 0}`,
        `attenuate ${attenuation}`,
        `rbw ${rbwKhz}`,
      ),
    );
    const read = async (io: MessageSession, hertz: number): Promise<number> => {
      const tuned = Math.round(hertz);
      requireBand(link, portModeOf(link, port, "input"), tuned);
      const lines = await output(io, `scan ${tuned} ${tuned} ${points} 2`, points * POINT_TIME);
      if (lines.length !== points) throw new ExchangeFault(`${lines.length} levels came in place of ${points}`);
      const dbm = interquartileMean(lines.map(levelIn));
      if (dbm > mostDbm) throw overload();
      return dbm;
    };
    return {
      unit: "dBm" as const,
      tune: async (hertz: number) => watch.tune(hertz),
      read: () => link.exchange(async (io) => watch.check(await read(io, watch.nominal))),
      readDark: (hertz: number) => link.exchange((io) => read(io, hertz)),
    };
  },
});

export const tinysa: MessageDriver = {
  title: "tinySA or tinySA Ultra",
  medium: "messages",
  resource: "ASRL/dev/ttyACM0::INSTR",
  discipline: () => ({ terminator: "\r", replyEnding: "ch> ", ieee488: false }),
  // A NanoVNA has the same USB identity and the same prompt.
  async identify(io) {
    const [, version = ""] = linesOf(await io.askUntil("version", (reply) => linesOf(reply)[0].endsWith("version")));
    return requireIdentity(version, /^tinySA4?_/);
  },
  singleRole: true,
  roles: { source, detector },
};
