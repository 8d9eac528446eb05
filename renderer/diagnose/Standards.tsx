import { type ReactElement, useState } from "react";
import { jobLoad, jobTitle } from "../../core/characterization/jobs.ts";
import { loadTitle } from "../../core/standards/load.ts";
import { OlderStandards } from "../characterize/OlderStandards.tsx";
import { send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { SelectField } from "../ui/fields.tsx";
import { Findings } from "../ui/Findings.tsx";
import { Panel } from "../ui/Panel.tsx";

export function Standards(): ReactElement {
  const standards = useStation(({ wizard }) => wizard.standards);
  const busy = useStation(({ wizard }) => wizard.working !== undefined);
  const refused = useStation(({ wizard }) => (wizard.refused?.step === "standards" ? wizard.refused : undefined));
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
          onClick={() => send("wizard.take", { job: { kind: "standard", load } })}
        >
          Measure standard
        </Button>
      </div>
      {refused && (
        <div className="stack" role="alert">
          <Findings findings={refused.findings} />
          <Button title="The diagnosis then shows what has changed" onClick={() => send("wizard.useAnyway")}>
            Use it anyway
          </Button>
        </div>
      )}
      <OlderStandards />
    </Panel>
  );
}
