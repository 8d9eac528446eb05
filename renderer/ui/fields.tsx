import { type ReactElement, useId, useState } from "react";
import { InputError, messageOf, quoted } from "../../core/errors.ts";
import { formatFrequency, parseFrequency, rounded } from "../../core/units.ts";
import { attempt } from "../link/connection.ts";

interface FieldProps<Value> {
  label: string;
  value: Value;
  /** A throw or a rejection is shown to the user. */
  onCommit: (value: Value) => unknown;
  /** A tooltip. */
  hint?: string;
  disabled?: boolean;
  /** Puts the label beside the control. */
  inline?: boolean;
  /** Keeps the label for screen readers, where the place says it to the eye. */
  labelHidden?: boolean;
}

/** Commits on Enter or on leaving, and Escape takes the typing back. What is refused stays, with the reason below it. */
export function TextField(
  props: FieldProps<string> & { placeholder?: string; suggestions?: readonly string[] },
): ReactElement {
  const { label, value, onCommit, hint, disabled, inline, placeholder, suggestions } = props;
  const id = useId();
  const [draft, setDraft] = useState<string>();
  const [complaint, setComplaint] = useState<string>();

  const commit = async (): Promise<void> => {
    if (draft === undefined) return;
    try {
      await onCommit(draft);
      setDraft((now) => (now === draft ? undefined : now));
      setComplaint(undefined);
    } catch (error) {
      setComplaint(messageOf(error));
    }
  };

  return (
    <div className={inline ? "field inline" : "field"} title={hint}>
      <label htmlFor={id} className={props.labelHidden ? "unseen" : undefined}>
        {label}
      </label>
      <input
        id={id}
        value={draft ?? value}
        disabled={disabled}
        placeholder={placeholder}
        list={suggestions && `${id}-suggestions`}
        spellCheck={false}
        autoComplete="off"
        aria-invalid={complaint !== undefined}
        aria-describedby={complaint && `${id}-complaint`}
        onChange={(event) => setDraft(event.target.value)}
        onBlur={() => void commit()}
        onKeyDown={({ key }) => {
          if (key === "Enter") void commit();
          if (key !== "Escape") return;
          setDraft(undefined);
          setComplaint(undefined);
        }}
      />
      {suggestions && (
        <datalist id={`${id}-suggestions`}>
          {suggestions.map((suggestion) => (
            <option key={suggestion} value={suggestion} />
          ))}
        </datalist>
      )}
      {complaint && (
        <span id={`${id}-complaint`} className="complaint" role="alert">
          {complaint}
        </span>
      )}
    </div>
  );
}

type Optional<Props> = Props & FieldProps<number | null> & { placeholder: string };

function parseNumber(text: string, unit: number): number {
  const number = Number(text.replace(",", ".").replace("−", "-"));
  if (text.trim() === "" || !Number.isFinite(number)) throw new InputError(`${quoted(text)} is not a number`);
  return rounded(number * unit, 15);
}

/** `unit` is the size of the unit that the label names, such as 1e-3 for a length shown in mm. */
export function NumberField({
  value,
  onCommit,
  unit = 1,
  ...props
}: FieldProps<number> & { unit?: number }): ReactElement {
  return (
    <TextField
      {...props}
      value={String(rounded(value / unit, 12))}
      onCommit={(text) => onCommit(parseNumber(text, unit))}
    />
  );
}

/** An empty field is null, and its placeholder says what that means. */
export function OptionalNumberField({
  value,
  onCommit,
  unit = 1,
  ...props
}: Optional<{ unit?: number }>): ReactElement {
  const shown = value === null ? "" : String(rounded(value / unit, 12));
  return (
    <TextField {...props} value={shown} onCommit={(text) => onCommit(text.trim() ? parseNumber(text, unit) : null)} />
  );
}

/** Takes `10.3G` or `10300 MHz`. A bare number is in GHz. */
export function FrequencyField({ value, onCommit, ...props }: FieldProps<number>): ReactElement {
  return (
    <TextField {...props} value={formatFrequency(value)} onCommit={(text) => onCommit(parseFrequency(text, "GHz"))} />
  );
}

export function OptionalFrequencyField({ value, onCommit, ...props }: Optional<object>): ReactElement {
  const shown = value === null ? "" : formatFrequency(value);
  return (
    <TextField
      {...props}
      value={shown}
      onCommit={(text) => onCommit(text.trim() ? parseFrequency(text, "GHz") : null)}
    />
  );
}

export interface Choice<Value extends string> {
  value: Value;
  label: string;
  disabled?: boolean;
}

export function SelectField<Value extends string>(
  props: FieldProps<Value> & { choices: readonly Choice<Value>[] },
): ReactElement {
  const { label, value, onCommit, hint, disabled, inline, choices } = props;
  const id = useId();
  return (
    <div className={inline ? "field inline" : "field"} title={hint}>
      <label htmlFor={id} className={props.labelHidden ? "unseen" : undefined}>
        {label}
      </label>
      <select
        id={id}
        value={value}
        disabled={disabled}
        onChange={({ target }) => attempt(async () => onCommit(target.value as Value))}
      >
        {choices.map((choice) => (
          <option key={choice.value} value={choice.value} disabled={choice.disabled}>
            {choice.label}
          </option>
        ))}
      </select>
    </div>
  );
}

export function Checkbox({ label, value, onCommit, hint, disabled }: FieldProps<boolean>): ReactElement {
  // The box turns at once, and turns back if the change is refused.
  const [pending, setPending] = useState<boolean>();
  const change = async (checked: boolean): Promise<void> => {
    setPending(checked);
    try {
      await onCommit(checked);
    } finally {
      setPending(undefined);
    }
  };
  return (
    <label className="check" title={hint}>
      <input
        type="checkbox"
        checked={pending ?? value}
        disabled={disabled}
        onChange={({ target }) => attempt(() => change(target.checked))}
      />
      {label}
    </label>
  );
}
