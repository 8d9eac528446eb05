import type { ReactElement } from "react";
import { AXES, headingOf, PARAMETER_NAMES, type ParameterName, PARAMETERS } from "../../core/studies/settings.ts";
import { attempt, call, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { FrequencyField, NumberField, OptionalNumberField, SelectField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";
import { changeStudy, chooseOwnBench, runStudy, useStudies } from "./store.ts";

const BENCHES = [
  { value: "ideal", label: "Ideal" },
  { value: "own", label: "This project's" },
] as const;

const VNA_LABELS = ["Directivity", "Tracking", "Match"];

export function NoiseSetup(): ReactElement {
  const { study, vna } = useStudies();
  const { settings, hertz, axis, repeats, targetEvmDb } = study;
  const { startHz, stopHz } = useStation(({ project }) => project.settings.sweep);
  const progress = useStation(({ studies }) => studies.progress);
  const set = (name: ParameterName | "seed", value: number): Promise<void> =>
    changeStudy({ settings: { ...settings, [name]: value } });
  return (
    <div className="stack">
      <div className="stack scrolls grow">
        <Panel title="Bench">
          <div className="pairs">
            <SelectField
              label="System"
              value={hertz ? "own" : "ideal"}
              choices={BENCHES}
              onCommit={(bench) =>
                bench === "own" ? chooseOwnBench((startHz + stopHz) / 2) : changeStudy({ hertz: undefined })
              }
            />
            {hertz ? <FrequencyField label="At" value={hertz} onCommit={chooseOwnBench} /> : <span />}
          </div>
          <div className="thirds">
            {PARAMETER_NAMES.map((name) => (
              <NumberField
                key={name}
                label={headingOf(name)}
                hint={PARAMETERS[name].meaning}
                value={settings[name]}
                onCommit={(value) => set(name, value)}
              />
            ))}
            <NumberField whole label="Seed" value={settings.seed} onCommit={(seed) => set("seed", seed)} />
          </div>
        </Panel>
        <Panel title="Study">
          <div className="thirds">
            <SelectField
              label="Against"
              value={axis}
              choices={AXES.map((value) => ({ value, label: PARAMETERS[value].title }))}
              onCommit={(axis) => changeStudy({ axis })}
            />
            <NumberField
              whole
              label="Repeats"
              hint="Trials at each of the grid's 25 magnitudes by 72 phases"
              value={repeats}
              onCommit={(repeats) => changeStudy({ repeats })}
            />
            <NumberField
              label="Target EVM (dB)"
              value={targetEvmDb}
              onCommit={(targetEvmDb) => changeStudy({ targetEvmDb })}
            />
          </div>
        </Panel>
        <Panel title="A VNA to compare with: residual errors (dB)">
          <div className="thirds">
            {VNA_LABELS.map((label, i) => (
              <OptionalNumberField
                key={label}
                label={label}
                placeholder="none"
                hint="From its data sheet; all three are needed"
                value={vna[i]}
                onCommit={(value) => call("studies.set", { vna: vna.with(i, value) })}
              />
            ))}
          </div>
        </Panel>
      </div>
      {progress === undefined ? (
        <Button kind="primary" onClick={() => attempt(runStudy)}>
          Run the study
        </Button>
      ) : (
        <div className="row">
          <progress className="grow" aria-label="Study" value={progress} />
          <Button onClick={() => send("studies.cancel")}>Cancel</Button>
        </div>
      )}
    </div>
  );
}
