import type { ShifterControl } from "../roles.ts";
import { type ManualDriver, role } from "./driver.ts";
import { text } from "./fields.ts";

/** A phase shifter with a dial. Each state's control value is the dial's reading. */
export const byHand: ManualDriver = {
  title: "Turned by hand",
  medium: "none",
  resource: "",
  roles: {
    shifter: role({
      fields: {
        unit: text("The dial's unit", "", { pattern: /^\P{C}{0,20}$/u, rule: "a short text, such as mm or °" }),
      },
      create: (_: undefined, { unit }): ShifterControl => ({
        instruction: (control) => `Set the phase shifter to ${`${control} ${unit}`.trim()}`,
        select: () => Promise.resolve(),
        park: () => Promise.resolve(),
      }),
    }),
  },
};
