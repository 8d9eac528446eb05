// `--fault`: the faults of the simulated bench, under the names that the Diagnose screen gives them.
import { Option } from "commander";
import { InputError, quoted } from "../core/errors.ts";
import { type PresetName, PRESETS } from "../core/presets.ts";
import { PLACED_FAULTS, SIZED_FAULTS, SWITCHED_FAULTS } from "../core/simulated-faults.ts";
import type { Faults } from "../drivers/simulation/faults.ts";
import { repeatable } from "./options.ts";

/** The fault that one `--fault` option asks for. Its default value may depend on the preset. */
export type FaultChoice = (preset: PresetName) => Partial<Faults>;

interface KnownFault {
  key: string;
  /** Absent for a fault that is only on or off. */
  sizeName?: string;
  value(size: number | undefined, preset: PresetName): number | boolean;
}

const named = (label: string, known: KnownFault): [string, KnownFault] => [
  label.toLowerCase().replaceAll(" ", "-"),
  known,
];

const FAULTS = new Map([
  ...Object.entries(SWITCHED_FAULTS).map(([key, label]) => named(label, { key, value: () => true })),
  ...Object.entries(SIZED_FAULTS).map(([key, { label, on, unit, unitName }]) =>
    named(label, { key, sizeName: unitName, value: (size) => (size === undefined ? on : size * unit) }),
  ),
  ...Object.entries(PLACED_FAULTS).map(([key, { label, usual }]) =>
    named(label, { key, sizeName: "which", value: (size, preset) => size ?? usual(PRESETS[preset]) }),
  ),
]);

const NAMES = [...FAULTS].map(([name, { sizeName }]) => (sizeName ? `${name}[=${sizeName}]` : name)).join(", ");

function parseFault(text: string): FaultChoice {
  const [name, ...sizes] = text.split("=");
  const fault = FAULTS.get(name);
  if (!fault) throw new InputError(`${quoted(name)} is not a fault; use ${NAMES}`);
  const size = sizes.length > 0 ? Number(sizes.join("=").trim() || NaN) : undefined;
  if (size !== undefined && !fault.sizeName) throw new InputError(`${name} has no size; leave the = out`);
  if (size !== undefined && !Number.isFinite(size))
    throw new InputError(`the size of ${name} must be a plain number (${fault.sizeName})`);
  return (preset) => ({ [fault.key]: fault.value(size, preset) });
}

export function faultOption(): Option {
  return new Option("--fault <NAME[=SIZE]>", `a fault of the simulated bench, as often as needed: ${NAMES}`).argParser(
    repeatable(parseFault),
  );
}

/** Validates the chosen faults. The schema is imported only here, so that other commands start faster. */
export async function faultsOf(choices: readonly FaultChoice[] = [], preset: PresetName = "x-band"): Promise<Faults> {
  const { faultsSchema } = await import("../drivers/simulation/faults.ts");
  const parsed = faultsSchema.safeParse(Object.assign({}, ...choices.map((choice) => choice(preset))));
  if (parsed.success) return parsed.data;
  const [name] = [...FAULTS].find(([, { key }]) => key === parsed.error.issues[0].path[0])!;
  throw new InputError(
    `the simulator cannot give ${name} that size; choose a value nearer to that of a bench with no fault`,
  );
}
