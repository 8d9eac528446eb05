// A line stretcher or a vane on one axis of a GRBL stage. A control value is millimetres from the stage's origin.
import { InputError } from "../../core/errors.ts";
import { checkLimits, checkControlValue, LIMIT_FIELDS } from "./control-voltage.ts";
import { type MessageDriver, role } from "./driver.ts";
import { choice, quantity, settling } from "./fields.ts";
import { Grbl, GRBL_DISCIPLINE, GRBL_SERIAL, identifyGrbl } from "./grbl-protocol.ts";
import { grblXy } from "./grbl-xy.ts";
import { START_FIELD } from "./rs232.ts";
import { stageOn } from "./stage.ts";

const position = (label: string, value: number, help?: string) => quantity(label, value, [0, 2000], "mm", { help });

export const grbl: MessageDriver = {
  title: "GRBL stage",
  medium: "messages",
  resource: "ASRL/dev/ttyUSB0::INSTR",
  serial: GRBL_SERIAL,
  shared: { startSeconds: START_FIELD },
  discipline: ({ startSeconds }) => ({ ...GRBL_DISCIPLINE, startSeconds: Number(startSeconds) }),
  identify: identifyGrbl,
  roles: {
    stage: grblXy,
    shifter: role({
      fields: {
        axis: choice("Axis", "X", { X: "X", Y: "Y", Z: "Z" }),
        minVolts: position(
          "Lowest position",
          0,
          "From where homing leaves the stage, or from where you put it if it cannot home",
        ),
        maxVolts: position("Highest position", 8, LIMIT_FIELDS.maxVolts.help),
        safeVolts: position("Safe position", 0, "Where it is left when a sweep ends"),
        feed: quantity("Feed", 500, [1, 50_000], "mm/min"),
        overshoot: quantity("Overshoot", 0, [0, 20], "mm", {
          help: "A move back goes this much further first, so that each position is reached from below. Make it more than the backlash",
        }),
        settleSeconds: settling(0.05, "Waited after each move"),
        startSeconds: START_FIELD,
      },
      check: (values) => checkLimits(values, "position"),
      checkControl: (control, values) => checkControlValue(control, values, " mm"),
      create(link, values, context) {
        const { axis, minVolts: lowest, maxVolts: highest, safeVolts: safe, feed, overshoot, settleSeconds } = values;
        let controller: Grbl;
        let [origin, at] = [0, 0];
        link.onSetUp(async (io) => {
          controller = await Grbl.open(io, feed);
          if (highest <= controller.travel(axis)) return;
          throw new InputError(
            `${link.name} has ${controller.travel(axis)} mm of travel on ${axis}, and its highest position is ${highest} mm; lower that, or correct the controller's settings`,
          );
        });
        const go = async (control: number): Promise<void> => {
          await controller.move({ [axis]: origin + controller.direction(axis) * control });
          at = control;
        };
        return stageOn(link, context, {
          instruction: "Put the stage at its origin, 0 mm",
          safe,
          settleSeconds,
          check: (control) => checkControlValue(control, values, " mm"),
          async home() {
            if (controller.homes) [origin, at] = [(await controller.home())[axis], 0];
            return controller.homes;
          },
          async setOriginHere() {
            [origin, at] = [(await controller.unlock())[axis], 0];
          },
          async move(_, control) {
            if (control < at && overshoot > 0) await go(Math.max(lowest, control - overshoot));
            await go(control);
          },
        });
      },
    }),
  },
};
