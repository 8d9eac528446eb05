import type { ReactElement } from "react";
import { formatControls, parseControls } from "../../core/characterization/controls.ts";
import { GUIDE_NAMES } from "../../core/network/waveguide.ts";
import { PRESET_NAMES, PRESETS } from "../../core/presets.ts";
import { BenchChoice } from "../instruments/InstrumentsScreen.tsx";
import { call, useStation } from "../link/connection.ts";
import { BandFields, LevelFields } from "../measure/SweepFields.tsx";
import { showScreen } from "../shell/navigation.ts";
import { Button } from "../ui/Button.tsx";
import { SelectField, TextField } from "../ui/fields.tsx";
import { Connect } from "./Connect.tsx";

export function BenchStep(): ReactElement {
  const { kind, guide, states } = useStation(({ project }) => project.settings.bench);
  const preset = PRESET_NAMES.find(
    (name) => PRESETS[name].guide === guide && String(PRESETS[name].states) === String(states),
  );
  return (
    <>
      <div className="thirds">
        <SelectField
          label="Preset"
          value={preset ?? "custom"}
          choices={[
            ...PRESET_NAMES.map((value) => ({ value, label: PRESETS[value].title })),
            { value: "custom", label: "Custom", disabled: true },
          ]}
          onCommit={(name) => name !== "custom" && call("wizard.setPreset", name)}
        />
        <TextField
          label="Guide"
          hint="WR-90, 22.86x10.16mm or tem"
          suggestions={GUIDE_NAMES}
          value={guide}
          onCommit={(guide) => call("wizard.setBench", { guide })}
        />
        <TextField
          label={`${states.length} control values`}
          hint="Volts, or the number of PIN diodes that are on. Write 3 to 8 in 11, or list them with spaces"
          value={formatControls(states)}
          onCommit={(text) => call("wizard.setBench", { states: parseControls(text) })}
        />
      </div>
      <div className="quarters">
        <BandFields />
        <LevelFields />
      </div>
      <div className="row" style={{ alignItems: "end" }}>
        <div className="grow">
          <BenchChoice />
        </div>
        {kind === "instruments" && <Button onClick={() => showScreen("Instruments")}>Assign them…</Button>}
      </div>
      <Connect job={{ kind: "bench" }} label="Check the bench" />
    </>
  );
}
