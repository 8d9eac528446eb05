import "./production.css";
import { type FormEvent, type ReactElement, useId, useRef, useState } from "react";
import { messageOf, STOPPED } from "../../core/errors.ts";
import { act, call } from "../link/connection.ts";
import { notify } from "../link/notices.ts";
import { afterEdits } from "../link/turns.ts";
import { Button } from "../ui/Button.tsx";

/** A scanner types the number and presses Enter. The field is at once empty and focused, for the next. */
export function SerialField(): ReactElement {
  const id = useId();
  const field = useRef<HTMLInputElement>(null);
  const [complaint, setComplaint] = useState<string>();

  const measure = (event: FormEvent): void => {
    event.preventDefault();
    const input = field.current!;
    const serial = input.value;
    input.value = "";
    input.focus();
    // Some scanners end with two line ends.
    if (serial.trim() === "") return;
    setComplaint(undefined);
    const refuse = (cause: unknown): void => {
      setComplaint(`${serial.slice(0, 40)} was not saved: ${messageOf(cause)}`);
      if (input.value !== "") return;
      // Enter tries it again, and another scan replaces it.
      input.value = serial;
      if (document.activeElement === input) input.select();
    };
    const save = async (): Promise<void> => notify("info", `Saved ${(await call("production.measure", serial)).file}`);
    afterEdits(
      () => void act(save).catch(refuse),
      () => refuse(STOPPED),
    );
  };

  return (
    <form className="field serial" onSubmit={measure}>
      <div className="row">
        <input
          ref={field}
          className="grow"
          aria-label="Serial number"
          placeholder="Type or scan a serial number"
          autoComplete="off"
          spellCheck={false}
          aria-invalid={complaint !== undefined}
          aria-describedby={complaint && `${id}-complaint`}
          onFocus={({ target }) => target.select()}
        />
        <Button kind="primary" type="submit" title="Take a fresh sweep, judge it and save it (Enter)">
          Measure
        </Button>
      </div>
      {complaint && (
        <span id={`${id}-complaint`} className="complaint" role="alert">
          {complaint}
        </span>
      )}
    </form>
  );
}
