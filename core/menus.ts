// What the desktop's menus and the keyboard can ask of the window, in either host.
import { capitalized } from "./text.ts";

export const MENUS = ["File", "Edit", "Sweep", "View", "Help"] as const;

interface Command {
  menu: (typeof MENUS)[number];
  label: string;
  /** As an Electron accelerator. */
  keys?: string;
  /** Replaces `keys` in a browser, which reserves those for itself. */
  browserKeys?: string;
  /** Has a separator before it. */
  apart?: boolean;
}

/** In the order of their tabs. `renderer/screens.ts` has their components. */
export const SCREEN_NAMES = [
  "Measure",
  "Characterize",
  "Instruments",
  "Diagnose",
  "Studies",
  "Material",
  "Slotted line",
  "Compare",
  "Scan",
] as const;

export type ScreenName = (typeof SCREEN_NAMES)[number];

/** Gives each screen's command a value. */
export function byScreen<Value>(
  valueOf: (name: ScreenName, index: number) => Value,
): Record<`screen.${ScreenName}`, Value> {
  const entries = SCREEN_NAMES.map((name, index) => [`screen.${name}`, valueOf(name, index)]);
  return Object.fromEntries(entries) as Record<`screen.${ScreenName}`, Value>;
}

const SCREEN_COMMANDS = byScreen<Command>((name, index) => ({
  menu: "View",
  label: name.split(" ").map(capitalized).join(" "),
  keys: index < 9 ? `Alt+${index + 1}` : undefined,
}));

const TABLE = {
  "project.new": { menu: "File", label: "New Project…", keys: "CmdOrCtrl+N", browserKeys: "Alt+Shift+N" },
  "project.open": { menu: "File", label: "Open Project…", keys: "CmdOrCtrl+O" },
  "project.saveAs": { menu: "File", label: "Save Project As…", keys: "CmdOrCtrl+Shift+S" },
  "project.sweeps": { menu: "File", label: "Stored Sweeps…", keys: "CmdOrCtrl+F" },
  "files.open": { menu: "File", label: "Open Data Files…", keys: "CmdOrCtrl+I" },
  "export.report": { menu: "File", label: "Report…", keys: "CmdOrCtrl+P", apart: true },
  "export.touchstone": { menu: "File", label: "Export Touchstone", keys: "CmdOrCtrl+E" },
  "export.touchstoneAs": { menu: "File", label: "Export Touchstone As…", keys: "CmdOrCtrl+Shift+E" },
  "export.csv": { menu: "File", label: "Export CSV" },
  "export.uncertainty": { menu: "File", label: "Export Uncertainty" },
  "export.sdatcv": { menu: "File", label: "Export with Covariance (.sdatcv)" },
  "export.budgetCsv": { menu: "File", label: "Export Budget as CSV" },
  "export.budgetLatex": { menu: "File", label: "Export Budget as LaTeX" },
  "export.readings": { menu: "File", label: "Export Raw Readings" },
  "edit.undo": { menu: "Edit", label: "Undo", keys: "CmdOrCtrl+Z" },
  "edit.redo": { menu: "Edit", label: "Redo", keys: "CmdOrCtrl+Shift+Z" },
  "sweep.run": { menu: "Sweep", label: "Run", keys: "F5" },
  "sweep.single": { menu: "Sweep", label: "Single", keys: "F6" },
  "sweep.stop": { menu: "Sweep", label: "Stop", keys: "F8" },
  ...SCREEN_COMMANDS,
  "view.theme": { menu: "View", label: "Switch Theme", apart: true },
  "help.shortcuts": { menu: "Help", label: "Keyboard Shortcuts", keys: "F1" },
} satisfies Record<string, Command>;

export type CommandName = keyof typeof TABLE;

export const COMMANDS: Record<CommandName, Command> = TABLE;

/** A menu's commands in order, or all commands if no menu is named. */
export function commandsOf(menu?: Command["menu"]): (Command & { name: CommandName })[] {
  return Object.entries(COMMANDS)
    .map(([name, command]) => ({ ...command, name: name as CommandName }))
    .filter((command) => menu === undefined || command.menu === menu);
}
