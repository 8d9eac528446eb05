// The two steps that measure one load of the kit.
import { type ReactElement, useState } from "react";
import { loadTitle } from "../../core/standards/load.ts";
import { LoadField } from "../kits/LoadField.tsx";
import { attempt, call, saveFile, send, useStation } from "../link/connection.ts";
import { showScreen } from "../shell/navigation.ts";
import { Button } from "../ui/Button.tsx";
import { Connect } from "./Connect.tsx";
import { JobList, keyOf } from "./JobList.tsx";
import { KitButton } from "./Kit.tsx";
import { OlderStandards } from "./OlderStandards.tsx";

export function StandardsStep(): ReactElement {
  const standards = useStation(({ wizard }) => wizard.standards);
  const unfinished = useStation(({ wizard }) => wizard.unfinished);
  const [picked, setPicked] = useState(unfinished?.kind === "standard" ? unfinished.load : "short");
  const shown = standards.find((each) => keyOf(each) === picked) ?? standards.at(0);
  return (
    <>
      <JobList jobs={standards} shown={shown} onShow={setPicked} />
      {shown && <Connect job={shown.job} />}
      <OlderStandards />
      <div className="row">
        <KitButton />
        {shown && shown.level !== "todo" && (
          <Button onClick={() => send("standards.remove", keyOf(shown))}>Stop using {loadTitle(keyOf(shown))}</Button>
        )}
      </div>
    </>
  );
}

export function VerifyStep(): ReactElement {
  const unused = useStation(({ wizard }) => wizard.unused);
  const kit = useStation(({ wizard }) => wizard.kit);
  const level = useStation(({ wizard }) => wizard.steps.verify.level);
  const [picked, setPicked] = useState<string>();
  const load = unused.find((each) => each === picked) ?? unused.at(-1);
  return (
    <>
      {load === undefined ? (
        <p>Every load of the kit went into this characterization. Add another to verify with.</p>
      ) : (
        <>
          <LoadField
            label="Known load"
            value={load}
            choices={unused.map((value) => ({ value, label: loadTitle(value) }))}
            onCommit={async (load) => {
              if (!unused.includes(load)) await call("wizard.setKit", [...kit, { load }]);
              setPicked(load);
            }}
          />
          <Connect job={{ kind: "verify", load }} label={`Verify with ${loadTitle(load)}`} />
        </>
      )}
      <div className="row">
        <KitButton />
        {level !== "todo" && level !== "stale" && (
          <Button onClick={() => attempt(async () => saveFile(await call("wizard.report")))}>Save a report…</Button>
        )}
        {level === "pass" && <Button onClick={() => showScreen("Measure")}>Go to Measure</Button>}
      </div>
    </>
  );
}
