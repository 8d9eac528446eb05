import "./measure.css";
import type { DragEvent, ReactElement } from "react";
import type { GradedTrace } from "../../core/estimation/graded-trace.ts";
import type { Scene } from "../../core/traces/scene.ts";
import { ExportMenu } from "../export/ExportMenu.tsx";
import { attempt, call, toUpload, useStation } from "../link/connection.ts";
import { MethodsPanel } from "../methods/MethodsPanel.tsx";
import { ProductionPanel } from "../production/ProductionPanel.tsx";
import { Callout, VERDICT_TONES } from "../ui/status.tsx";
import { Tabs } from "../ui/Tabs.tsx";
import { sentence } from "../ui/text.ts";
import { Charts } from "./Charts.tsx";
import { useLiveTrace } from "./live-trace.ts";
import { useScene } from "./scene.ts";
import { LimitsTab } from "./tabs/LimitsTab.tsx";
import { MarkersTab } from "./tabs/MarkersTab.tsx";
import { PlaneTab } from "./tabs/PlaneTab.tsx";
import { SweepTab } from "./tabs/SweepTab.tsx";
import { TracesTab } from "./tabs/TracesTab.tsx";
import { ViewTab } from "./tabs/ViewTab.tsx";

// Made once, so that a new trace does not draw the controls again.
const CONTROLS = (
  <Tabs
    label="Controls"
    className="panel controls grow"
    tabs={[
      { name: "Sweep", content: <SweepTab /> },
      { name: "View", content: <ViewTab /> },
      { name: "Markers", content: <MarkersTab /> },
      { name: "Traces", content: <TracesTab /> },
      { name: "Limits", content: <LimitsTab /> },
      { name: "Plane", content: <PlaneTab /> },
      { name: "Methods", content: <MethodsPanel /> },
      { name: "Batch", content: <ProductionPanel /> },
    ]}
  />
);
const EXPORT = <ExportMenu />;

function overlayDropped(event: DragEvent): void {
  event.preventDefault();
  const files = [...event.dataTransfer.files];
  attempt(async () => {
    for (const file of files) await call("display.addOverlay", await toUpload(file));
  });
}

export function MeasureScreen(): ReactElement | undefined {
  const trace = useLiveTrace();
  return trace && <Measurement trace={trace} />;
}

function Measurement({ trace }: { trace: GradedTrace }): ReactElement {
  const scene = useScene(trace);
  return (
    <div className="measure" onDragOver={(event) => event.preventDefault()} onDrop={overlayDropped}>
      <Charts scene={scene} measured={trace} />
      <div className="stack">
        <Verdict scene={scene} />
        {CONTROLS}
        <Warnings notes={scene.notes} />
        {EXPORT}
      </div>
    </div>
  );
}

function Verdict({ scene: { limits } }: { scene: Scene }): ReactElement | undefined {
  // Until a sweep with the present settings is whole, the trace is partly an earlier one.
  const health = useStation(({ measure }) => measure.last?.health);
  const whole = health !== undefined;
  if (!limits) return undefined;
  return (
    <div
      className="limit-verdict"
      role="status"
      aria-label="Limit test"
      data-tone={whole ? VERDICT_TONES[limits.verdict] : "neutral"}
    >
      <strong>{whole ? limits.label : "…"}</strong>
      <span>{!whole ? "No whole sweep yet" : health.level === "fail" ? health.title : sentence(limits.reason)}</span>
    </div>
  );
}

function Warnings({ notes }: { notes: string[] }): ReactElement | undefined {
  const { calibration, last } = useStation(({ measure }) => measure);
  const warnings = [
    ...notes.filter((note) => note.startsWith("Not ")),
    ...(last?.warnings ?? []),
    ...calibration.warnings,
  ];
  if (!calibration.problem && warnings.length === 0) return undefined;
  return (
    <div className="stack scrolls warnings" role="group" aria-label="Warnings" tabIndex={0}>
      {calibration.problem && <Callout tone="bad">{sentence(calibration.problem)}</Callout>}
      {[...new Set(warnings)].map((warning) => (
        <Callout
          key={warning}
          tone={last?.health.level === "fail" && last.warnings.includes(warning) ? "bad" : "warning"}
        >
          {sentence(warning)}
        </Callout>
      ))}
    </div>
  );
}
