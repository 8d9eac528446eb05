// What a comparison shows: one device, all of them together, and the tables.
import { type ReactElement, useMemo } from "react";
import type { ComparedDevice } from "../../core/comparison/devices.ts";
import {
  AGREEMENT_LABELS,
  agreementTable,
  describeDevice,
  describePlaneShift,
  pointTable,
} from "../../core/comparison/tables.ts";
import { differenceFigures, normalizedErrorFigure, planeFigure, traceFigures } from "../../core/figures/comparison.ts";
import type { Figure } from "../../core/figures/figure.ts";
import { writeSheetWithOrigin } from "../../core/formats/csv/write.ts";
import { comparisonTable } from "../../core/methods/comparison.ts";
import type { ComparisonView, DeviceView } from "../../station/api.ts";
import { Chart } from "../charts/Chart.tsx";
import { fileNameFor, originOf } from "../export/origin.ts";
import { attempt, saveFile } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Empty, Panel } from "../ui/Panel.tsx";
import { Callout } from "../ui/status.tsx";
import { Table } from "../ui/Table.tsx";
import { Tabs } from "../ui/Tabs.tsx";
import { sentence } from "../ui/text.ts";
import { usePalette } from "../ui/theme.ts";

export const AGREEMENT_TONES = { agrees: "good", "cannot say": "warning", disagrees: "bad" } as const;

type Done = DeviceView & { compared: ComparedDevice };

const isDone = (device: DeviceView): device is Done => device.compared !== undefined;

const methodOf = ({ correction, notes }: DeviceView): string =>
  [`Correction: ${correction}`, ...notes].map((each) => `${each}.`).join(" ");

/** The provenance of any file that is saved from inside the element: see export/origin.ts. */
const originOfDevices = (devices: readonly Done[]) => ({
  "data-simulated": devices.some(({ simulated }) => simulated),
  "data-origin": devices.map((each) => `${describeDevice(each.compared.summary)} ${methodOf(each)}`).join("\n"),
});

export function Results({
  view,
  chosen,
  stale,
}: {
  view: ComparisonView;
  chosen?: number;
  stale?: boolean;
}): ReactElement {
  const done = useMemo(() => view.devices.filter(isDone), [view]);
  const plane = done.length > 0 ? describePlaneShift(done[0].compared.summary) : undefined;
  const device = view.devices.find(({ id }) => id === chosen);
  const nothing = <Empty title="Nothing is compared yet">A device needs a measurement and a reference.</Empty>;
  return (
    <div className={`stack ${stale ? "stale" : ""}`} data-origin={plane}>
      {(plane ?? view.planeProblem) && (
        <div role="status" aria-label="Reference planes">
          <Callout tone="warning">{plane ?? sentence(view.planeProblem!)}</Callout>
        </div>
      )}
      <Tabs
        label="Comparison"
        className="grow"
        tabs={[
          { name: "Traces", content: device && <OneDevice device={device} draw={traceFigures} /> },
          { name: "Differences", content: device && <OneDevice device={device} draw={differenceFigures} /> },
          { name: "All devices", content: done.length > 0 ? <AllDevices devices={done} /> : nothing },
          { name: "Tables", content: done.length > 0 ? <Tables devices={done} /> : nothing },
        ]}
      />
    </div>
  );
}

function Figures({
  figures,
  devices,
  className = "",
}: {
  figures: Record<string, Figure>;
  devices: Done[];
  className?: string;
}): ReactElement {
  return (
    <div
      className={`plots ${className || (Object.keys(figures).length > 2 ? "paired" : "")}`}
      role="group"
      aria-label="Plots"
      tabIndex={0}
      {...originOfDevices(devices)}
    >
      {Object.entries(figures).map(([title, figure]) => (
        <Panel key={title} title={title}>
          <Chart label={title} figure={figure} />
        </Panel>
      ))}
    </div>
  );
}

function OneDevice({ device, draw }: { device: DeviceView; draw: typeof traceFigures }): ReactElement {
  const { name, source, problem, warnings, simulated, compared } = device;
  const palette = usePalette();
  const figures = useMemo(() => compared && draw(palette, compared), [draw, palette, compared]);
  if (problem)
    return (
      <div role="alert">
        <Callout tone="bad">{sentence(problem)}</Callout>
      </div>
    );
  if (!isDone(device))
    return source ? (
      <Empty title="No reference">Press Reference…, and choose a VNA&apos;s file of {name}.</Empty>
    ) : (
      <Empty title="Not measured">Sweep {name} or open its files, and press Use the active trace.</Empty>
    );
  const { verdict, reason, points, interpolated, referenceUncertainty = "none stated" } = device.compared.summary;
  return (
    <>
      <div role="status" aria-label="Agreement">
        <Callout
          tone={AGREEMENT_TONES[verdict]}
          title={`${name}${simulated ? " (simulated)" : ""}: ${AGREEMENT_LABELS[verdict]}`}
        >
          {sentence(reason)}
        </Callout>
      </div>
      <p className="muted notes">
        Points compared: {points}, {interpolated ? "with the reference interpolated" : "which both traces have"}. The
        reference&apos;s uncertainty: {referenceUncertainty}. {methodOf(device)}{" "}
        {warnings.map((warning) => `${warning}.`).join(" ")}
      </p>
      <Figures figures={figures!} devices={[device]} />
    </>
  );
}

function AllDevices({ devices }: { devices: Done[] }): ReactElement {
  const palette = usePalette();
  const figures = useMemo(() => {
    const all = devices.map(({ compared }) => compared);
    const before = devices.map(({ compared, before }) => ({ ...compared, drawn: before?.trace }));
    const isCorrected = before.some(({ drawn }) => drawn);
    return {
      ...(isCorrected && { "Before correction": planeFigure(palette, before) }),
      [isCorrected ? "After correction" : "Complex plane"]: planeFigure(palette, all),
      ...(all.some(({ summary }) => summary.normalizedError) && {
        "Normalized errors": normalizedErrorFigure(palette, all),
      }),
    };
  }, [palette, devices]);
  return <Figures figures={figures} devices={devices} className="paired overview" />;
}

function Tables({ devices }: { devices: Done[] }): ReactElement {
  const errors = devices.flatMap(({ compared: { summary }, before }) =>
    before
      ? [
          { ...before.errors, name: `${summary.name}, before correction` },
          { ...summary, name: `${summary.name}, after` },
        ]
      : [summary],
  );
  const savePoints = (button: HTMLElement): Promise<void> => {
    const origin = originOf(button, "Every point");
    const content = writeSheetWithOrigin(pointTable(devices.map(({ compared }) => compared)), origin.lines);
    return saveFile({ name: fileNameFor("Comparison", origin, "csv"), content });
  };
  return (
    <div className="stack scrolls" role="group" aria-label="Tables" tabIndex={0} {...originOfDevices(devices)}>
      <Panel
        title="Agreement"
        tools={
          <Button onClick={({ target }) => attempt(() => savePoints(target as HTMLElement))}>Save every point…</Button>
        }
      >
        <Table label="Agreement" rows={agreementTable(devices.map(({ compared }) => compared.summary))} />
        <p className="muted notes">
          A device agrees if its rms En and its largest En are both within their limits. The limits allow for the errors
          that points share.
        </p>
      </Panel>
      <Panel title="Errors of magnitude and phase">
        <Table label="Errors" rows={comparisonTable(errors)} />
        <p className="muted notes">
          These use every point that the reference spans, flagged or not. The reference is interpolated where necessary.
        </p>
      </Panel>
    </div>
  );
}
