import type { ReactElement } from "react";
import { writeStrip } from "../../../core/formats/strip.ts";
import { useAnswer } from "../../link/answer.ts";
import { formatFrequency, formatMillimetres } from "../../../core/units.ts";
import { fileNameFor, originOf, sourceOf } from "../../export/origin.ts";
import { attempt, call, saveFile, send, useStation } from "../../link/connection.ts";
import { Button } from "../../ui/Button.tsx";
import { Checkbox, NumberField, SelectField } from "../../ui/fields.tsx";
import { LevelFields } from "../SweepFields.tsx";
import { bound, setDisplay, useDisplay, useMarkers } from "../display.ts";

export function SweepSetup(): ReactElement {
  const sweep = useStation(({ project }) => project.settings.sweep);
  const display = useDisplay();
  const single = sweep.points === 1 && display.resume !== null;
  const tune = (hertz: number | null): Promise<void> => call("display.singleFrequency", hertz);
  const atMarker = (): number => {
    const hertz = useMarkers.getState().hertz ?? sweep.startHz;
    return Math.min(sweep.stopHz, Math.max(sweep.startHz, hertz));
  };
  return (
    <>
      <div className="thirds">
        <LevelFields />
        <NumberField
          whole
          label="Sweep average"
          hint="How many complete sweeps are averaged. Single takes that many"
          {...bound(display, "averagedSweeps")}
        />
      </div>
      <FastMode />
      <Checkbox
        label="Stay at one frequency"
        hint="Stays at the marker, and plots against time"
        value={single}
        onCommit={(on) => tune(on ? atMarker() : null)}
      />
      {single && (
        <div className="pairs">
          <Button onClick={() => send("measure.restartHistory")}>Clear the strip</Button>
          <Button onClick={({ target }) => attempt(() => saveStrip(target as HTMLElement))}>Save the strip</Button>
        </div>
      )}
    </>
  );
}

function saveStrip(button: HTMLElement): Promise<void> {
  const { history, project } = useStation.getState();
  const origin = originOf(button, "Strip");
  const { extension, fixture } = project.settings.display;
  const lines = [
    ...origin.lines,
    `Frequency: ${formatFrequency(project.settings.sweep.startHz)}`,
    ...sourceOf(useStation.getState()),
    ...(fixture ? [`Fixture: ${fixture.name}`] : []),
    ...(extension ? [`Port extension: ${formatMillimetres(extension)}`] : []),
  ];
  return saveFile({ name: fileNameFor("Strip", origin, "csv"), content: writeStrip(history.strip, lines) });
}

function FastMode(): ReactElement {
  const calibration = useStation(({ measure }) => measure.calibration);
  const { fastStates } = useDisplay();
  const { value: [all, ...fewer] = [] } = useAnswer(() => call("measure.stateChoices"), [calibration]);
  const chosen = fewer.find(({ states }) => states.length === fastStates);
  const choices = fewer.map(({ states: { length }, errorRatio }) => ({
    value: String(length),
    label: `${length} states: ${Math.round((100 * length) / all.states.length)} % of the time, ${errorRatio.toFixed(2)} × the error`,
  }));
  return (
    <>
      <SelectField
        label="Fast mode"
        hint="Reads fewer states, chosen to lose the least accuracy"
        value={chosen ? String(fastStates) : "off"}
        choices={[{ value: "off", label: "Off: every state" }, ...choices]}
        onCommit={(count) => setDisplay({ fastStates: Number(count) || null })}
      />
      {chosen && <p className="muted">Reads states {chosen.states.map((state) => state + 1).join(", ")}.</p>}
    </>
  );
}
