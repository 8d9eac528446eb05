import type { ReactElement } from "react";
import { formatFrequency, formatMillimetres } from "../../../core/units.ts";
import type { ProjectSettings } from "../../../station/api.ts";
import type { ScanPlan } from "../../../station/features/scan/plan.ts";
import { useFollowing } from "../../link/answer.ts";
import { attempt, call, useStation } from "../../link/connection.ts";
import { Button, EditButton } from "../../ui/Button.tsx";
import { Checkbox, NumberField, OptionalNumberField } from "../../ui/fields.tsx";
import { Panel } from "../../ui/Panel.tsx";
import { Callout } from "../../ui/status.tsx";
import { duration, sentence } from "../../ui/text.ts";
import { GeometryFields } from "../GeometryFields.tsx";
import { scanPanel, takeScan, useTaking } from "./actions.ts";

type Settings = ProjectSettings["scan"];

const set = (change: Partial<Settings>): Promise<void> => call("scan.set", change);

const UNTIMED = {
  sweeps: "Press Single once to see its time.",
  frequencies: "To see its time, press Single once with two or more frequencies.",
  acceleration: "Press Home to include the stage's acceleration in the time.",
};

export function NextScan(): ReactElement {
  const settings = useStation(({ project }) => project.settings);
  const homed = useStation(({ bench }) => bench.stage !== undefined);
  const simulated = useStation(({ bench }) => bench.simulated);
  const sweeps = useStation(({ measure }) => measure.last?.number);
  const taking = useTaking();
  const { value: plan } = useFollowing(() => call("scan.plan"), [settings, homed, sweeps], 100);
  const { scan, sweep } = settings;
  const start = (
    <Button
      kind={simulated ? "plain" : "primary"}
      disabled={taking || plan?.problem !== undefined}
      onClick={() => attempt(takeScan)}
    >
      Take scan
    </Button>
  );
  return (
    <Panel title="Next scan" tools={start}>
      {simulated && <SimulatedPanels />}
      <div className="corners">
        <span />
        <span className="muted">X (mm)</span>
        <span className="muted">Y (mm)</span>
        <span />
        <Corner name="From" corner={scan.from} onCommit={(from) => set({ from })} />
        <Corner name="To" corner={scan.to} onCommit={(to) => set({ to })} />
      </div>
      <div className="pairs">
        <OptionalNumberField
          label="Step (mm)"
          hint="If empty, a quarter of the band's shortest wavelength"
          placeholder={plan ? `${formatMillimetres(plan.bandStep, 3)} for the band` : ""}
          unit={1e-3}
          value={scan.step}
          onCommit={(step) => set({ step })}
        />
        <NumberField
          whole
          label="Frequencies"
          hint={`Each pixel takes the Measure screen's sweep, ${formatFrequency(sweep.startHz)} to ${formatFrequency(sweep.stopHz)}`}
          disabled={sweep.segments !== undefined}
          value={sweep.points}
          onCommit={(points) => call("project.setSweep", { points })}
        />
      </div>
      {plan && <Outlook plan={plan} />}
      <details>
        <summary>Sample, drift and path</summary>
        <More scan={scan} />
      </details>
    </Panel>
  );
}

function SimulatedPanels(): ReactElement {
  const taking = useTaking();
  const isFirst = useStation(({ scans }) => scans.list.length === 0);
  const hint = "Sets the corners, the step and a few frequencies, and scans the simulated panel";
  return (
    <div className="pairs" role="group" aria-label="Simulated panels">
      <Button
        kind={isFirst ? "primary" : "plain"}
        title={hint}
        disabled={taking}
        onClick={() => attempt(() => scanPanel("defects", "Panel with defects"))}
      >
        Try hidden defects
      </Button>
      <Button
        title={`${hint}. The Material screen's sample becomes its coating`}
        disabled={taking}
        onClick={() => attempt(() => scanPanel("coating", "Coated panel"))}
      >
        Try a coating
      </Button>
    </div>
  );
}

interface CornerProps {
  name: string;
  corner: Settings["from"];
  onCommit: (corner: Settings["from"]) => Promise<void>;
}

function Corner({ name, corner, onCommit }: CornerProps): ReactElement {
  const position = useStation(({ bench }) => bench.stage?.position);
  return (
    <>
      <span>{name}</span>
      {(["x", "y"] as const).map((axis) => (
        <NumberField
          key={axis}
          labelHidden
          label={`${name} ${axis.toUpperCase()} (mm)`}
          unit={1e-3}
          value={corner[axis]}
          onCommit={(value) => onCommit({ ...corner, [axis]: value })}
        />
      ))}
      <EditButton
        aria-label={`${name} here`}
        title="Sets this corner to the stage's position. Home the stage first"
        disabled={!position}
        onEdit={() => onCommit({ x: Math.max(0, position!.x), y: Math.max(0, position!.y) })}
      >
        Here
      </EditButton>
    </>
  );
}

function Outlook({ plan }: { plan: ScanPlan }): ReactElement {
  const { raster, seconds, untimed, depthResolution, warnings, problem } = plan;
  const taking = useTaking();
  const facts = [
    raster && `${raster.x.count} × ${raster.y.count} pixels`,
    seconds !== undefined && `${untimed === undefined ? "about" : "over"} ${duration(seconds)}`,
    Number.isFinite(depthResolution) && `depth resolution ${formatMillimetres(depthResolution, 2)}`,
  ];
  return (
    <div className="stack" role="status" aria-label="Outlook">
      <p>{facts.filter(Boolean).join(" · ")}</p>
      {untimed && !taking && <p className="muted">{UNTIMED[untimed]}</p>}
      {problem && <Callout tone="bad">{sentence(problem)}</Callout>}
      {warnings.map((warning) => (
        <Callout key={warning} tone="warning">
          {sentence(warning)}
        </Callout>
      ))}
    </div>
  );
}

function More({ scan: { geometry, referenceSeconds, bothWays } }: { scan: Settings }): ReactElement {
  return (
    <div className="stack">
      <div className="pairs">
        <GeometryFields geometry={geometry} onCommit={(geometry) => set({ geometry })} />
        <OptionalNumberField
          label="Reference every (s)"
          hint="The probe returns to the first pixel this often, and the change of Γ there is subtracted as drift"
          placeholder="Never"
          value={referenceSeconds}
          onCommit={(referenceSeconds) => set({ referenceSeconds })}
        />
      </div>
      <Checkbox
        label="Take every other row backwards"
        hint="It is quicker, but a stage with backlash then shifts those rows"
        value={bothWays}
        onCommit={(bothWays) => set({ bothWays })}
      />
    </div>
  );
}
