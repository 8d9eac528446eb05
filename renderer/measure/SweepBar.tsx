import type { ReactElement } from "react";
import { COMMANDS } from "../../core/menus.ts";
import { OpenedBar } from "../files/OpenedBar.tsx";
import { shortcutOf } from "../hosts/host.ts";
import { call, useStation } from "../link/connection.ts";
import { runCommand } from "../shell/shortcuts.tsx";
import { Button } from "../ui/Button.tsx";
import { FrequencyField } from "../ui/fields.tsx";
import { Menu, MenuItem } from "../ui/Menu.tsx";
import { showChart, useChartTitles } from "./arrangement.ts";
import { useDisplay } from "./display.ts";
import { SegmentsButton } from "./segments/SegmentsDialog.tsx";
import { BandFields } from "./SweepFields.tsx";
import { InstrumentFrequencies } from "./InstrumentFrequencies.tsx";

/** The settings that are changed most often, always in view above the charts. */
export function SweepBar(): ReactElement {
  const sweep = useStation(({ project }) => project.settings.sweep);
  const opened = useStation(({ project }) => project.settings.opened !== undefined);
  const { hidden, resume } = useDisplay();
  const titles = useChartTitles();
  return (
    <div className="panel sweep-bar" role="group" aria-label="Frequencies">
      <div className="row">
        {opened ? (
          <OpenedBar />
        ) : sweep.points === 1 && resume !== null ? (
          <FrequencyField
            inline
            label="Single frequency"
            value={sweep.startHz}
            onCommit={(hertz) => call("display.singleFrequency", hertz)}
          />
        ) : (
          <>
            <BandFields inline />
            <SegmentsButton />
          </>
        )}
        {!opened && <span className="grow" />}
        {hidden.length > 0 && (
          <Menu kind="quiet" label={`${hidden.length} hidden`} aria-label="Hidden charts">
            {hidden.map((name) => (
              <MenuItem key={name} onSelect={() => showChart(name, true)}>
                Show {titles[name]}
              </MenuItem>
            ))}
          </Menu>
        )}
        <Button
          kind="quiet"
          title={`Open traces or readings from files, or drop them here (${shortcutOf("files.open")})`}
          onClick={() => runCommand("files.open")}
        >
          Files…
        </Button>
        <UndoButton way="undo" sign="↶" />
        <UndoButton way="redo" sign="↷" />
      </div>
      {!opened && <InstrumentFrequencies />}
    </div>
  );
}

function UndoButton({ way, sign }: { way: "undo" | "redo"; sign: string }): ReactElement {
  const part = useStation(({ undo }) => undo[way]);
  const { label } = COMMANDS[`edit.${way}`];
  return (
    <Button
      kind="quiet"
      className="icon"
      aria-label={label}
      title={part && `${label} the change to ${part} (${shortcutOf(`edit.${way}`)})`}
      disabled={part === undefined}
      onClick={() => runCommand(`edit.${way}`)}
    >
      {sign}
    </Button>
  );
}
