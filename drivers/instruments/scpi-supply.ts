import { checkLimits, checkVolts, LIMIT_FIELDS } from "./control-voltage.ts";
import { type MessageDriver, role } from "./driver.ts";
import { count, quantity, settling } from "./fields.ts";
import { Fault } from "./link.ts";
import { parseNumber } from "./replies.ts";
import { complete, identifyScpi, orderEach, requireNoError } from "./scpi.ts";

export const scpiSupply: MessageDriver = {
  title: "SCPI power supply",
  medium: "messages",
  resource: "TCPIP::192.168.0.11::INSTR",
  identify: identifyScpi,
  roles: {
    shifter: role({
      fields: {
        ...LIMIT_FIELDS,
        settleSeconds: settling(0.1, "A supply reports a step as done before its output has settled"),
        currentAmps: quantity("Current limit", 0.05, [0.001, 5], "A"),
        output: count("Output", 0, [0, 8], { help: "0 for a supply with only one" }),
      },
      check: checkLimits,
      checkControl: checkVolts,
      create(link, values) {
        const { safeVolts, settleSeconds, currentAmps, output } = values;
        const choose = output > 0 && `INST:NSEL ${output}`;
        const proven = new Set<number>();
        let wanted = safeVolts;
        // The voltage comes before the output, which may have been left set to anything.
        link.onSetUp((io) => orderEach(io, ["*CLS", choose, `VOLT ${wanted}`, `CURR ${currentAmps}`, "OUTP ON"]));
        return {
          async select(volts) {
            checkVolts(volts, values);
            await link.exchange(async (io) => {
              await complete(io, `VOLT ${volts}`);
              await Promise.all([requireNoError(io, `VOLT ${volts}`), link.clock.sleep(settleSeconds)]);
              if (proven.has(volts)) return;
              const measured = parseNumber(await io.ask("MEAS:VOLT?"));
              if (Math.abs(measured - volts) > 0.05 + 0.01 * Math.abs(volts)) {
                throw new Fault(
                  `its output is ${measured} V in place of ${volts} V`,
                  "Check the wiring, the current limit and the settling time",
                );
              }
            });
            proven.add((wanted = volts));
          },
          park() {
            wanted = safeVolts;
            proven.clear();
            return link.secure((io) => orderEach(io, ["*CLS", choose, `VOLT ${safeVolts}`]));
          },
        };
      },
    }),
  },
};
