import { type CommandName, COMMANDS } from "../../core/menus.ts";
import type { Connection } from "../../station/api.ts";
import { browserConnection } from "./browser.ts";
import { IS_MAC } from "./keys.ts";

/** Electron's preload leaves a connection on the window. Without one, the page came from `standwave serve`. */
const desktop = (window as { standwave?: Connection }).standwave;

export function hostConnection(): Connection {
  return desktop ?? browserConnection();
}

/** A command's keys in this host, as the keyboard names them. */
export function shortcutOf(name: CommandName): string | undefined {
  const { keys, browserKeys = keys } = COMMANDS[name];
  const shown = desktop ? keys : browserKeys;
  return IS_MAC ? shown?.replace("CmdOrCtrl", "Cmd").replace("Alt", "Option") : shown?.replace("CmdOrCtrl", "Ctrl");
}
