import { type ReactElement, useState } from "react";
import { jobTitle, type LoadRoute, type Route, routeRefusal } from "../../core/characterization/jobs.ts";
import { FEWEST_WITH_SLIDE, MOST_POSITIONS } from "../../core/characterization/power/slide.ts";
import { loadTitle } from "../../core/standards/load.ts";
import { call, send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Checkbox, SelectField } from "../ui/fields.tsx";
import { sentence } from "../ui/text.ts";
import { Connect } from "./Connect.tsx";
import { JobList, keyOf } from "./JobList.tsx";
import { KitButton } from "./Kit.tsx";
import { SystemFiles } from "./SystemFiles.tsx";
import type { StepProps } from "./step.ts";
import { isOpen } from "./take.ts";

const ROUTES: { value: Route; label: string }[] = [
  { value: "slide", label: "With no VNA: a plate, a match and a slide" },
  { value: "vna", label: "With a VNA: three connections" },
  { value: "s21", label: "With a VNA that stays in place: three known loads" },
  { value: "power", label: "With no VNA: six known loads" },
  { value: "files", label: "From .s3p or .s2p files" },
];

export function SystemStep({ onPreview, onStep }: StepProps): ReactElement {
  const route = useStation(({ project }) => project.settings.wizard.route);
  const channels = useStation(({ project }) => project.settings.bench.channels);
  const choices = ROUTES.filter(({ value }) => value === route || !routeRefusal(value, channels));
  const refusal = ROUTES.map(({ value }) => routeRefusal(value, channels)).find(Boolean);
  return (
    <>
      <SelectField label="Route" value={route} choices={choices} onCommit={(value) => call("wizard.setRoute", value)} />
      {refusal && <p className="muted">{sentence(refusal)}.</p>}
      {route === "files" ? (
        <SystemFiles onPreview={onPreview} />
      ) : (
        <Connections key={route} route={route} onStep={onStep} />
      )}
    </>
  );
}

const MORE = "one more position";

function Connections({ route, onStep }: { route: Exclude<Route, "files"> } & Pick<StepProps, "onStep">): ReactElement {
  const jobs = useStation(({ wizard }) => wizard.route);
  const [picked, setPicked] = useState<string>();
  const made = useStation(
    ({ project, wizard }) =>
      project.settings.characterization.system?.route === "slide" && wizard.steps.system.level !== "stale",
  );
  const next = jobs.at(-1)?.job;
  const done = next?.kind === "slide" && !jobs.some(isOpen);
  const measured = jobs.filter(({ level }) => level !== "todo" && level !== "stale").length;
  // A run that the checks will not call enough can still be ended.
  const canMake = measured === jobs.length || (route === "slide" && measured >= FEWEST_WITH_SLIDE);
  const shown = jobs.find((each) => keyOf(each) === picked) ?? jobs.find(isOpen) ?? jobs.at(-1);
  return (
    <>
      {route !== "vna" && (
        <LoadChoice route={route} chosen={jobs.flatMap(({ job }) => ("load" in job ? job.load : []))} />
      )}
      <JobList jobs={jobs} shown={done && picked === undefined ? undefined : shown} onShow={setPicked} />
      {done && picked === MORE ? (
        <Connect job={{ ...next, index: next.index + 1 }} onUsed={() => setPicked(undefined)} />
      ) : done && made && picked === undefined ? (
        <Connect
          job={{ kind: "verify", load: "slide" }}
          label="Verify on a new position"
          onUsed={() => onStep("verify")}
        />
      ) : (
        shown && (
          <Connect
            job={shown.job}
            label={`Measure ${jobTitle(shown.job)}${shown.level === "fail" ? " again" : ""}`}
            onUsed={() => setPicked(undefined)}
          />
        )
      )}
      {shown && canMake && (
        <div className="row">
          {done && next.index < MOST_POSITIONS && <Button onClick={() => setPicked(MORE)}>Add a position</Button>}
          <Button
            style={{ flexGrow: 1 }}
            title="From the sweeps that are stored, with no reconnecting"
            onClick={() => send("wizard.makeSystem", route)}
          >
            {jobs.some(isOpen) ? "Compute the system from these" : "Compute the system again"}
          </Button>
        </div>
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
      <summary>{route === "slide" ? "Choose the loads besides the plate" : "Choose the loads"}</summary>
      <div className="thirds">
        {kit
          .filter(({ load }) => route !== "slide" || load !== "short")
          .map(({ load }) => (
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
