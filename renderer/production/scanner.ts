// A barcode scanner acts as a keyboard that types a whole code very fast, and then Enter. A scan must be caught
// wherever the focus is.

/** A longer pause ends a run of keys. */
const LONGEST_PAUSE_MS = 400;
/** The mean time per character, up to Enter, below which the keys come from a scanner and not from a person. */
const SCANNER_PACE_MS = 50;
const SHORTEST_CODE = 3;
/** The keys that can begin a code. The others keep their meaning on buttons and charts. */
const BEGINS_CODE = /^[\p{L}\p{N}]$/u;

type TextInput = HTMLInputElement | HTMLTextAreaElement;

interface KeyRun {
  code: string;
  first: number;
  last: number;
  /** The field that the keys are going into, and its text before they began. */
  field?: { input: TextInput; value: string };
}

interface Listener {
  /** The serial number's field, if it is on the screen. */
  field(): HTMLInputElement | null;
  onScan(code: string): void;
}

const textInput = (target: EventTarget | null): TextInput | undefined =>
  target instanceof Element && target.matches('textarea, input:not([type="checkbox"], [type="radio"], [type="range"])')
    ? (target as TextInput)
    : undefined;

/**
 * Whether a scan stays in its field as text. It does in a dialog's own field, such as a search. In a setting's field it
 * does so only if the field was empty and is marked `data-takes-scans`.
 */
const keepsScan = ({ input, value }: NonNullable<KeyRun["field"]>): boolean =>
  input.dataset.settled === undefined
    ? input.closest("dialog") !== null
    : value === "" && input.closest("[data-takes-scans]") !== null;

/** Puts the field's old text back, with an input event so that React sees the change. */
function restore({ input, value }: NonNullable<KeyRun["field"]>): void {
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(input), "value")!.set!.call(input, value);
  input.dispatchEvent(new Event("input", { bubbles: true }));
  // Escape cancels the edit. A setting's field would otherwise commit the displayed value, which may be rounded.
  if (input.dataset.settled !== undefined)
    input.dispatchEvent(new KeyboardEvent("keydown", { key: "Escape", bubbles: true }));
}

/** Returns a function that stops listening. */
export function listenForScans({ field, onScan }: Listener): () => void {
  let run: KeyRun | undefined;
  const pressed = (event: KeyboardEvent): void => {
    const { key = "", timeStamp, target } = event;
    const shortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
    const own = field();
    if (shortcut || event.isComposing) return;
    if (event.repeat || target === own || (run && timeStamp - run.last > LONGEST_PAUSE_MS)) run = undefined;
    if (event.repeat || target === own) return;

    if (key === "Enter" && run) {
      const { code, first, field: typedInto } = run;
      run = undefined;
      const isScan = code.length >= SHORTEST_CODE && timeStamp - first <= SCANNER_PACE_MS * code.length;
      if (!isScan || (typedInto && keepsScan(typedInto))) return;
      event.preventDefault();
      event.stopPropagation();
      if (typedInto) restore(typedInto);
      return onScan(code);
    }
    if ([...key].length !== 1) return;
    const input = textInput(target);
    const covered = document.querySelector('dialog[open], [role="menu"]') !== null;
    if (!input && !run && own && !covered && BEGINS_CODE.test(key)) {
      // Moving the focus sends this character to the serial number's field, however slowly it is typed.
      own.focus();
      return event.stopPropagation();
    }
    // A space within a code must not press the focused button.
    if (!input && run && timeStamp - run.last <= SCANNER_PACE_MS) event.preventDefault();
    if (run?.field?.input !== input) run = undefined;
    run ??= { code: "", first: timeStamp, last: timeStamp, field: input && { input, value: input.value } };
    run.code += key;
    run.last = timeStamp;
  };
  addEventListener("keydown", pressed, { capture: true });
  return () => removeEventListener("keydown", pressed, { capture: true });
}
