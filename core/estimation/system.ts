import { InputError } from "../errors.ts";
import { FEWEST_STATES } from "../limits.ts";
import type { Coverage } from "../network/grid.ts";
import type { Network } from "../network/network.ts";

/** The 3-port between source (1), device (2) and detector (3), once per shifter state. */
export interface System {
  states: Network[];
  /** Inferred from known loads: only S31, S22 and S21·S32 (held as S32, with S21 = 1), perhaps up to a factor. */
  reduced: boolean;
}

export function systemCoverage({ states }: System): Coverage[] {
  return states.map(({ frequencies }) => ({ name: "the system", frequencies }));
}

export function devicePortOhms({ states }: System): number {
  return states[0].referenceOhms[1];
}

/** `name` is the readings', for messages. */
export function checkStateCount(system: System, name: string, states: number): void {
  if (states < FEWEST_STATES) {
    throw new InputError(`${name} has ${states} states, and Γ needs at least three states; measure more`);
  }
  if (states !== system.states.length) {
    throw new InputError(
      `${name} has ${states} states but the system has ${system.states.length}; ` +
        "the readings need one column for each of the system's files",
    );
  }
}
