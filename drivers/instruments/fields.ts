// A driver's settings as data: the screen draws its form from these, and project.json is checked against them.
import { InputError, quoted } from "../../core/errors.ts";

interface Described<Value> {
  label: string;
  default: Value;
  help?: string;
  /** Marks a command or constant that no manual or public driver has confirmed. */
  unconfirmed?: boolean;
}

type NumberField = Described<number> & { kind: "number"; min: number; max: number; unit?: string; whole?: boolean };
type SwitchField = Described<boolean> & { kind: "switch" };
type ChoiceField<Value extends string = string> = Described<Value> & {
  kind: "choice";
  choices: { value: Value; label: string }[];
};
/**
 * The text is sent to an instrument, so the whole of it must match `pattern`. `rule` describes the pattern in words.
 */
type TextField = Described<string> & { kind: "text"; pattern: RegExp; rule: string };

export type Field = NumberField | SwitchField | ChoiceField | TextField;
export type DriverFields = Record<string, Field>;
export type FieldValues<F extends DriverFields = DriverFields> = { [Key in keyof F]: F[Key]["default"] };

type Extras = Pick<Described<unknown>, "help" | "unconfirmed">;

export function quantity(
  label: string,
  value: number,
  [min, max]: [number, number],
  unit: string,
  extras?: Extras,
): NumberField {
  return { kind: "number", label, default: value, min, max, unit, ...extras };
}

export function count(label: string, value: number, [min, max]: [number, number], extras?: Extras): NumberField {
  return { kind: "number", label, default: value, min, max, whole: true, ...extras };
}

export function toggle(label: string, value: boolean, extras?: Extras): SwitchField {
  return { kind: "switch", label, default: value, ...extras };
}

export function choice<Value extends string>(
  label: string,
  value: NoInfer<Value>,
  labels: Record<Value, string>,
  extras?: Extras,
): ChoiceField<Value> {
  const choices = Object.entries<string>(labels).map(([value, label]) => ({ value: value as Value, label }));
  return { kind: "choice", label, default: value, choices, ...extras };
}

export function text(
  label: string,
  value: string,
  form: Pick<TextField, "pattern" | "rule">,
  extras?: Extras,
): TextField {
  return { kind: "text", label, default: value, ...form, ...extras };
}

/** An unconfirmed command that the user may replace. The pattern excludes a second command, and a GPIB adapter's. */
export function mnemonic(label: string, value: string, help?: string): TextField {
  const pattern = /^([A-Z][A-Z0-9]{1,11}( -?\d{1,6})?)?$/i;
  const rule = "one mnemonic, with at most one whole number after it, or nothing";
  return text(label, value, { pattern, rule }, { unconfirmed: true, help });
}

export function settling(seconds: number, help: string): NumberField {
  return quantity("Settling time", seconds, [0, 10], "s", { help });
}

/** Fills in the defaults, and refuses whatever the fields do not allow. */
export function resolveValues<F extends DriverFields>(
  fields: F,
  given: Readonly<Record<string, unknown>>,
): FieldValues<F> {
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(fields, key));
  if (unknown !== undefined) throw new InputError(`${quoted(unknown)} is not a setting of this instrument`);
  const entries = Object.entries(fields).map(([key, field]) => {
    const value = given[key] ?? field.default;
    const rule = brokenRule(field, value);
    if (rule) throw new InputError(`${field.label} must be ${rule}`);
    return [key, value];
  });
  return Object.fromEntries(entries) as FieldValues<F>;
}

function brokenRule(field: Field, value: unknown): string | false {
  switch (field.kind) {
    case "number": {
      const { min, max, unit, whole } = field;
      const fits = typeof value === "number" && value >= min && value <= max && (!whole || Number.isInteger(value));
      return !fits && `${whole ? "a whole number " : ""}from ${min} to ${max}${unit ? ` ${unit}` : ""}`;
    }
    case "switch":
      return typeof value !== "boolean" && "true or false";
    case "choice": {
      const values = field.choices.map((choice) => choice.value);
      return !values.includes(value as string) && `one of ${values.join(", ")}`;
    }
    case "text":
      return !(typeof value === "string" && field.pattern.test(value)) && field.rule;
  }
}
