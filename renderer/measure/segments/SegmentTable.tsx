import { Fragment, type ReactElement, useState } from "react";
import { counted, InputError } from "../../../core/errors.ts";
import { endOf, pointsOf, type Segment, segmentsOf, withSegment } from "../../../core/network/segments.ts";
import { gapAround } from "../../../core/network/spacing.ts";
import { formatFrequency } from "../../../core/units.ts";
import { call, useStation } from "../../link/connection.ts";
import { Button } from "../../ui/Button.tsx";
import { FrequencyField, NumberField, OptionalFrequencyField, OptionalNumberField } from "../../ui/fields.tsx";
import { SavableTable } from "../../ui/Table.tsx";

/** A longer list is edited as text. */
const MOST_ROWS = 120;
const USUAL_POINTS = 21;
const COLUMNS = [["Segment", 64], ["Start"], ["Stop"], ["Points", 76], ["Averages", 76], ["Step", 86]] as const;

/** Runs a change, and shows why if it is refused. */
export type StartWork = (change: () => Promise<unknown>) => unknown;

const setSegments = (segments: Segment[]): Promise<void> => call("project.setSweep", { segments });

/** A linear sweep shows as its one segment. */
export function SegmentTable({ start }: { start: StartWork }): ReactElement {
  const sweep = useStation(({ project }) => project.settings.sweep);
  const [segments, { frequencies }] = [segmentsOf(sweep), pointsOf(sweep)];
  const hasGapAfter = (i: number): boolean =>
    i + 1 < segments.length && gapAround(frequencies, (endOf(segments[i]) + segments[i + 1].startHz) / 2) !== undefined;
  return (
    <div className="segment-rows">
      <SavableTable label="Segments">
        <thead>
          <tr>
            {COLUMNS.map(([name, width]) => (
              <th key={name} style={{ width }}>
                {name}
              </th>
            ))}
            <td style={{ width: 60 }} />
          </tr>
        </thead>
        <tbody>
          {segments.slice(0, MOST_ROWS).map((segment, i) => (
            <Fragment key={i}>
              <SegmentRow
                number={i + 1}
                segment={segment}
                usualAverages={sweep.averages}
                onChange={(change) => setSegments(segments.with(i, { ...segment, ...change }))}
                onRemove={segments.length > 1 ? () => start(() => setSegments(segments.toSpliced(i, 1))) : undefined}
              />
              {hasGapAfter(i) && <Remark text="A gap: nothing is drawn or judged here" />}
            </Fragment>
          ))}
          {segments.length > MOST_ROWS && (
            <Remark text={`${counted(segments.length - MOST_ROWS, "more segment")}: see List, or Save…`} />
          )}
          <NewRow
            usualAverages={sweep.averages}
            start={start}
            onAdd={(added) => setSegments(withSegment(segments, added))}
          />
        </tbody>
      </SavableTable>
    </div>
  );
}

function Remark({ text }: { text: string }): ReactElement {
  return (
    <tr>
      <td />
      <td className="gap muted" colSpan={COLUMNS.length}>
        {text}
      </td>
    </tr>
  );
}

interface RowProps {
  number: number;
  segment: Segment;
  usualAverages: number;
  onChange(change: Partial<Segment>): Promise<void>;
  onRemove?: () => void;
}

function SegmentRow({ number, segment, usualAverages, onChange, onRemove }: RowProps): ReactElement {
  const { startHz, stopHz, points, averages = null } = segment;
  const named = (name: string) => ({ labelHidden: true, label: `${name} of segment ${number}` });
  return (
    <tr>
      <th scope="row">{number}</th>
      <td>
        <FrequencyField
          {...named("Start")}
          value={startHz}
          onCommit={(hertz) => onChange({ startHz: hertz, ...(stopHz === startHz && { stopHz: hertz }) })}
        />
      </td>
      <td>
        <FrequencyField {...named("Stop")} value={stopHz} onCommit={(hertz) => onChange({ stopHz: hertz })} />
      </td>
      <td>
        <NumberField whole {...named("Points")} value={points} onCommit={(count) => onChange({ points: count })} />
      </td>
      <td>
        <OptionalNumberField
          whole
          {...named("Averages")}
          placeholder={String(usualAverages)}
          value={averages}
          onCommit={(count) => onChange({ averages: count ?? undefined })}
        />
      </td>
      <td className="step muted">{points > 1 && formatFrequency((stopHz - startHz) / (points - 1), 3)}</td>
      <td>
        <Button
          kind="quiet"
          className="icon"
          aria-label={`Remove segment ${number}`}
          disabled={!onRemove}
          onClick={onRemove}
        >
          ✕
        </Button>
      </td>
    </tr>
  );
}

type Draft = Record<keyof Segment, number | null>;
const EMPTY: Draft = { startHz: null, stopHz: null, points: null, averages: null };

function NewRow({
  usualAverages,
  start,
  onAdd,
}: {
  usualAverages: number;
  start: StartWork;
  onAdd(segment: Segment): Promise<void>;
}): ReactElement {
  const [draft, setDraft] = useState(EMPTY);
  const { startHz, stopHz, averages } = draft;
  const usualPoints = (stopHz ?? startHz) === startHz && startHz !== null ? 1 : USUAL_POINTS;
  const bound = (name: string, key: keyof Draft, placeholder: string | number) => ({
    labelHidden: true,
    label: `${name} of a new segment`,
    placeholder: String(placeholder),
    value: draft[key],
    onCommit: (value: number | null) => setDraft((now) => ({ ...now, [key]: value })),
  });
  const add = async (): Promise<void> => {
    if (startHz === null) throw new InputError("give the new segment a start, and a stop unless it is one point");
    if ((stopHz ?? startHz) < startHz) throw new InputError("the new segment must stop above its start");
    await onAdd({
      startHz,
      stopHz: stopHz ?? startHz,
      points: draft.points ?? usualPoints,
      ...(averages !== null && { averages }),
    });
    setDraft(EMPTY);
  };
  return (
    <tr>
      <th scope="row">New</th>
      <td>
        <OptionalFrequencyField {...bound("Start", "startHz", "start")} />
      </td>
      <td>
        <OptionalFrequencyField {...bound("Stop", "stopHz", "stop")} />
      </td>
      <td>
        <OptionalNumberField whole {...bound("Points", "points", usualPoints)} />
      </td>
      <td>
        <OptionalNumberField whole {...bound("Averages", "averages", usualAverages)} />
      </td>
      <td />
      <td>
        <Button title="The new segment replaces whatever it overlaps" onClick={() => start(add)}>
          Add
        </Button>
      </td>
    </tr>
  );
}
