// Carries out the commands of the menus and the keyboard, on whichever screen is open.
import "./shortcuts.css";
import { type ReactElement, useEffect } from "react";
import { create } from "zustand";
import { byScreen, type CommandName, commandsOf, MENUS } from "../../core/menus.ts";
import type { Connection } from "../../station/api.ts";
import { ReportDialog } from "../export/ReportDialog.tsx";
import { saveMarkerBudget } from "../export/save-budget.ts";
import { TouchstoneDialog } from "../export/TouchstoneDialog.tsx";
import { showFiles } from "../files/store.ts";
import { shortcutOf } from "../hosts/host.ts";
import { attempt, call, saveFile, stopBench, useLink, useStation } from "../link/connection.ts";
import { notify } from "../link/notices.ts";
import { NameDialog } from "../project/NameDialog.tsx";
import { OpenDialog } from "../project/OpenDialog.tsx";
import { SweepsDialog } from "../project/SweepsDialog.tsx";
import { heldByOperatorMode, useOperatorMode } from "../setups/operator.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { SavableTable } from "../ui/Table.tsx";
import { toggleTheme } from "../ui/theme.ts";
import { afterEdits } from "../link/edit-queue.ts";
import { showScreen } from "./navigation.ts";
import { sweepOnce } from "./single.ts";

const useDialog = create<{ dialog?: ReactElement }>()(() => ({}));
const open = (dialog?: ReactElement): void => useDialog.setState({ dialog });
const close = (): void => open(undefined);

/**
 * The button of the menu that gave the last command. It gets the focus when a dialog closes, since the menu item is
 * gone.
 */
let opener: HTMLElement | null = null;

const ACTIONS: Record<CommandName, () => unknown> = {
  "project.new": async () => open(<NameDialog purpose="new" list={await call("project.list")} onClose={close} />),
  "project.open": async () => {
    const list = await call("project.list");
    return list.hasFolderDialog ? call("project.open") : open(<OpenDialog list={list} onClose={close} />);
  },
  "project.saveAs": async () => open(<NameDialog purpose="saveAs" list={await call("project.list")} onClose={close} />),
  "project.sweeps": () => open(<SweepsDialog onClose={close} />),
  "files.open": () => showFiles([]),
  "export.report": () => open(<ReportDialog onClose={close} />),
  "export.touchstone": async () => saveFile(await call("export.touchstone")),
  "export.touchstoneAs": () => open(<TouchstoneDialog onClose={close} />),
  "export.csv": async () => saveFile(await call("export.csv")),
  "export.uncertainty": async () => saveFile(await call("export.uncertainty")),
  "export.sdatcv": async () => saveFile(await call("export.sdatcv")),
  "export.budgetCsv": () => saveMarkerBudget("csv"),
  "export.budgetLatex": () => saveMarkerBudget("tex"),
  "export.readings": async () => {
    for (const file of await call("export.readings")) await saveFile(file);
  },
  "edit.undo": () => undo("undo"),
  "edit.redo": () => undo("redo"),
  "sweep.run": () => call("measure.run"),
  "sweep.single": sweepOnce,
  "sweep.stop": stopBench,
  ...byScreen((name) => () => showScreen(name)),
  "view.theme": toggleTheme,
  "help.shortcuts": () => open(<ShortcutList />),
};

/** Reports which setting changed, since that may be on another screen. */
async function undo(way: "undo" | "redo"): Promise<void> {
  const part = useStation.getState().undo[way];
  await call(`edit.${way}`);
  notify("info", part ? `${way === "undo" ? "Undid" : "Redid"} the change to ${part}` : `Nothing to ${way}`);
}

export function runCommand(name: CommandName): void {
  // While text is being typed, Undo and Redo apply to the text.
  const typing = document.activeElement?.matches(
    'textarea, input:not([type="checkbox"], [data-settled="true"], :placeholder-shown:not([data-settled]))',
  );
  if (name.startsWith("edit.") && typing) return void document.execCommand(name.slice("edit.".length));
  // A dialog puts the rest of the window out of reach, but RF can always be switched off.
  if (name === "sweep.stop") return attempt(ACTIONS[name]);
  if (document.querySelector("dialog[open]")) return;
  if (name !== "view.theme" && heldByOperatorMode()) return;
  // A field commits its text on blur, and gets no blur event when its screen is removed.
  if (name.startsWith("screen.") && typing) (document.activeElement as HTMLElement).blur();
  opener = document.querySelector('[aria-haspopup="menu"][data-state="open"]');
  afterEdits(() => attempt(ACTIONS[name]));
}

/** Listens to the host, and shows the dialog that a command has opened. */
export function Shortcuts({ host }: { host: Connection }): ReactElement | undefined {
  const connected = useLink(({ status }) => status === "connected");
  const { dialog } = useDialog();
  // Once the station is lost, F5 reloads the page again.
  useEffect(() => (connected ? host.onCommand(runCommand) : undefined), [host, connected]);
  // Another window may have switched operator mode on.
  const operatorMode = useOperatorMode();
  useEffect(() => void (operatorMode && close()), [operatorMode]);
  useEffect(() => dialog && (() => opener?.focus()), [dialog]);
  return connected ? dialog : undefined;
}

function ShortcutList(): ReactElement {
  return (
    <Dialog title="Keyboard shortcuts" onClose={close}>
      <div className="shortcuts">
        {MENUS.map((menu) => (
          <SavableTable key={menu} captioned label={menu} headings={["Command", "Keys"]} data-simulated={false}>
            <tbody>
              {commandsOf(menu)
                .filter(({ keys }) => keys)
                .map(({ name, label }) => (
                  <tr key={name}>
                    <td>{label.replace("…", "")}</td>
                    <td className="number">
                      <kbd>{shortcutOf(name)}</kbd>
                    </td>
                  </tr>
                ))}
            </tbody>
          </SavableTable>
        ))}
      </div>
    </Dialog>
  );
}
