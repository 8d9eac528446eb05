import { FREQUENCY_EXPONENTS } from "../../core/units.ts";
import { type MessageDriver, role } from "./driver.ts";
import { settling, toggle } from "./fields.ts";
import { requireReply, requireSetting } from "./replies.ts";
import { identifyScpi, sendChecked, sendEachChecked, reset } from "./scpi.ts";
import { sourceOn } from "./source.ts";

const ON = /^(\+?1|ON)$/;

/** A DSG800 answers with a unit, as in 4.00000000MHz. */
function inHertz(reply: string): string {
  const [, number, unit] = /^([\d.]+) ?([kMG]?Hz)$/.exec(reply) ?? [];
  return unit ? `${number}E${FREQUENCY_EXPONENTS.get(unit.toLowerCase())}` : reply;
}

export const scpiGenerator: MessageDriver = {
  title: "SCPI signal generator",
  medium: "messages",
  resource: "TCPIP::192.168.0.10::5025::SOCKET",
  identify: identifyScpi,
  roles: {
    source: role({
      fields: {
        settleSeconds: settling(0.005, "Waited after the generator reports a change as done"),
        preset: toggle("Preset first", true, {
          help: "Switch off to keep a reference or level offset that was set by hand; modulation must then be off",
        }),
        chopped: toggle("Chop by pulse input", false, {
          help: "For a lock-in amplifier, whose reference goes to that input. Leave off if it goes to a multiplier or a switch",
        }),
      },
      create: (link, { settleSeconds, preset, chopped }) =>
        sourceOn(link, settleSeconds, {
          async setUp(io) {
            if (preset) await reset(io);
            await sendEachChecked(io, [io.dialect.continuousWave]);
            if (!chopped) return;
            await sendEachChecked(io, io.dialect.pulse);
            requireReply(await io.ask("PULM:STAT?"), ON, "on");
          },
          async frequency(io, hertz) {
            await sendChecked(io, `FREQ ${hertz}`);
            // Some generators clamp at the end of their range and queue no error. The coarsest tune in steps of 1 kHz.
            requireSetting("frequency", inHertz(await io.ask("FREQ?")), hertz, 1e3);
          },
          async power(io, dbm) {
            await sendChecked(io, `${io.dialect.level} ${dbm}`);
            requireSetting("power", await io.ask(`${io.dialect.level}?`), dbm, 0.1);
          },
          async on(io) {
            await sendChecked(io, "OUTP ON");
            if (!io.dialect.errors) requireReply(await io.ask("OUTP?"), ON, "on");
          },
          // Only the state that is read back counts, whatever is in the error queue.
          async off(io) {
            if (io.dialect.clear) await io.send(io.dialect.clear);
            await io.send("OUTP OFF");
            requireReply(await io.ask("OUTP?"), /^(\+?0|OFF)$/, "off");
          },
          async isOn(io) {
            const reply = await io.ask("OUTP?");
            requireReply(reply, /^(\+?[01]|ON|OFF)$/, "on or off");
            return /1|ON/.test(reply);
          },
        }),
    }),
  },
};
