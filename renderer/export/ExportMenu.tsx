import type { ReactElement } from "react";
import { type CommandName, COMMANDS } from "../../core/menus.ts";
import { shortcutOf } from "../hosts/host.ts";
import { runCommand } from "../shell/shortcuts.tsx";
import { Button } from "../ui/Button.tsx";
import { Menu, MenuItem, MenuSeparator } from "../ui/Menu.tsx";

export function ExportMenu(): ReactElement {
  return (
    <div className="row" style={{ gap: 6 }}>
      <Button
        kind="primary"
        style={{ flexGrow: 1, paddingInline: 6 }}
        title={`Save the active trace (${shortcutOf("export.touchstone")})`}
        onClick={() => runCommand("export.touchstone")}
      >
        Export Touchstone
      </Button>
      <Button
        title={`Search and recall stored sweeps (${shortcutOf("project.sweeps")})`}
        onClick={() => runCommand("project.sweeps")}
      >
        Sweeps
      </Button>
      <Menu label="More" aria-label="More exports" title="The report, and other kinds of file">
        <Item name="export.report" />
        <MenuSeparator />
        <Item name="export.touchstoneAs" />
        <Item name="export.csv" />
        <Item name="export.uncertainty" />
        <Item name="export.sdatcv" />
        <Item name="export.readings" />
        <MenuSeparator />
        <Item name="export.budgetCsv" />
        <Item name="export.budgetLatex" />
        <MenuSeparator />
        <Item name="help.shortcuts" />
      </Menu>
    </div>
  );
}

function Item({ name }: { name: CommandName }): ReactElement {
  return (
    <MenuItem detail={shortcutOf(name)} onSelect={() => runCommand(name)}>
      {COMMANDS[name].label}
    </MenuItem>
  );
}
