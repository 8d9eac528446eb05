import { type ReactElement, useState } from "react";
import { runAttenuations } from "../../core/characterization/jobs.ts";
import { isMultiplied } from "../../core/network/frequency-map.ts";
import { call, send, useStation } from "../link/connection.ts";
import { Button, FileButton } from "../ui/Button.tsx";
import { NumberField, SelectField } from "../ui/fields.tsx";
import { Connect } from "./Connect.tsx";

const METHODS = [
  { value: "attenuator", label: "Step an attenuator" },
  { value: "source", label: "Step the source's power" },
  { value: "file", label: "Read a table from a file" },
  { value: "square", label: "Assume square law" },
  { value: "log", label: "Assume a log law" },
] as const;

export function DetectorStep(): ReactElement {
  const by = useStation(({ wizard }) => wizard.detectorRun.by);
  const multiplied = useStation(({ project }) => isMultiplied(project.settings.bench.maps));
  const law = useStation(({ project }) => project.settings.characterization.detector);
  const [other, setOther] = useState<"file" | "square" | "log" | undefined>(
    law?.kind === "table" ? undefined : law?.kind,
  );
  return (
    <>
      <SelectField
        label="Method"
        value={other ?? by}
        choices={METHODS.map((method) =>
          multiplied && method.value === "source"
            ? { ...method, label: `${method.label} (not behind a multiplier, which is saturated)`, disabled: true }
            : method,
        )}
        onCommit={async (method) => {
          const stepped = method === "attenuator" || method === "source";
          if (stepped && method !== by) await call("wizard.setDetectorRun", { by: method });
          setOther(stepped ? undefined : method);
        }}
      />
      {!other && <SteppedRun />}
      {other === "file" && (
        <>
          <p>A CSV with the columns Frequency (GHz), Attenuation (dB) and Detector (mV).</p>
          <FileButton kind="primary" onFiles={([file]) => call("wizard.importDetector", file)}>
            Choose the table…
          </FileButton>
        </>
      )}
      {other === "square" && (
        <Button kind="primary" onClick={() => send("wizard.setDetectorLaw", { kind: "square" })}>
          Use square law
        </Button>
      )}
      {other === "log" && <LogLaw stored={law?.kind === "log" ? law : { voltsPerDb: -0.025, interceptDbm: 20 }} />}
    </>
  );
}

function LogLaw({ stored }: { stored: { voltsPerDb: number; interceptDbm: number } }): ReactElement {
  const [voltsPerDb, setSlope] = useState(stored.voltsPerDb);
  const [interceptDbm, setIntercept] = useState(stored.interceptDbm);
  return (
    <>
      <div className="pairs">
        <NumberField label="Slope (mV/dB)" unit={1e-3} value={voltsPerDb} onCommit={setSlope} />
        <NumberField
          label="Intercept (dBm)"
          hint="The power that would give 0 V"
          value={interceptDbm}
          onCommit={setIntercept}
        />
      </div>
      <p className="muted">Switch the meter&apos;s dark reading off on the Instruments screen.</p>
      <Button kind="primary" onClick={() => send("wizard.setDetectorLaw", { kind: "log", voltsPerDb, interceptDbm })}>
        Use this law
      </Button>
    </>
  );
}

function SteppedRun(): ReactElement {
  const run = useStation(({ project }) => project.settings.wizard.detectorRun);
  const done = useStation(({ wizard }) => wizard.detectorSteps);
  const operator = useStation(({ wizard }) => wizard.operator);
  const by = useStation(({ wizard }) => wizard.detectorRun.by);
  const multiplied = useStation(({ project }) => isMultiplied(project.settings.bench.maps));
  const steps = runAttenuations(run);
  const index = done < steps.length ? done : 0;
  const byHand = by === "attenuator" && !operator;
  const field = (name: "stepDb" | "spanDb" | "headroomDb") => ({
    value: run[name],
    onCommit: (value: number) => call("wizard.setDetectorRun", { [name]: value }),
  });
  return (
    <>
      <div className="thirds">
        <NumberField label="Step (dB)" {...field("stepDb")} />
        <NumberField label="Span (dB)" {...field("spanDb")} />
        <NumberField
          label="Headroom (dB)"
          hint={
            multiplied
              ? "The attenuator is set to this for all other sweeps, so that the run covers the top of any standing wave"
              : "The run starts this far above the sweep's power, to hold the top of any standing wave"
          }
          {...field("headroomDb")}
        />
      </div>
      <Connect
        job={{ kind: "detector", index }}
        also={`${by === "attenuator" ? `Set the attenuator to ${steps[index]} dB. ` : ""}The dark reading is taken first, with RF off.`}
        label={
          byHand
            ? `Read step ${index + 1} of ${steps.length}, at ${steps[index]} dB`
            : `Read steps ${index + 1} to ${steps.length}`
        }
        run={byHand ? undefined : (mistake) => call("wizard.runDetector", { first: index, mistake })}
      />
      {index > 0 && <Button onClick={() => send("wizard.setDetectorRun", {})}>Start the run again</Button>}
    </>
  );
}
