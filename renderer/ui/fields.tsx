import { type ReactElement, useEffect, useId, useRef, useState } from "react";
import { messageOf, STOPPED } from "../../core/errors.ts";
import { parseFrequency, parseNumber } from "../../core/typed.ts";
import { formatFrequency, rounded } from "../../core/units.ts";
import { act, attempt } from "../link/connection.ts";
import { useEdit } from "../link/edit-queue.ts";
import { sentence } from "./text.ts";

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
  /** Hides the label visually, and keeps it for screen readers. */
  labelHidden?: boolean;
  /** A shorter label to show. Screen readers still get `label`. */
  caption?: string;
}

/** The fields whose text was refused, each with a function that tries it again. */
const refusedFields = new Map<HTMLElement, () => void>();

/** Fields in one row belong together, as a start and a stop do. */
const rowOf = (input: HTMLElement | null) => input?.closest("tr") ?? input?.closest(".field")?.parentElement;

/**
 * Commits on Enter or on blur, and Escape discards the typing. Refused text stays in the field, above the reason and
 * the value in force. It is tried again when another field of its row changes, so a pair can be typed in either order.
 */
export function TextField(
  props: FieldProps<string> & { placeholder?: string; suggestions?: readonly string[] },
): ReactElement {
  const { label, value, hint, disabled, inline, placeholder, suggestions } = props;
  const edit = useEdit(props.onCommit);
  const id = useId();
  const [draft, setDraft] = useState<string>();
  const [refused, setRefused] = useState<{ text: string; reason: string }>();
  const complaint = refused?.reason;

  const input = useRef<HTMLInputElement>(null);
  const committing = useRef<string>(undefined);

  const commit = async (): Promise<void> => {
    // If Enter opens a question, the blur that follows must not commit the text a second time.
    if (draft === undefined || committing.current === draft) return;
    committing.current = draft;
    const refusal = await act(() => edit(draft)).catch(messageOf);
    committing.current = undefined;
    if (refusal !== undefined && refusal !== STOPPED) return setRefused({ text: draft, reason: refusal });
    setDraft((now) => (now === draft ? undefined : now));
    setRefused(undefined);
    refusedFields.delete(input.current!);
    if (refusal === STOPPED) return;
    for (const [other, retry] of refusedFields) if (rowOf(other) === rowOf(input.current)) retry();
  };
  useEffect(() => {
    if (!refused || refused.text !== draft) return;
    const own = input.current!;
    refusedFields.set(own, () => void commit());
    return () => void refusedFields.delete(own);
  });

  return (
    <div className={inline ? "field inline" : "field"} title={hint}>
      <label htmlFor={id} className={props.labelHidden ? "unseen" : undefined}>
        {props.caption ?? label}
      </label>
      <input
        ref={input}
        id={id}
        aria-label={props.caption && label}
        data-settled={draft === undefined}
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
        onKeyDown={(event) => {
          if (event.key === "Enter") void commit();
          if (event.key !== "Escape" || draft === undefined) return;
          // A dialog around the field stays open.
          event.preventDefault();
          setDraft(undefined);
          setRefused(undefined);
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
        <span id={`${id}-complaint`} className="complaint">
          <span role="alert">{sentence(complaint)}</span>
          {value !== "" && <span className="in-force">In force: {value}</span>}
        </span>
      )}
    </div>
  );
}

type Optional<Props> = Props & FieldProps<number | null> & { placeholder: string };

interface Scale {
  /** The size of the unit that the label names in brackets, such as 1e-3 for a length shown in mm. */
  unit?: number;
  /** Only whole numbers are accepted. */
  whole?: boolean;
}

function numberIn(text: string, { label, unit = 1, whole }: Scale & { label: string }): number {
  return rounded(unit * parseNumber(text, { whole, unit: /\(([^()]+)\)[ *]*$/.exec(label)?.[1] }), 15);
}

export function NumberField({ value, onCommit, ...props }: FieldProps<number> & Scale): ReactElement {
  const shown = String(rounded(value / (props.unit ?? 1), 12));
  return <TextField {...props} value={shown} onCommit={(text) => onCommit(numberIn(text, props))} />;
}

/** An empty field is null, and its placeholder says what that means. */
export function OptionalNumberField({ value, onCommit, ...props }: Optional<Scale>): ReactElement {
  const shown = value === null ? "" : String(rounded(value / (props.unit ?? 1), 12));
  return (
    <TextField {...props} value={shown} onCommit={(text) => onCommit(text.trim() ? numberIn(text, props) : null)} />
  );
}

/** Takes `10.3`, `10.3G`, `10300 MHz` or `10.3e9`. */
export function FrequencyField({ value, onCommit, ...props }: FieldProps<number>): ReactElement {
  return <TextField {...props} value={formatFrequency(value)} onCommit={(text) => onCommit(parseFrequency(text))} />;
}

export function OptionalFrequencyField({ value, onCommit, ...props }: Optional<object>): ReactElement {
  const shown = value === null ? "" : formatFrequency(value);
  return (
    <TextField {...props} value={shown} onCommit={(text) => onCommit(text.trim() ? parseFrequency(text) : null)} />
  );
}

export interface SelectOption<Value extends string> {
  value: Value;
  label: string;
  disabled?: boolean;
}

export function SelectField<Value extends string>(
  props: FieldProps<Value> & { choices: readonly SelectOption<Value>[] },
): ReactElement {
  const { label, value, hint, disabled, inline, choices } = props;
  const edit = useEdit(props.onCommit);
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
        onChange={({ target }) => attempt(() => edit(target.value as Value))}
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
  const edit = useEdit(onCommit);
  // The box changes at once, and changes back if the edit is refused.
  const [pending, setPending] = useState<boolean>();
  const change = async (checked: boolean): Promise<void> => {
    setPending(checked);
    try {
      await edit(checked);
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
