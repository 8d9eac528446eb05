import "./production.css";
import { type ReactElement, useEffect } from "react";
import { VERDICT_WORDS } from "../../core/traces/limit-check.ts";
import { formatFrequency } from "../../core/units.ts";
import type { Unit } from "../../station/features/production/unit.ts";
import { attempt, call, saveFile, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Checkbox, TextField } from "../ui/fields.tsx";
import { Callout, type Tone, VERDICT_TONES } from "../ui/status.tsx";
import { fixed, sentence } from "../ui/text.ts";
import { SerialField } from "./SerialField.tsx";

const unitVerdict = ({ verdict }: Unit): string => (verdict ? VERDICT_WORDS[verdict] : "NO LIMITS");
const toneOf = ({ verdict }: Unit): Tone => (verdict ? VERDICT_TONES[verdict] : "neutral");

export function ProductionPanel(): ReactElement {
  const { folder, recent, counts, problem } = useStation(({ production }) => production);
  const project = useStation(({ project }) => project.folder);
  const settings = useStation(({ project }) => project.settings.production);
  const text = (name: "batch" | "device" | "operator" | "notes") => ({
    value: settings[name],
    onCommit: (value: string) => call("production.set", { [name]: value }),
  });

  useEffect(() => {
    if (folder === undefined) send("production.open");
  }, [folder, project, settings.batch]);

  return (
    <div className="production stack">
      <SerialField />
      <div role="status" aria-label="Last unit">
        <LastUnit />
      </div>
      {problem && (
        <Callout tone="warning">
          <p>{sentence(problem)}</p>
          <Button onClick={() => send("production.open")}>Try again</Button>
        </Callout>
      )}
      <div className="pairs">
        <TextField label="Batch" hint="Each batch has a folder and a summary of its own" {...text("batch")} />
        <TextField label="Operator" {...text("operator")} />
        <TextField label="Device" {...text("device")} />
        <TextField label="Notes" {...text("notes")} />
      </div>
      <Checkbox
        label="Save a report of each unit"
        hint="Over 1 MB each"
        value={settings.reports}
        onCommit={(reports) => call("production.set", { reports })}
      />
      {recent.length > 0 && (
        <>
          <div className="row">
            <span className="grow" title="Each serial number counts once, by its latest verdict">
              <strong>{counts.all} measured</strong>
              <br />
              <span className="muted">
                {counts.pass} pass, {counts.fail} fail{counts.unsure > 0 && `, ${counts.unsure} unsure`}
              </span>
            </span>
            <Button
              title={`Save a copy of summary.csv, which is with the units' files in ${folder}`}
              onClick={() => attempt(async () => saveFile(await call("production.summary")))}
            >
              Summary
            </Button>
          </div>
          <UnitTable units={recent} />
        </>
      )}
    </div>
  );
}

function LastUnit(): ReactElement {
  const { measuring, last } = useStation(({ production }) => production);
  if (!last) {
    return (
      <Callout>
        <strong className="word">{measuring === undefined ? "Ready" : "Measuring…"}</strong>
        <p className="ellipsis">{measuring ?? "Connect a unit, then type or scan"}</p>
        <p>{measuring === undefined ? "its serial number." : "Leave it connected."}</p>
      </Callout>
    );
  }
  return (
    <Callout tone={toneOf(last)}>
      <strong className="word">{unitVerdict(last)}</strong>
      <p className="ellipsis" title={last.file}>
        Saved as {last.file}
      </p>
      <p>
        {last.health?.level === "fail"
          ? `The bench is faulty: ${last.health.title}`
          : last.margin
            ? `Margin ${fixed(last.margin.db, 2)} dB at ${formatFrequency(last.margin.hertz, 5)}`
            : "Set limit lines to get a verdict."}
        {last.flagged > 0 && last.health?.level !== "fail" && ` (${last.flagged} flagged)`}
      </p>
    </Callout>
  );
}

function UnitTable({ units }: { units: readonly Unit[] }): ReactElement {
  return (
    <table aria-label="Latest units">
      <thead>
        <tr>
          <th>Serial number</th>
          <th className="number">Verdict</th>
        </tr>
      </thead>
      <tbody>
        {units.map((unit) => (
          <tr key={unit.file} title={`${unit.file}, ${new Date(unit.takenAt).toLocaleString()}`}>
            <td className="ellipsis">{unit.serial}</td>
            <td className="number" data-tone={toneOf(unit)}>
              {unitVerdict(unit)}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
