// What a diagnosis and the uncertainty rest on.
import { type ReactElement, useState } from "react";
import { jobLoad, jobTitle, loadTitle } from "../../core/characterization/jobs.ts";
import { call, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { NumberField, SelectField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";

export function Standards(): ReactElement {
  const standards = useStation(({ wizard }) => wizard.standards);
  const busy = useStation(({ wizard }) => wizard.working !== undefined);
  const [load, setLoad] = useState("short");
  const inUse = standards.filter(({ level }) => level !== "todo" && level !== "stale").map(({ job }) => jobTitle(job));
  return (
    <Panel title="Standards">
      <p className="muted">
        They show the bench as it was when they were measured. In use: {inUse.join(", ") || "none"}.
      </p>
      <div className="pairs" style={{ alignItems: "end" }}>
        <SelectField
          label="Load on the port"
          value={load}
          choices={standards.map(({ job }) => ({ value: jobLoad(job)!, label: jobTitle(job) }))}
          onCommit={setLoad}
        />
        <Button
          kind="primary"
          disabled={busy}
          title={`Connect ${loadTitle(load)} first`}
          onClick={() => send("standards.measure", load)}
        >
          Measure it
        </Button>
      </div>
    </Panel>
  );
}

export function VnaResiduals(): ReactElement {
  const residuals = useStation(({ project }) => project.settings.correction.vnaResiduals);
  const field = (name: keyof typeof residuals) => ({
    value: residuals[name],
    hint: "A linear size, such as 0.003. It only widens the uncertainty",
    onCommit: (size: number) => call("diagnosis.setVnaResiduals", { ...residuals, [name]: size }),
  });
  return (
    <Panel title="Residuals of the characterizing VNA">
      <div className="thirds">
        <NumberField label="Directivity" {...field("directivity")} />
        <NumberField label="Tracking" {...field("tracking")} />
        <NumberField label="Load match" {...field("loadMatch")} />
      </div>
    </Panel>
  );
}
