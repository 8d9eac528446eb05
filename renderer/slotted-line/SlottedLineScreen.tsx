import "./slotted-line.css";
import { type ReactElement, useEffect, useMemo, useState } from "react";
import { gammaFigure } from "../../core/figures/slotted-line.ts";
import type { RequestResult } from "../../station/api.ts";
import { Chart } from "../charts/Chart.tsx";
import { PlotPanel } from "../charts/Plots.tsx";
import { inWindowWords } from "../files/words.ts";
import { useAnswer } from "../link/answer.ts";
import { attempt, call, send, useStation } from "../link/connection.ts";
import { FileButton } from "../ui/Button.tsx";
import { Checkbox, SelectField } from "../ui/fields.tsx";
import { Empty, Panel } from "../ui/Panel.tsx";
import { Callout } from "../ui/status.tsx";
import { Table } from "../ui/Table.tsx";
import { usePalette } from "../ui/theme.ts";

const choices = <Value extends string>(...values: Value[]) => values.map((value) => ({ value, label: value }));
/** Typed text is sent after a pause of this length. */
const PAUSE_MS = 600;

export function SlottedLineScreen(): ReactElement {
  const typed = useStation(({ project }) => project.settings.slottedLine);
  const hasLaw = useStation(({ project }) => project.settings.characterization.detector !== undefined);
  const { value: view, stale } = useAnswer(() => call("slottedLine.view"), [typed]);
  const bound = <Name extends keyof typeof typed>(name: Name) => ({
    value: typed[name],
    onCommit: (value: (typeof typed)[Name]) => call("slottedLine.set", { [name]: value }),
  });
  const origin = [
    `Readings: in ${typed.readingUnit}, at positions in ${typed.positionUnit} that grow toward the ${typed.towardLoad ? "load" : "source"}`,
    ...(typed.ownDetector ? ["Detector law: the project's"] : []),
    ...(view?.fit?.notes ?? []),
    ...(view?.warnings ?? []),
  ];
  return (
    <div className="slotted-line" data-origin={origin.join("\n")}>
      <Panel title="Readings">
        <p className="muted">
          Type or paste a position and a reading on each line: eight or more, over half a guide wavelength or more. One
          table may hold both, headed Position, Load and Short.
        </p>
        <div className="pairs grow">
          <Typed as="load" label="With the load" />
          <Typed as="short" label="With a short" />
        </div>
        <div className="pairs">
          <SelectField label="Position unit" choices={choices("mm", "cm", "m", "in")} {...bound("positionUnit")} />
          <SelectField
            label="Reading unit"
            choices={choices("mV", "V", "µV", "µA", "mA", "dBm", "dB", "mW")}
            {...bound("readingUnit")}
          />
        </div>
        <Checkbox label="The scale grows toward the load" {...bound("towardLoad")} />
        {(hasLaw || typed.ownDetector) && (
          <Checkbox
            label="Use this project's detector law"
            hint="At the middle of its sweep. Otherwise volts are taken as square law"
            {...bound("ownDetector")}
          />
        )}
      </Panel>
      <div className={stale ? "stack stale" : "stack"}>
        {view?.problem && (
          <div role="alert">
            <Callout tone="bad">{inWindowWords(view.problem)}</Callout>
          </div>
        )}
        {view?.warnings.map((warning) => (
          <Callout key={warning} tone="warning">
            {inWindowWords(warning)}
          </Callout>
        ))}
        {view && view.plots.length > 0 ? (
          <div className="results grow">
            <div className="stack">
              {view.plots.map((plot) => (
                <PlotPanel key={plot.title} plot={plot} />
              ))}
            </div>
            {view.fit ? (
              <Fit fit={view.fit} />
            ) : (
              <Panel title="Γ">
                <Empty title="No result yet">
                  It takes both patterns. The short sets the reference plane and the wavelength.
                </Empty>
              </Panel>
            )}
          </div>
        ) : (
          <div className="panel grow">
            <Empty title="No readings yet">
              Move the probe along the line with the load on, and then with a short in its place.
            </Empty>
          </div>
        )}
      </div>
    </div>
  );
}

function Typed({ as, label }: { as: "load" | "short"; label: string }): ReactElement {
  const stored = useStation(({ project }) => project.settings.slottedLine[as]);
  const [draft, setDraft] = useState<string>();
  useEffect(() => {
    if (draft === undefined) return;
    const timer = setTimeout(() => send("slottedLine.set", { [as]: draft }), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [as, draft]);
  const commit = (): void => {
    if (draft !== undefined) attempt(() => call("slottedLine.set", { [as]: draft }).then(() => setDraft(undefined)));
  };
  return (
    <div className="stack field">
      <label htmlFor={`slotted-${as}`}>{label}</label>
      <textarea
        id={`slotted-${as}`}
        className="grow"
        spellCheck={false}
        wrap="off"
        placeholder={"30.0  12.4\n31.5  18.9"}
        value={draft ?? stored}
        onChange={({ target }) => setDraft(target.value)}
        onBlur={commit}
      />
      <FileButton aria-label={`Open the ${as}'s file`} onFiles={([file]) => call("slottedLine.open", { as, file })}>
        Open a file…
      </FileButton>
    </div>
  );
}

function Fit({ fit }: { fit: NonNullable<RequestResult<"slottedLine.view">["fit"]> }): ReactElement {
  const palette = usePalette();
  const figure = useMemo(() => gammaFigure(palette, fit), [palette, fit]);
  return (
    <Panel title="Γ">
      <Chart label="Smith chart" figure={figure} />
      <Table label="Result" rows={fit.rows} />
      <p className="muted notes">{fit.notes.join(" ")}</p>
    </Panel>
  );
}
