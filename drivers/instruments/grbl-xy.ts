// The X and Y axes of a GRBL controller, as a scanning stage.
import { InputError } from "../../core/errors.ts";
import { role } from "./driver.ts";
import { toggle } from "./fields.ts";
import { Grbl } from "./grbl-protocol.ts";
import { XY_FIELDS, xyStageOn } from "./xy-stage.ts";

const NO_Z = "$H moves no Z axis";

export const grblXy = role({
  fields: {
    ...XY_FIELDS,
    noZ: toggle(NO_Z, false, {
      help: "A stock build homes Z first. Tick this only if yours homes X and Y alone, or has no Z motor. A build with $HX does not need it",
    }),
  },
  create: (link, values) =>
    xyStageOn(link, values, async (io) => {
      const grbl = await Grbl.open(io, values.feed);
      const [x, y] = [grbl.kinematics("X"), grbl.kinematics("Y")];
      return {
        speed: Math.min(x.speed, y.speed),
        acceleration: Math.min(x.acceleration, y.acceleration),
        async home(stop) {
          const cycles = grbl.homes && ((await grbl.homesSingly()) ? ["$HX", "$HY"] : values.noZ && ["$H"]);
          if (!cycles && grbl.hasSoftLimits)
            throw new InputError(
              `${link.name} keeps its soft limits only after $H, which may move Z. ` +
                `If it moves no Z axis, tick "${NO_Z}" in its settings; otherwise build it with HOMING_SINGLE_AXIS_COMMANDS, or set $20=0`,
            );
          if (!cycles || stop.aborted) return undefined;
          const at = await grbl.home(cycles, stop);
          // Keep the pull-off distance from the far switch too.
          const reach = { X: grbl.travel("X") - grbl.pullOff, Y: grbl.travel("Y") - grbl.pullOff };
          const least = (axis: "X" | "Y"): number => at[axis] - (grbl.direction(axis) < 0 ? reach[axis] : 0);
          return { corner: { X: least("X"), Y: least("Y") }, reach, at };
        },
        setOriginHere: () => grbl.unlock(),
        move: (target, stop) => grbl.move(target, stop),
      };
    }),
});
