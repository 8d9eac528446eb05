import { jobTitle, type Step, stepOf, STEPS } from "../../core/characterization/jobs.ts";
import { measuredTable } from "../../core/characterization/qualification/wording.ts";
import type { StepView } from "../../station/features/wizard/state.ts";
import { Plots } from "../charts/Plots.tsx";
import { useAnswer } from "../link/answer.ts";
import { attempt, call, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Findings } from "../ui/Findings.tsx";
import { Empty, Panel } from "../ui/Panel.tsx";
import { Table } from "../ui/Table.tsx";
import { BenchStep } from "./BenchStep.tsx";
import { Connect } from "./Connect.tsx";
import { DetectorStep } from "./DetectorStep.tsx";
import { StandardsStep, VerifyStep } from "./LoadSteps.tsx";
import { Mark } from "./Mark.tsx";
import { QualifyStep } from "./QualifyStep.tsx";
import { SystemStep } from "./SystemStep.tsx";
import type { StepProps } from "./step.ts";
import { overrule, takeJob } from "./take.ts";
import "./characterize.css";
import { type ComponentType, type ReactElement, useState } from "react";

const PAGES: Record<Step, { title: string; purpose: string; Page: ComponentType<StepProps> }> = {
  bench: { title: "Bench", purpose: "Describe the bench, and check it with the plate.", Page: BenchStep },
  detector: { title: "Detector", purpose: "Find how each detector's volts follow power.", Page: DetectorStep },
  system: {
    title: "System",
    purpose: "Measure the path between source, device and detector in every state.",
    Page: SystemStep,
  },
  review: {
    title: "Review",
    purpose: "See how the states differ, and how accurate the analyzer can be. The short shows the noise.",
    Page: () => <Connect job={{ kind: "review" }} />,
  },
  standards: {
    title: "Standards",
    purpose: "Optional. A flat plate finds the bench's own errors, and a second load makes that more accurate.",
    Page: StandardsStep,
  },
  qualify: {
    title: "Qualify",
    purpose:
      "Optional. Measure how well connections repeat, the noise and the drift, which the budget otherwise assumes.",
    Page: QualifyStep,
  },
  verify: {
    title: "Verify",
    purpose: "Measure a known load, or a position of the slide, that has not been used so far.",
    Page: VerifyStep,
  },
};

/** The step to open first: that of an interrupted sweep, or else the first that is still to do. */
function resumedStep(): Step {
  const { steps, unfinished, qualifying } = useStation.getState().wizard;
  if (unfinished) return stepOf(unfinished);
  const done = STEPS.findLastIndex((step) => steps[step].level !== "todo");
  const next = STEPS[Math.min(done + 1, STEPS.length - 1)];
  // A qualification is long and optional, so the wizard opens there only if one has been begun.
  const isQualifying = !qualifying.isInUse && qualifying.parts.some((part) => part.next.index > 1);
  if (isQualifying) return "qualify";
  return STEPS.find((step) => steps[step].level === "stale") ?? (next === "qualify" ? "verify" : next);
}

export function CharacterizeScreen(): ReactElement {
  const [step, setStep] = useState(resumedStep);
  const steps = useStation(({ wizard }) => wizard.steps);
  return (
    <div className="characterize">
      <nav className="panel steps" aria-label="Steps">
        {STEPS.map((name, i) => (
          <button
            key={name}
            type="button"
            aria-current={name === step ? "step" : undefined}
            onClick={() => setStep(name)}
          >
            <Mark level={steps[name].level}>{i + 1}</Mark>
            <strong>{PAGES[name].title}</strong>
            <span className="muted">
              {steps[name].level === "stale" ? `Stale: ${steps[name].note}` : steps[name].note}
            </span>
          </button>
        ))}
      </nav>
      <StepPage key={step} step={step} onStep={setStep} />
    </div>
  );
}

function StepPage({ step, onStep }: { step: Step; onStep: (step: Step) => void }): ReactElement {
  const { title, purpose, Page } = PAGES[step];
  const next = STEPS.at(STEPS.indexOf(step) + 1);
  const settings = useStation(({ project }) => project.settings);
  const working = useStation(({ wizard }) => wizard.working);
  const refused = useStation(({ wizard }) =>
    wizard.refused?.step === step || (step === "system" && wizard.refused?.step === "verify")
      ? wizard.refused
      : undefined,
  );
  const [preview, setPreview] = useState<StepView>();
  const { value: stored, stale } = useAnswer(() => call("wizard.view", step), [step, settings]);
  const { findings = [], plots = [], learned = [], measured } = preview ?? refused ?? stored ?? {};

  return (
    <>
      <Panel
        title={title}
        className="step"
        tools={next && <Button onClick={() => onStep(next)}>Next: {PAGES[next].title}</Button>}
      >
        <p className="muted">{purpose}</p>
        <Page onPreview={setPreview} onStep={onStep} />
      </Panel>
      <div className={working || (stale && !preview && !refused) ? "stack results outdated" : "stack results"}>
        <div className="stack scrolls verdict" role="status" aria-label="Verdict" tabIndex={0}>
          <Findings findings={working ? working.early : stale && !preview && !refused ? [] : findings} />
          {learned.length > 0 && !working && !stale && (
            <details className="learned">
              <summary>What the readings showed of this bench</summary>
              <Table
                label="Assumed and learned"
                rows={[["Sizes are standard deviations", "Assumed", "Learned"], ...learned]}
              />
            </details>
          )}
          {refused && !preview && (
            <div className="row refused">
              <span className="muted">This result was not put into use. Its readings are kept in the project.</span>
              {refused.redo.map((job) => (
                <Button
                  key={jobTitle(job)}
                  kind="primary"
                  title={`Connect ${jobTitle(job)} first. No other step is redone`}
                  onClick={() => attempt(() => takeJob(job))}
                >
                  Measure {jobTitle(job)} again
                </Button>
              ))}
              <Button onClick={() => attempt(overrule)}>Use it anyway</Button>
            </div>
          )}
        </div>
        {measured && (
          <div className="panel measured">
            <Table label="Measured terms" rows={measuredTable(measured)} />
          </div>
        )}
        {plots.length > 0 ? (
          <Plots plots={plots} />
        ) : (
          <div className="panel grow">
            <Empty title={working ? "Measuring…" : stale ? "Working it out…" : "Nothing to show yet"}>
              {working || stale ? "The result" : "Do what the step asks, at the left. Its result"} is plotted and
              checked here.
            </Empty>
          </div>
        )}
      </div>
    </>
  );
}
