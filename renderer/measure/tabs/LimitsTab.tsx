import type { ReactElement } from "react";
import { writeLimitLines } from "../../../core/formats/limit-lines.ts";
import type { LimitLine } from "../../../core/traces/display.ts";
import { attempt, call, saveFile } from "../../link/connection.ts";
import { Button, FileButton } from "../../ui/Button.tsx";
import { OptionalNumberField } from "../../ui/fields.tsx";
import { setDisplay, useDisplay } from "../display.ts";

const COLUMNS: [keyof LimitLine, string, string, number][] = [
  ["startHz", "Start", "GHz", 1e9],
  ["stopHz", "Stop", "GHz", 1e9],
  ["minDb", "Min", "dB", 1],
  ["maxDb", "Max", "dB", 1],
];
const NEW_LIMIT: LimitLine = { startHz: null, stopHz: null, minDb: null, maxDb: -10 };

export function LimitsTab(): ReactElement {
  const { limits } = useDisplay();
  return (
    <>
      {limits.length === 0 ? (
        <p className="muted">
          Add a limit on |Γ| to get PASS or FAIL. It is TOO CLOSE where the uncertainty straddles one.
        </p>
      ) : (
        <div className="limit-lines">
          {COLUMNS.map(([name, title, unit]) => (
            <span key={name} className="muted">
              {title} ({unit})
            </span>
          ))}
          <span />
          {limits.map((limit, i) => [
            ...COLUMNS.map(([name, title, , unit]) => (
              <OptionalNumberField
                key={name}
                labelHidden
                label={`${title} of limit ${i + 1}`}
                placeholder="–"
                unit={unit}
                value={limit[name]}
                onCommit={(value) => setDisplay({ limits: limits.with(i, { ...limit, [name]: value }) })}
              />
            )),
            <Button
              key="remove"
              kind="quiet"
              aria-label={`Remove limit ${i + 1}`}
              onClick={() => attempt(() => setDisplay({ limits: limits.toSpliced(i, 1) }))}
            >
              ✕
            </Button>,
          ])}
        </div>
      )}
      <div className="thirds">
        <Button onClick={() => attempt(() => setDisplay({ limits: [...limits, NEW_LIMIT] }))}>Add a limit</Button>
        <FileButton accept=".csv,.tsv,.txt" onFiles={([file]) => call("display.importLimits", file)}>
          Open…
        </FileButton>
        <Button
          disabled={limits.length === 0}
          onClick={() => attempt(() => saveFile({ name: "limits.csv", content: writeLimitLines(limits) }))}
        >
          Save…
        </Button>
      </div>
    </>
  );
}
