// A 3D printer's or a plotter's X and Y axes, as a scanning stage.
import { type MessageDriver, role } from "./driver.ts";
import { quantity, toggle } from "./fields.ts";
import { identifyMarlin, Marlin } from "./marlin-protocol.ts";
import { START_FIELD } from "./rs232.ts";
import { XY_FIELDS, xyStageOn } from "./xy-stage.ts";

export const marlin: MessageDriver = {
  title: "Marlin stage",
  medium: "messages",
  resource: "ASRL/dev/ttyUSB0::INSTR",
  serial: { baudRate: 250_000, dataBits: 8, parity: "none", stopBits: 1 },
  shared: { startSeconds: START_FIELD },
  discipline: ({ startSeconds }) => ({ ieee488: false, bridged: true, startSeconds: Number(startSeconds) }),
  identify: identifyMarlin,
  roles: {
    stage: role({
      fields: {
        ...XY_FIELDS,
        acceleration: quantity("Acceleration", 500, [1, 20_000], "mm/s²"),
        switches: toggle("X and Y have home switches", true, { help: "Without them, you put the stage at its origin" }),
      },
      create: (link, values) => xyStageOn(link, values, (io) => Marlin.open(io, values)),
    }),
  },
};
