// Windfreak's SynthHD and SynthUSB3. A command is one character and its value, with no terminator. Nothing is
// acknowledged, so settings are read back.
import { formatFrequency } from "../../core/units.ts";
import type { MessageSession } from "./message-session.ts";
import { type MessageDriver, role } from "./driver.ts";
import { choice, settling } from "./fields.ts";
import { ExchangeFault, RefusedCommand } from "./link.ts";
import { parseNumber, requireIdentity, requireReply, requireSetting } from "./replies.ts";
import { type SourceCommands, sourceOn } from "./source.ts";

const KNOWN = /Synth(HD|USB3)/i;
/** The commands of a SynthHD's sweeps, triggers and modulations, which are all switched off. */
const MODULATIONS = ["w", "c", "A", "j", "D", "/"];
/** All must be 1 for RF to come out of a SynthHD. */
const SWITCHES = ["E", "r", "h"];
/** In seconds. */
const LOCKING = { step: 0.005, most: 0.5 };
const USB3 = { lowestHz: 12.5e6, highestHz: 6.4e9, lowestDbm: -50, highestDbm: 10 };

const isSet = async (io: MessageSession, query: string): Promise<boolean> =>
  requireReply(await io.askTwice(query), /^[01]$/, "0 or 1") === "1";

async function set(io: MessageSession, name: string, value: string, meaning = name, tolerance = 0): Promise<void> {
  await io.send(name + value);
  requireSetting(meaning, await io.ask(`${name}?`), Number(value), tolerance);
}

const setFrequency = (io: MessageSession, hertz: number): Promise<void> =>
  set(io, "f", (hertz / 1e6).toFixed(7), "frequency in MHz", 1e-5);
const setPower = (io: MessageSession, dbm: number): Promise<void> => set(io, "W", dbm.toFixed(2), "power", 0.1);

async function requireLock(io: MessageSession): Promise<void> {
  for (let waited = 0; !(await isSet(io, "p")); waited += LOCKING.step) {
    if (waited > LOCKING.most)
      throw new ExchangeFault("its synthesizer does not lock", "Check its reference, and the frequency");
    await io.clock.sleep(LOCKING.step);
  }
  if (!(await isSet(io, "V"))) io.monitor.warn("it cannot reach the set power at every frequency; lower the power");
}

function synthHd(channel: string, reference: string): Required<Omit<SourceCommands, "unconfirmed">> {
  let on = false;
  const choose = (io: MessageSession): Promise<void> => set(io, "C", channel, "channel");
  const switchOutput = async (io: MessageSession, wanted: boolean): Promise<void> => {
    await choose(io);
    for (const name of SWITCHES)
      if ((await isSet(io, `${name}?`)) !== wanted) await set(io, name, String(Number(wanted)));
    if ((on = wanted)) await requireLock(io);
  };
  return {
    async setUp(io) {
      for (const name of MODULATIONS) await set(io, name, "0");
      await set(io, "x", reference, "reference");
    },
    async frequency(io, hertz) {
      await setFrequency(io, hertz);
      if (on) await requireLock(io);
    },
    power: setPower,
    on: (io) => switchOutput(io, true),
    off: (io) => switchOutput(io, false),
    // A running synthesizer leaks, even when it is muted.
    isOn: (io) => choose(io).then(() => isSet(io, "E?")),
  };
}

/**
 * QCoDeS's driver warns that a SynthUSB3 may hang if it is set while off, or switched on twice. So settings are held
 * back until RF is on, and the level is lowered before RF goes off, since RF next comes on at that level. No public
 * driver queries its lock or sets its reference.
 */
function synthUsb3(reference: string): ReturnType<typeof synthHd> {
  const wanted = { on: false, hertz: 0, dbm: USB3.lowestDbm };
  const isOn = (io: MessageSession): Promise<boolean> => isSet(io, "E?");
  const refuse = (range: string, value: string): ExchangeFault =>
    new RefusedCommand(`it gives ${range}, not ${value}`, "Choose a value that it can reach");
  return {
    async setUp(io) {
      if (reference === "0")
        io.monitor.warn("a SynthUSB3's reference is left as it is; choose it with the maker's program");
    },
    async frequency(io, hertz) {
      if (hertz < USB3.lowestHz || hertz > USB3.highestHz) throw refuse("12.5 MHz to 6.4 GHz", formatFrequency(hertz));
      if (wanted.on) await setFrequency(io, hertz);
      wanted.hertz = hertz;
    },
    async power(io, dbm) {
      if (dbm < USB3.lowestDbm || dbm > USB3.highestDbm) throw refuse("-50 to 10 dBm", `${dbm} dBm`);
      if (wanted.on) await setPower(io, dbm);
      wanted.dbm = dbm;
    },
    async on(io) {
      if (!(await isOn(io))) {
        // Risk a hang rather than switch RF on at a higher level that another program left.
        if (parseNumber(await io.askTwice("W?")) > wanted.dbm) await setPower(io, wanted.dbm);
        await set(io, "E", "1");
      }
      await io.send("c0");
      if (wanted.hertz) await setFrequency(io, wanted.hertz);
      await setPower(io, wanted.dbm);
      wanted.on = true;
    },
    async off(io) {
      wanted.on = false;
      if (!(await isOn(io))) return;
      await io.send(`W${USB3.lowestDbm.toFixed(2)}`);
      await io.ask("W?");
      await set(io, "E", "0");
    },
    isOn,
  };
}

export const windfreak: MessageDriver = {
  title: "Windfreak SynthHD or SynthUSB3",
  medium: "messages",
  resource: "ASRL/dev/ttyACM0::INSTR",
  discipline: () => ({ terminator: "", ieee488: false }),
  identify: async (io) => requireIdentity(await io.askUntil("+", (reply) => KNOWN.test(reply)), KNOWN),
  roles: {
    source: role({
      fields: {
        channel: choice("Channel of a SynthHD", "0", { "0": "A", "1": "B" }),
        reference: choice("Reference of a SynthHD", "1", { "1": "Internal", "0": "External, as set up on the unit" }),
        settleSeconds: settling(0.005, "Waited after each change of frequency or level"),
      },
      create(link, { channel, reference, settleSeconds }) {
        const [hd, usb3] = [synthHd(channel, reference), synthUsb3(reference)];
        const model = (): typeof hd => (/SynthHD/i.test(link.identity!) ? hd : usb3);
        return sourceOn(link, settleSeconds, {
          setUp: (io) => model().setUp(io),
          frequency: (io, hertz) => model().frequency(io, hertz),
          power: (io, dbm) => model().power(io, dbm),
          on: (io) => model().on(io),
          off: (io) => model().off(io),
          isOn: (io) => model().isOn(io),
        });
      },
    }),
  },
};
