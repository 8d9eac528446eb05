import type { ReactElement } from "react";
import { formatControls, parseControls } from "../../core/characterization/controls.ts";
import { FEWEST_STATES } from "../../core/limits.ts";
import { GUIDE_NAMES } from "../../core/network/waveguide.ts";
import { PRESET_NAMES, PRESETS } from "../../core/presets.ts";
import { BenchChoice } from "../instruments/InstrumentsScreen.tsx";
import { call, useStation } from "../link/connection.ts";
import { BandFields, LevelFields } from "../measure/SweepFields.tsx";
import { InstrumentFrequencies } from "../measure/InstrumentFrequencies.tsx";
import { showScreen } from "../shell/navigation.ts";
import { Button } from "../ui/Button.tsx";
import { Checkbox, NumberField, SelectField, TextField } from "../ui/fields.tsx";
import { Connect } from "./Connect.tsx";

/** The control values of a shifter that has just been added, until the user types the real ones. */
const FIRST_CONTROLS = [0, 1, 2, 3];

export function BenchStep(): ReactElement {
  const { kind, guide, states, channels, reference } = useStation(({ project }) => project.settings.bench);
  const preset = PRESET_NAMES.find((name) => {
    const own = { channels: 1, reference: false, ...PRESETS[name] };
    return (
      String([own.guide, own.states, own.channels, own.reference]) === String([guide, states, channels, reference])
    );
  });
  const hasShifter = states.length > 1;
  const setShifter = (fitted: boolean): Promise<void> =>
    call(
      "wizard.setBench",
      fitted ? { states: FIRST_CONTROLS } : { states: [0], channels: channels < FEWEST_STATES ? 4 : channels },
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
          label={hasShifter ? `${states.length} control values` : "Control values"}
          disabled={!hasShifter}
          hint="Volts, or the number of PIN diodes that are on. Write 3 to 8 in 11, or list them with spaces"
          value={hasShifter ? formatControls(states) : "None"}
          onCommit={(text) => call("wizard.setBench", { states: parseControls(text) })}
        />
      </div>
      <div className="row detectors">
        <NumberField
          inline
          whole
          label="Channels"
          hint="The detectors that see the load, all read at each control value. A six-port has four"
          value={channels}
          onCommit={(channels) => call("wizard.setBench", { channels })}
        />
        <Checkbox
          label="No shifter"
          hint="The channels alone make the states, as in a six-port. That takes three or more"
          value={!hasShifter}
          onCommit={(none) => setShifter(!none)}
        />
        <Checkbox
          label="Reference detector"
          hint="A further detector that sees the source's wave alone. Every reading is divided by this detector's"
          value={reference}
          onCommit={(reference) => call("wizard.setBench", { reference })}
        />
      </div>
      <div className="quarters">
        <BandFields />
        <LevelFields />
      </div>
      <InstrumentFrequencies />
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
