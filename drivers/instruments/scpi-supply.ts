import { checkLimits, checkControlValue, LIMIT_FIELDS } from "./control-voltage.ts";
import type { MessageSession } from "./message-session.ts";
import { SLOW_PAUSES } from "./dialects.ts";
import { type MessageDriver, role } from "./driver.ts";
import { count, quantity, settling } from "./fields.ts";
import { ExchangeFault } from "./link.ts";
import { parseNumber, requireReply } from "./replies.ts";
import { BRIDGE_FIELDS, hpRs232 } from "./rs232.ts";
import { sendAndWait, clearErrors, identifyScpi, sendEachChecked, requireNoError } from "./scpi.ts";
import { fill } from "./templates.ts";

/** Switching one output on must not power whatever hangs on the others. */
async function requireOthersIdle(io: MessageSession): Promise<void> {
  const outputs = io.dialect.switchedTogether;
  if (outputs.length === 0 || parseNumber(await io.askTwice("OUTP?")) === 1) return;
  const selected = parseNumber(await io.askTwice("INST:NSEL?")) - 1;
  for (const name of outputs.toSpliced(selected, 1)) {
    const applied = requireReply(await io.askTwice(`APPL? ${name}`), /^"?[^,]+,/, "a voltage and a current");
    const volts = parseNumber(applied.replaceAll('"', "").split(",")[0]);
    if (volts === 0) continue;
    throw new ExchangeFault(
      `one switch serves all of its outputs, and ${name} would come on at ${volts} V`,
      "Set that output to 0 V, or switch the outputs on by hand",
    );
  }
}

export const scpiSupply: MessageDriver = {
  title: "SCPI power supply",
  medium: "messages",
  resource: "TCPIP::192.168.0.11::INSTR",
  shared: BRIDGE_FIELDS,
  discipline: hpRs232,
  identify(io) {
    io.dialect = { ...io.dialect, pauses: SLOW_PAUSES };
    return identifyScpi(io);
  },
  roles: {
    shifter: role({
      fields: {
        ...LIMIT_FIELDS,
        settleSeconds: settling(0.1, "A supply reports a step as done before its output has settled"),
        currentAmps: quantity("Current limit", 0.05, [0.001, 5], "A"),
        output: count("Output", 0, [0, 8], { help: "0 for a supply with only one" }),
        ...BRIDGE_FIELDS,
      },
      check: checkLimits,
      checkControl: checkControlValue,
      create(link, values) {
        const { safeVolts, settleSeconds, currentAmps, output } = values;
        const commandFor = (template: string, value = 0): string => fill(template, { n: output || 1, value });
        const start = async (io: MessageSession, volts: number): Promise<void> => {
          await clearErrors(io);
          await sendEachChecked(io, [
            output > 0 && commandFor(io.dialect.chooseOutput),
            commandFor(io.dialect.volts, volts),
          ]);
        };
        const verified = new Set<number>();
        let wanted = safeVolts;
        // Set the voltage before switching the output on, since the supply may have been left at any voltage.
        link.onSetUp(async (io) => {
          await start(io, wanted);
          await requireOthersIdle(io);
          await sendEachChecked(io, [commandFor(io.dialect.amps, currentAmps), commandFor(io.dialect.outputOn)]);
        });
        return {
          async select(volts, seconds = settleSeconds) {
            checkControlValue(volts, values);
            await link.exchange(async (io) => {
              const command = commandFor(io.dialect.volts, volts);
              await sendAndWait(io, command);
              await Promise.all([requireNoError(io, command), link.clock.sleep(seconds)]);
              if (verified.has(volts) || seconds < settleSeconds) return;
              const measured = parseNumber(await io.ask(commandFor(io.dialect.measureVolts)));
              if (Math.abs(measured - volts) > 0.05 + 0.01 * Math.abs(volts)) {
                throw new ExchangeFault(
                  `its output is ${measured} V in place of ${volts} V`,
                  "Check the wiring, the current limit and the settling time",
                );
              }
            });
            wanted = volts;
            if (seconds >= settleSeconds) verified.add(volts);
          },
          park() {
            wanted = safeVolts;
            verified.clear();
            return link.safetyExchange((io) => start(io, safeVolts));
          },
        };
      },
    }),
  },
};
