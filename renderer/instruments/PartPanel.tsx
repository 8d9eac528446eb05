import { type ReactElement, useState } from "react";
import { messageOf } from "../../core/errors.ts";
import type { ProjectSettings } from "../../station/api.ts";
import type { PartChoices } from "../../station/features/instruments/requests.ts";
import { call, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Checkbox, NumberField, SelectField, TextField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";
import { Callout, type Tone } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";
import { Frequencies } from "./Frequencies.tsx";
import { ExploreButton } from "./shifter/ExploreButton.tsx";

type Assignment = NonNullable<ProjectSettings["instruments"]["assignments"]["source"]>;
type Driver = PartChoices["drivers"][number];
type Field = Driver["fields"][string];
type Value = Assignment["settings"][string];

const UNASSIGNED = "none";
const FRAMES = {
  "8N1": [8, "none", 1],
  "8N2": [8, "none", 2],
  "7E2": [7, "even", 2],
  "7O2": [7, "odd", 2],
  "7E1": [7, "even", 1],
} as const;

function hasDeviceClear({ clears }: Driver, { resource, settings }: Assignment): boolean {
  if (/^ASRL/i.test(resource) || settings.remote) return clears.serial;
  return clears.bus && !/SOCKET$/i.test(resource);
}

/** A further detector on a DAQ or a LabJack is as a rule on the same unit's next input. */
function nextInput(before: Assignment | undefined, { name, fields: { input } }: Driver): Assignment | undefined {
  if (before?.driver !== name || !input) return undefined;
  const next = String(before.settings.input ?? input.default).replace(/\d+/, (number) => String(Number(number) + 1));
  const fits = input.kind === "text" || (input.kind === "number" && Number(next) <= input.max);
  return fits
    ? { ...before, settings: { ...before.settings, input: input.kind === "text" ? next : Number(next) } }
    : undefined;
}

interface PartProps {
  choices: PartChoices;
  /** The assignment of the channel before this one. */
  before?: Assignment;
  resources: string[];
}

/** The instrument that is assigned to one part, with its address and settings. */
export function PartPanel({ choices, before, resources }: PartProps): ReactElement {
  const { part, title, required, drivers } = choices;
  const assignment = useStation(({ project }) => project.settings.instruments.assignments[part]);
  const driver = drivers.find(({ name }) => name === assignment?.driver);
  const [test, setTest] = useState<{ address: string; tone: Tone; text: string }>();
  const address = `${assignment?.driver} ${assignment?.resource}`;

  const change = (values: Partial<Assignment>): Promise<void> =>
    call("instruments.assign", { part, assignment: { ...assignment!, ...values } });
  const runTest = (): void => {
    setTest({ address, tone: "neutral", text: "Connecting…" });
    call("instruments.test", part).then(
      (text) => setTest({ address, tone: "good", text }),
      (error: unknown) => setTest({ address, tone: "bad", text: sentence(messageOf(error)) }),
    );
  };

  return (
    <Panel
      title={title}
      tools={
        part === "shifter" ? assignment && <ExploreButton /> : !required && <span className="muted">optional</span>
      }
    >
      <div className="assignment">
        <SelectField
          label="Instrument"
          value={driver?.name ?? UNASSIGNED}
          choices={[
            { value: UNASSIGNED, label: "None" },
            ...drivers.map(({ name, title }) => ({ value: name, label: title })),
          ]}
          onCommit={(name) =>
            call("instruments.assign", {
              part,
              assignment:
                name === UNASSIGNED
                  ? undefined
                  : (nextInput(
                      before,
                      drivers.find((each) => each.name === name)!,
                    ) ?? { driver: name }),
            })
          }
        />
        {assignment && driver && driver.medium !== "none" && (
          <>
            <TextField
              label="Resource"
              placeholder={`such as ${driver.resource}`}
              suggestions={driver.medium === "messages" ? resources : undefined}
              value={assignment.resource}
              onCommit={(resource) => change({ resource })}
            />
            <Button title="Stops the bench, and asks the instrument what it is" onClick={runTest}>
              Test
            </Button>
          </>
        )}
      </div>
      {test?.address === address && (
        <div role="status">
          <Callout tone={test.tone}>{test.text}</Callout>
        </div>
      )}
      {assignment && driver && (
        <details key={driver.name} open={driver.name === "custom" || undefined}>
          <summary>Settings</summary>
          <div className="form">
            {Object.entries(driver.fields).map(([key, field]) => (
              <Setting
                key={key}
                field={field}
                value={assignment.settings[key] ?? field.default}
                onCommit={(value) => change({ settings: { ...assignment.settings, [key]: value } })}
              />
            ))}
            {hasDeviceClear(driver, assignment) && (
              <Checkbox
                label="Device clear"
                hint="Sent on each connection. Switch off if it upsets the instrument"
                value={assignment.deviceClear ?? true}
                onCommit={(deviceClear) => change({ deviceClear })}
              />
            )}
            {/^ASRL/i.test(assignment.resource) && (
              <SerialLine
                serial={assignment.serial}
                handshake={driver.handshake}
                onCommit={(serial) => change({ serial })}
              />
            )}
          </div>
        </details>
      )}
      {(part === "source" || part === "oscillator" || part === "detector") && <Frequencies part={part} />}
    </Panel>
  );
}

function Setting({
  field,
  value,
  onCommit,
}: {
  field: Field;
  value: Value;
  onCommit: (value: Value) => unknown;
}): ReactElement {
  const unit = field.kind === "number" && field.unit ? ` (${field.unit})` : "";
  const caveat = field.unconfirmed ? "* No manual has confirmed this; check it on your unit." : "";
  const shared = {
    label: `${field.label}${unit}${caveat && " *"}`,
    hint: [field.help, caveat].filter(Boolean).join("\n") || undefined,
    onCommit,
  };
  if (field.kind === "number") return <NumberField {...shared} value={Number(value)} />;
  if (field.kind === "switch") return <Checkbox {...shared} value={Boolean(value)} />;
  if (field.kind === "choice") return <SelectField {...shared} value={String(value)} choices={field.choices} />;
  return <TextField {...shared} value={String(value)} />;
}

function SerialLine({
  serial = { baudRate: 9600, dataBits: 8, parity: "none", stopBits: 2 },
  handshake,
  onCommit,
}: {
  serial: Assignment["serial"];
  /** The driver's default. */
  handshake: boolean;
  onCommit: (serial: Assignment["serial"]) => unknown;
}): ReactElement {
  return (
    <>
      <NumberField
        whole
        label="Baud rate"
        value={serial.baudRate}
        onCommit={(baudRate) => onCommit({ ...serial, baudRate })}
      />
      <SelectField
        label="Data, parity and stop bits"
        value={`${serial.dataBits}${serial.parity[0].toUpperCase()}${serial.stopBits}`}
        choices={Object.keys(FRAMES).map((value) => ({ value, label: value }))}
        onCommit={(frame) => {
          const [dataBits, parity, stopBits] = FRAMES[frame as keyof typeof FRAMES];
          return onCommit({ ...serial, dataBits, parity, stopBits });
        }}
      />
      <Checkbox
        label="DTR/DSR handshake"
        hint="Where the cable carries these lines. Without it, a 34401A or an E3631A needs 1200 baud or less"
        value={serial.handshake ?? handshake}
        onCommit={(handshake) => onCommit({ ...serial, handshake })}
      />
    </>
  );
}
