import type { ReactElement } from "react";
import { GUIDE_NAMES } from "../../core/network/waveguide.ts";
import { PRESET_NAMES, PRESETS } from "../../core/presets.ts";
import {
  type DataSheet,
  FIGURE_NAMES,
  PLANNED_ROUTE_NAMES,
  PLANNED_ROUTES,
  presetSheet,
  SHEET_FIGURES,
  type SheetFigure,
} from "../../core/studies/data-sheet.ts";
import { useStation } from "../link/connection.ts";
import { Checkbox, FrequencyField, NumberField, SelectField, TextField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";
import { changePrediction, changeSheet, sheetOf } from "./store.ts";

const BENCHES = [
  { value: "sheet", label: "From data sheets" },
  { value: "project", label: "This project's" },
] as const;

const BUDGETS = [
  { value: "ordinary", label: "Ordinary" },
  { value: "careful", label: "Careful" },
  { value: "project", label: "This project's" },
] as const;

const PRESET_CHOICES = [
  ...PRESET_NAMES.map((value) => ({ value, label: PRESETS[value].title })),
  { value: "own" as const, label: "Your own figures", disabled: true },
];

const presetOf = (sheet: DataSheet) =>
  PRESET_NAMES.find((name) =>
    Object.entries(presetSheet(name)).every(([key, value]) => sheet[key as keyof DataSheet] === value),
  );

export function PredictionSetup(): ReactElement {
  const settings = useStation(({ project }) => project.settings);
  const [{ from, returnLossDb, budget }, sheet] = [settings.studies.prediction, sheetOf(settings)];
  return (
    <div className="stack scrolls">
      <Panel title="Question">
        <div className="pairs">
          <SelectField label="Bench" value={from} choices={BENCHES} onCommit={(from) => changePrediction({ from })} />
          <NumberField
            label="Return loss (dB)"
            hint="The device's return loss. A short has 0 dB"
            value={returnLossDb}
            onCommit={(returnLossDb) => changePrediction({ returnLossDb })}
          />
        </div>
        {from === "project" && (
          <p className="muted">
            The system, the standards, the learned error sizes and the budget are this project's. The level, the noise
            and the time are those of its last sweep, whatever was on the port.
          </p>
        )}
      </Panel>
      {from === "sheet" && (
        <>
          <Panel title="Plan">
            <div className="pairs">
              <SelectField
                label="Preset"
                hint="Fills in the figures of that preset's simulated instruments"
                value={presetOf(sheet) ?? "own"}
                choices={PRESET_CHOICES}
                onCommit={(name) => name === "own" || changeSheet(presetSheet(name))}
              />
              <SelectField
                label="Budget"
                hint="The sizes of the bench's small errors. Type your own on the Diagnose screen"
                value={budget}
                choices={BUDGETS}
                onCommit={(budget) => changePrediction({ budget })}
              />
            </div>
            <div className="thirds">
              <TextField
                label="Guide"
                hint="WR-90, 22.86x10.16mm or tem"
                suggestions={GUIDE_NAMES}
                value={sheet.guide}
                onCommit={(guide) => changeSheet({ guide })}
              />
              <FrequencyField label="Start" value={sheet.startHz} onCommit={(startHz) => changeSheet({ startHz })} />
              <FrequencyField label="Stop" value={sheet.stopHz} onCommit={(stopHz) => changeSheet({ stopHz })} />
            </div>
            <SelectField
              label="Characterized with"
              value={sheet.route}
              choices={PLANNED_ROUTE_NAMES.map((value) => ({ value, label: PLANNED_ROUTES[value] }))}
              onCommit={(route) => changeSheet({ route })}
            />
          </Panel>
          <Panel title="Source and detector">
            <Figures group="Source and detector" sheet={sheet} />
            <Checkbox
              label="A reference detector"
              value={sheet.reference}
              onCommit={(reference) => changeSheet({ reference })}
            />
          </Panel>
          <Panel title="Shifter">
            <Figures group="Shifter" sheet={sheet} />
          </Panel>
          <Panel title="Sweep">
            <Figures group="Sweep" sheet={sheet} />
          </Panel>
        </>
      )}
    </div>
  );
}

function Figures({ group, sheet }: { group: SheetFigure["group"]; sheet: DataSheet }): ReactElement {
  return (
    <div className="thirds">
      {FIGURE_NAMES.filter((name) => SHEET_FIGURES[name].group === group).map((name) => {
        const { title, unit, meaning, whole } = SHEET_FIGURES[name];
        return (
          <NumberField
            key={name}
            label={unit ? `${title} (${unit})` : title}
            hint={meaning}
            whole={whole}
            disabled={name === "positions" && sheet.route !== "slide"}
            value={sheet[name]}
            onCommit={(value) => changeSheet({ [name]: value })}
          />
        );
      })}
    </div>
  );
}
