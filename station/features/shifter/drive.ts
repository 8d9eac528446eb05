// How the project's shifter is driven, and so what to explore of it.
import { InputError } from "../../../core/errors.ts";
import { thinned } from "../../../core/math/statistics.ts";
import { resolveAssignment } from "../../../drivers/instruments/assignments.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";
import type { ControlScan } from "../../project/schema/shifter.ts";

interface ShifterDrive {
  byHand: boolean;
  /** It takes whole numbers alone. */
  digital: boolean;
  /** Its wait after each step, where that can be set. */
  settleSeconds?: number;
  /** The default values to explore. They span the present states, a range that is known to be safe. */
  usual: ControlScan;
}

const USUAL_COUNTS = { analog: 41, byHand: 13, codes: 64 };

function roleOf({ bench, instruments }: Readonly<ProjectSettings>) {
  if (bench.states.length === 1) throw new InputError("this bench has no shifter to explore");
  if (bench.kind === "simulated") return undefined;
  const { shifter } = instruments.assignments;
  if (!shifter) throw new InputError("the shifter control is not assigned; set it on the Instruments screen");
  return resolveAssignment("shifter", shifter);
}

/** Refuses a control value that the driver would refuse, before RF is switched on. */
export function checkControls(settings: Readonly<ProjectSettings>, controls: readonly number[]): void {
  const role = roleOf(settings);
  for (const control of controls) role?.definition.checkControl?.(control, role.values);
}

export function driveOf(settings: Readonly<ProjectSettings>): ShifterDrive {
  const { bench, instruments, simulation } = settings;
  const role = roleOf(settings);
  const [low, high] = [Math.min(...bench.states), Math.max(...bench.states)];
  const driver = role && instruments.assignments.shifter!.driver;
  const byHand = driver === "by-hand";
  const digital = role ? driver === "daq-digital" : simulation.preset === "ka-band";
  // A custom driver may be analog or digital. This is a guess, which the user can change.
  const codes = digital || (driver === "custom" && bench.states.every(Number.isInteger));
  const count = codes ? Math.min(USUAL_COUNTS.codes, high - low + 1) : USUAL_COUNTS[byHand ? "byHand" : "analog"];
  const even = Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1));
  // A dial is read to about a hundredth of its range.
  const decimals = byHand ? Math.min(6, Math.max(0, 2 - Math.round(Math.log10(high - low)))) : 6;
  const controls = codes
    ? [...new Set([...even.map(Math.round), ...thinned(bench.states, USUAL_COUNTS.codes)])].sort((a, b) => a - b)
    : even.map((control) => Math.min(high, Math.max(low, Number(control.toFixed(decimals)))));
  const { settleSeconds } = role?.values ?? {};
  return {
    byHand,
    digital,
    settleSeconds: typeof settleSeconds === "number" ? settleSeconds : undefined,
    usual: { controls, codes },
  };
}
