// Windfreak's SynthHD and SynthUSB3. A command is one character and its value, with no terminator. Nothing is
// acknowledged, so every setting is read back.
import type { Conversation } from "./conversation.ts";
import { type MessageDriver, role } from "./driver.ts";
import { choice, settling } from "./fields.ts";
import { Fault } from "./link.ts";
import { requireIdentity, requireReply, requireSetting } from "./replies.ts";
import { sourceOn } from "./source.ts";

/** `switches` must all be 1 for RF to come out. `quiet` are the sweeps, triggers and modulations, each set to 0. */
const MODELS = [
  { pattern: /SynthHD/i, channels: true, switches: ["E", "r", "h"], quiet: ["w", "c", "A", "j", "D", "/"] },
  { pattern: /SynthUSB3/i, channels: false, switches: ["E"], quiet: [] },
];
const KNOWN = /Synth(HD|USB3)/i;
/** In seconds. */
const LOCKING = { step: 0.005, most: 0.5 };

const isSet = async (io: Conversation, query: string): Promise<boolean> =>
  requireReply(await io.askTwice(query), /^[01]$/, "0 or 1") === "1";

async function set(io: Conversation, name: string, value: string, meaning = name, tolerance = 0): Promise<void> {
  await io.send(name + value);
  requireSetting(meaning, await io.ask(`${name}?`), Number(value), tolerance);
}

async function requireLock(io: Conversation): Promise<void> {
  for (let waited = 0; !(await isSet(io, "p")); waited += LOCKING.step) {
    if (waited > LOCKING.most)
      throw new Fault("its synthesizer does not lock", "Check its reference, and the frequency");
    await io.clock.sleep(LOCKING.step);
  }
  if (!(await isSet(io, "V"))) io.monitor.warn("it cannot reach the set power at every frequency; lower the power");
}

export const windfreak: MessageDriver = {
  title: "Windfreak SynthHD or SynthUSB3",
  medium: "messages",
  resource: "ASRL/dev/ttyACM0::INSTR",
  discipline: () => ({ terminator: "", ieee488: false }),
  identify: async (io) => requireIdentity(await io.askPast("+", (reply) => KNOWN.test(reply)), KNOWN),
  roles: {
    source: role({
      fields: {
        channel: choice("Channel of a SynthHD", "0", { "0": "A", "1": "B" }),
        reference: choice("Reference", "1", { "1": "Internal", "0": "External, as set up on the unit" }),
        settleSeconds: settling(0.005, "Waited after each change of frequency or level"),
      },
      create(link, { channel, reference, settleSeconds }) {
        let on = false;
        const model = (): (typeof MODELS)[number] => MODELS.find(({ pattern }) => pattern.test(link.identity!))!;
        const choose = async (io: Conversation): Promise<void> =>
          void (model().channels && (await set(io, "C", channel, "channel")));
        const turn = async (io: Conversation, wanted: boolean): Promise<void> => {
          await choose(io);
          // A SynthUSB3 has been seen to hang when it is switched on twice.
          for (const name of model().switches)
            if ((await isSet(io, `${name}?`)) !== wanted) await set(io, name, String(Number(wanted)));
          if ((on = wanted)) await requireLock(io);
        };
        return sourceOn(link, settleSeconds, {
          async setUp(io) {
            for (const name of model().quiet) await set(io, name, "0");
            await set(io, "x", reference, "reference");
          },
          async frequency(io, hertz) {
            await set(io, "f", (hertz / 1e6).toFixed(7), "frequency in MHz", 1e-5);
            if (on) await requireLock(io);
          },
          power: (io, dbm) => set(io, "W", dbm.toFixed(2), "power", 0.1),
          on: (io) => turn(io, true),
          off: (io) => turn(io, false),
          // A running synthesizer leaks, even when it is muted.
          isOn: (io) => choose(io).then(() => isSet(io, "E?")),
        });
      },
    }),
  },
};
