import type { ReactElement } from "react";
import { writeStrip } from "../../../core/traces/strip.ts";
import { useAnswer } from "../../link/answer.ts";
import { attempt, call, saveFile, useStation } from "../../link/connection.ts";
import { LoadPicker } from "../../simulation/LoadPicker.tsx";
import { Button } from "../../ui/Button.tsx";
import { Checkbox, FrequencyField, NumberField, SelectField } from "../../ui/fields.tsx";
import { bound, setDisplay, useDisplay, useMarkers } from "../display.ts";
import { restartHistory, useHistory } from "../history.ts";
import { SweepSettings } from "../SweepSettings.tsx";

export function SweepTab(): ReactElement {
  const { sweep, bench } = useStation(({ project }) => project.settings);
  const display = useDisplay();
  const single = sweep.points === 1 && display.resume !== null;
  const tune = (hertz: number | null): Promise<void> => call("display.singleFrequency", hertz);
  const atMarker = (): number => {
    const hertz = display.markers.at(useMarkers.getState().active)?.hertz ?? (sweep.startHz + sweep.stopHz) / 2;
    return Math.min(sweep.stopHz, Math.max(sweep.startHz, hertz));
  };
  const sweepAverage = (
    <NumberField
      label="Sweep average"
      hint="Whole sweeps whose readings are averaged. Single takes them all"
      {...bound(display, "averagedSweeps")}
    />
  );
  return (
    <>
      {single ? (
        <div className="pairs">
          <FrequencyField label="Frequency" value={sweep.startHz} onCommit={tune} />
          {sweepAverage}
          <Button onClick={restartHistory}>Clear the strip</Button>
          <Button onClick={() => attempt(saveStrip)}>Save the strip</Button>
        </div>
      ) : (
        <SweepSettings>{sweepAverage}</SweepSettings>
      )}
      <Checkbox
        label="Single frequency"
        hint="Stays at the marker, and plots against time"
        value={single}
        onCommit={(on) => tune(on ? atMarker() : null)}
      />
      <FastMode />
      {bench.kind === "simulated" && (
        <>
          <h3>Simulated bench</h3>
          <LoadPicker />
        </>
      )}
    </>
  );
}

function saveStrip(): Promise<void> {
  const name = `standwave-strip${useStation.getState().bench.simulated ? "-simulated" : ""}.csv`;
  return saveFile({ name, content: writeStrip(useHistory.getState().strip) });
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
        hint="Reads only the states that lose the least accuracy"
        value={chosen ? String(fastStates) : "off"}
        choices={[{ value: "off", label: "Off: every state" }, ...choices]}
        onCommit={(count) => setDisplay({ fastStates: Number(count) || null })}
      />
      {chosen && <p className="muted">Reads states {chosen.states.map((state) => state + 1).join(", ")}.</p>}
    </>
  );
}
