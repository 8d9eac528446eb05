// Keyboard shortcuts in a browser. On the desktop, the menus handle them.
import { type CommandName, commandsOf } from "../../core/menus.ts";

export const IS_MAC = navigator.userAgent.includes("Mac OS");

/** As an accelerator, such as `CmdOrCtrl+Shift+E`. */
function keysOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string | undefined {
  // No shortcut uses the Windows key, or Control on a Mac. A list of suggestions sends events with no key at all.
  if ((IS_MAC ? ctrlKey : metaKey) || !key) return undefined;
  // A French keyboard's digits, Cyrillic letters and Option on a Mac give other characters, so the physical key is
  // used.
  const place = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
  const name = /^[a-z]$/i.test(key) ? key.toUpperCase() : /^F\d+$/.test(key) ? key : place;
  const modifiers = [(ctrlKey || metaKey) && "CmdOrCtrl", altKey && "Alt", shiftKey && "Shift"];
  return name && [...modifiers.filter(Boolean), name].join("+");
}

/** Returns a function that stops listening. */
export function onShortcut(listener: (name: CommandName) => void): () => void {
  const pressed = (event: KeyboardEvent): void => {
    const typed = keysOf(event);
    const command = typed && commandsOf().find(({ keys, browserKeys = keys }) => browserKeys === typed);
    if (!command) return;
    event.preventDefault();
    if (!event.repeat) listener(command.name);
  };
  addEventListener("keydown", pressed, { capture: true });
  return () => removeEventListener("keydown", pressed, { capture: true });
}
