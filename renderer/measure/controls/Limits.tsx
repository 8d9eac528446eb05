import type { ReactElement } from "react";
import { InputError } from "../../../core/errors.ts";
import { writeLimitLines } from "../../../core/formats/limit-lines.ts";
import {
  ambiguityOf,
  asReturnLoss,
  describeLevels,
  type LimitLine,
  type Side,
  SIDES,
  withLevels,
} from "../../../core/traces/limit-line.ts";
import { parseNumber } from "../../../core/typed.ts";
import { attempt, call, saveFile, useStation } from "../../link/connection.ts";
import { Button, EditButton, FileButton } from "../../ui/Button.tsx";
import { OptionalFrequencyField, SelectField, TextField } from "../../ui/fields.tsx";
import { setDisplay, useDisplay } from "../display.ts";

const NEW_LIMIT: LimitLine = { startHz: null, stopHz: null, minDb: null, maxDb: -10 };
const UNITS = [
  { value: "dB", label: "dB" },
  { value: "VSWR", label: "VSWR" },
] as const;

export function Limits(): ReactElement {
  const { limits } = useDisplay();
  return (
    <>
      {limits.map((line, i) => (
        <Limit
          key={i}
          line={line}
          name={`limit ${i + 1}`}
          onChange={(...changed) => setDisplay({ limits: limits.toSpliced(i, 1, ...changed) })}
        />
      ))}
      <div className="thirds">
        <EditButton
          title="A limit on |Γ| gives PASS or FAIL, and TOO CLOSE where the uncertainty straddles it"
          onEdit={() => setDisplay({ limits: [...limits, NEW_LIMIT] })}
        >
          Add a limit
        </EditButton>
        <FileButton onFiles={([file]) => call("display.importLimits", file)}>Open…</FileButton>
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

/** Calling `onChange` with no argument removes the limit. */
function Limit({
  line,
  name,
  onChange,
}: {
  line: LimitLine;
  name: string;
  onChange: (...line: LimitLine[]) => Promise<void>;
}): ReactElement {
  const unit = line.inVswr ? "VSWR" : "dB";
  const setLevels = (side: Side, text: string): Promise<void> => {
    const typed = text.trim() ? text.split(/to|\.\.+|…|;/i) : [];
    if (typed.length > 2) throw new InputError("give one level, or two for a slope, such as -10 to -15");
    const changed = withLevels(
      line,
      side,
      typed.map((level) => parseNumber(level.replace(/:\s*1\s*$/, ""), { unit })),
    );
    if (typed.length < 2) return onChange(changed);
    // A sloped limit must not move when the sweep changes, so an open end is fixed at the present sweep's.
    const { startHz, stopHz } = useStation.getState().project.settings.sweep;
    return onChange({ ...changed, startHz: line.startHz ?? startHz, stopHz: line.stopHz ?? stopHz });
  };
  return (
    <div className="limit-line" role="group" aria-label={name}>
      {(["Start", "Stop"] as const).map((end) => {
        const key = end === "Start" ? "startHz" : "stopHz";
        return (
          <OptionalFrequencyField
            key={end}
            inline
            caption={end}
            label={`${end} of ${name}`}
            placeholder="sweep's"
            value={line[key]}
            onCommit={(hertz) => onChange({ ...line, [key]: hertz })}
          />
        );
      })}
      <EditButton kind="quiet" className="icon" aria-label={`Remove ${name}`} onEdit={() => onChange()}>
        ✕
      </EditButton>
      {SIDES.map((side) => (
        <TextField
          key={side}
          inline
          caption={side === "min" ? "Min" : "Max"}
          label={`${side === "min" ? "Min" : "Max"} of ${name}`}
          hint="One level, or two for a slope: -10 to -15"
          placeholder="none"
          value={describeLevels(line, side)}
          onCommit={(text) => setLevels(side, text)}
        />
      ))}
      <SelectField
        labelHidden
        label={`Unit of ${name}`}
        value={unit}
        choices={UNITS}
        onCommit={(chosen) => onChange({ ...line, inVswr: chosen === "VSWR" || undefined })}
      />
      {ambiguityOf(line) && (
        <div
          className="stack"
          role="group"
          aria-label={`What is meant by ${name}`}
          style={{ gridColumn: "1 / -1", gap: 3 }}
        >
          <EditButton kind="primary" onEdit={() => onChange(asReturnLoss(line))}>
            A return loss: Max {describeLevels(asReturnLoss(line), "max")} dB
          </EditButton>
          <EditButton onEdit={() => onChange({ ...line, gain: true })}>The device has gain</EditButton>
        </div>
      )}
    </div>
  );
}
