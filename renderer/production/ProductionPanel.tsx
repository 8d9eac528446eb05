import "./production.css";
import { Fragment, type ReactElement } from "react";
import { type Counts, describeVerdict, describeYield, DISPOSITION_WORDS } from "../../core/report/batch/counts.ts";
import { formatFrequency } from "../../core/units.ts";
import type { Unit } from "../../station/features/production/unit.ts";
import { useAnswer } from "../link/answer.ts";
import { attempt, call, saveFile, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Checkbox, TextField } from "../ui/fields.tsx";
import { Callout, type Tone, VERDICT_TONES } from "../ui/status.tsx";
import { SavableTable } from "../ui/Table.tsx";
import { fixed, moment, sentence } from "../ui/text.ts";

const toneOf = ({ verdict, superseded, disposition }: Unit): Tone =>
  disposition === verdict && !superseded ? VERDICT_TONES[verdict] : "neutral";
/** Whether the unit's disposition overrides its verdict. */
const isOverridden = ({ superseded, disposition }: Unit): boolean =>
  !superseded && (disposition === "suspect" || disposition === "otherTest");

export function ProductionPanel(): ReactElement {
  const { folder, recent, counts, problem: behind } = useStation(({ production }) => production);
  const project = useStation(({ project }) => project.folder);
  const settings = useStation(({ project }) => project.settings.production);
  const text = (name: "batch" | "device" | "operator" | "notes") => ({
    value: settings[name],
    onCommit: (value: string) => call("production.set", { [name]: value }),
  });
  const opening = useAnswer(() => call("production.open"), [project, settings.batch]);
  const problem = behind ?? opening.problem;
  const save = (name: `production.${"report" | "pack" | "summary"}`) => () =>
    attempt(async () => saveFile(await call(name)));

  return (
    <div className="production stack">
      <details>
        <summary className="ellipsis">
          {[settings.batch, settings.device, settings.operator].filter(Boolean).join(" · ") || "Details"}
        </summary>
        <div className="pairs">
          <div data-takes-scans>
            <TextField label="Batch name" hint="Each batch has a folder and a summary of its own" {...text("batch")} />
          </div>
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
      </details>
      {problem && (
        <Callout tone="warning">
          <p>{sentence(problem)}</p>
          <Button onClick={opening.refresh}>Try again</Button>
        </Callout>
      )}
      {counts && recent.length > 0 && (
        <>
          <Tally {...counts} />
          <div className="row hand-over">
            <Button
              title="Save one page to print and sign: yield, traces, Cpk and checks"
              onClick={save("production.report")}
            >
              Batch report
            </Button>
            <Button
              title="Save a zip of the report, the summary and each unit's final Touchstone file"
              onClick={save("production.pack")}
            >
              Pack
            </Button>
            <Button
              title={`Save a copy of summary.csv, which is with the units' files in ${folder}`}
              onClick={save("production.summary")}
            >
              Summary
            </Button>
          </div>
          <div className="scrolls units">
            <UnitTable units={recent} />
          </div>
        </>
      )}
    </div>
  );
}

export function Tally(counts: Counts): ReactElement {
  const { all, final, retested, simulated } = counts;
  const rarer = { undecided: final.unsure, "with no limits": final.noLimits };
  return (
    <div role="group" aria-label="Counts" title="Each serial number counts once, by its last test">
      <strong>
        {all} measured{simulated > 0 && ` (${simulated < all ? `${simulated} ` : ""}simulated)`}:
      </strong>{" "}
      <span className="muted">
        {final.pass} pass, {final.fail} fail
        {Object.entries(rarer).map(([words, count]) => count > 0 && `, ${count} ${words}`)}
      </span>
      {final.noLimits < all && (
        <div className="muted remark">
          Yield {describeYield(counts, "final")}, first pass {describeYield(counts, "first")}
          {retested > 0 && `; ${retested} retested`}
        </div>
      )}
      {final.suspect > 0 && <div className="suspect remark">{final.suspect} suspect, to be retested</div>}
      {final.otherTest > 0 && <div className="change">{final.otherTest} passed another test, to be retested</div>}
    </div>
  );
}

/** The newest first. A click on a row recalls its sweep. */
function UnitTable({ units }: { units: readonly Unit[] }): ReactElement {
  const shown = useStation(({ measure }) => measure.last?.serial && measure.last.takenAt);
  return (
    <SavableTable label="Latest units" headings={["Unit", "Taken, or its standing", "Verdict"]}>
      <tbody>
        {units.map((unit) => (
          <Fragment key={unit.file}>
            <tr
              title={describeUnit(unit)}
              className={unit.superseded ? "superseded" : undefined}
              aria-current={unit.takenAt === shown}
              onClick={() => send("sweeps.recallUnit", { takenAt: unit.takenAt, serial: unit.serial })}
            >
              <td data-verbatim>
                <button type="button" className="ellipsis">
                  {unit.serial}
                  {unit.attempt > 1 && <span className="muted"> #{unit.attempt}</span>}
                </button>
              </td>
              {isOverridden(unit) ? (
                <td className="number" data-tone={unit.disposition === "suspect" ? "bad" : "warning"}>
                  {DISPOSITION_WORDS[unit.disposition]}
                </td>
              ) : (
                <td className="number muted">{moment(unit.takenAt)}</td>
              )}
              <td className="number" data-tone={toneOf(unit)}>
                {describeVerdict(unit)}
              </td>
            </tr>
            {unit.changes.length > 0 && (
              <tr className="change">
                <td colSpan={3}>{sentence(unit.changes.join(", "))}</td>
              </tr>
            )}
          </Fragment>
        ))}
      </tbody>
    </SavableTable>
  );
}

function describeUnit({ file, takenAt, margin, flagged, health, limits, ...marks }: Unit): string {
  return [
    `${file}, ${moment(takenAt)}`,
    marks.superseded && "It has been retested since",
    marks.check === "suspect" && "A check of the calibration failed, so this unit is suspect; retest it",
    marks.disposition === "otherTest" && "It passed a test that differs from the batch's; retest it",
    marks.part &&
      `${marks.part.name} rev ${marks.part.revision}${marks.part.departure ? `, but ${marks.part.departure}` : ""}`,
    marks.warmingUp && "The source was still warming up",
    health?.level === "fail" && `The bench was faulty: ${health.title}`,
    margin && `Margin ${fixed(margin.db, 2)} dB at ${formatFrequency(margin.hertz, 5)}, by ${limits ?? "its limits"}`,
    flagged > 0 && `${flagged} flagged`,
    "Click to recall its sweep",
  ]
    .filter(Boolean)
    .join("\n");
}
