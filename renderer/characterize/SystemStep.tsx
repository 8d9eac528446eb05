import { type ReactElement, useState } from "react";
import { jobLoad, jobTitle, type LoadRoute, loadTitle, type Route } from "../../core/characterization/jobs.ts";
import { call, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Checkbox, SelectField } from "../ui/fields.tsx";
import type { StepProps } from "./step.ts";
import { Connect } from "./Connect.tsx";
import { JobList, keyOf } from "./JobList.tsx";
import { KitButton } from "./Kit.tsx";
import { SystemFiles } from "./SystemFiles.tsx";
import { isOpen } from "./take.ts";

const ROUTES: { value: Route; label: string }[] = [
  { value: "vna", label: "With a VNA: three connections" },
  { value: "s21", label: "With a VNA that stays in place: three known loads" },
  { value: "power", label: "With no VNA: six known loads" },
  { value: "files", label: "From .s3p or .s2p files" },
];

export function SystemStep({ onPreview }: StepProps): ReactElement {
  const route = useStation(({ project }) => project.settings.wizard.route);
  return (
    <>
      <SelectField label="Route" value={route} choices={ROUTES} onCommit={(value) => call("wizard.setRoute", value)} />
      {route === "files" ? <SystemFiles onPreview={onPreview} /> : <Connections key={route} route={route} />}
    </>
  );
}

function Connections({ route }: { route: Exclude<Route, "files"> }): ReactElement {
  const jobs = useStation(({ wizard }) => wizard.route);
  const [picked, setPicked] = useState<string>();
  const shown = jobs.find((each) => keyOf(each) === picked) ?? jobs.find(isOpen) ?? jobs.at(-1);
  return (
    <>
      {route !== "vna" && <LoadChoice route={route} chosen={jobs.map(({ job }) => jobLoad(job)!)} />}
      <JobList jobs={jobs} shown={shown} onShow={setPicked} />
      {shown && (
        <Connect
          job={shown.job}
          label={`Measure ${jobTitle(shown.job)}${shown.level === "fail" ? " again" : ""}`}
          onUsed={() => setPicked(undefined)}
        />
      )}
      {shown && !jobs.some(isOpen) && (
        <Button
          title="From the sweeps that are stored, with no reconnecting"
          onClick={() => send("wizard.makeSystem", route)}
        >
          Work the system out again
        </Button>
      )}
    </>
  );
}

function LoadChoice({ route, chosen }: { route: LoadRoute; chosen: string[] }): ReactElement {
  const kit = useStation(({ wizard }) => wizard.kit);
  const choose = (load: string, on: boolean): Promise<void> =>
    call("wizard.chooseLoads", { route, loads: on ? [...chosen, load] : chosen.filter((each) => each !== load) });
  return (
    <details>
      <summary>Choose the loads</summary>
      <div className="thirds">
        {kit.map(({ load }) => (
          <Checkbox
            key={load}
            label={loadTitle(load)}
            value={chosen.includes(load)}
            onCommit={(on) => choose(load, on)}
          />
        ))}
        <KitButton />
      </div>
    </details>
  );
}
