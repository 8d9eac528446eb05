import {
  type Job,
  jobLoad,
  jobTitle,
  type Mistake,
  possibleMistakes,
  sameJob,
  usesVna,
} from "../../core/characterization/jobs.ts";
import { PAIRS } from "../../core/characterization/two-port.ts";
import { describeLoad } from "../../core/standards/load.ts";
import { rounded } from "../../core/units.ts";
import { SimulatedOperatorField } from "../instruments/SimulatedOperatorField.tsx";
import { attempt, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { OptionalNumberField, SelectField } from "../ui/fields.tsx";
import { Callout } from "../ui/status.tsx";
import { Drawing } from "./Drawing.tsx";
import { takeJob } from "./take.ts";
import { type ReactElement, useState } from "react";

const MISTAKE_NAMES: Record<Mistake, string> = {
  unchanged: "Leave the last one in place",
  "wrong-shim": "Use the wrong shim",
  "rf-off": "Leave RF off",
  saturated: "Saturate the detector",
  reversed: "Reverse the detector",
  stuck: "Leave the shifter unplugged",
  swapped: "Swap the ports",
  backwards: "Move the slide backwards",
  nudged: "Move it during the sweep",
  "mixed-up": "Swap the plate and the slide",
  loose: "Leave the flange loose",
};

/** `step` is how far to move a slide, in metres. */
function instruction(job: Job, step: number, asksDepth: boolean): string {
  if (jobLoad(job) === "slide") {
    const distance = `about ${rounded(step * 1e3, 2)} mm`;
    return job.kind === "slide" && job.index === 1
      ? `Put the sliding short on P2, with its face ${distance} in from the flange.${asksDepth ? "" : " It need not be measured."}`
      : `Leave the sliding short connected. Move it ${distance} further from the flange than its last position, and keep it still.`;
  }
  if (job.kind === "qualify" && job.taken === "repeated")
    return `Leave ${describeLoad(job.load)} on P2, and touch nothing.`;
  if (job.kind === "qualify" && job.taken === "waited")
    return "Leave the plate on P2. Wait as long as you would between the standards and a device, and then measure.";
  if (job.kind === "qualify" && job.index > 1)
    return `Take ${describeLoad(job.load)} right off P2, and put it on again as you would a device.`;
  if (job.kind === "vna") {
    const [first, second] = PAIRS[job.pair];
    return `Connect the calibrated VNA's port 1 to P${first} and its port 2 to P${second}. Put a match on P${6 - first - second}.`;
  }
  const load = `Put ${describeLoad(jobLoad(job)!)} on P2.`.replace(
    "Put nothing on P2",
    "Leave P2 open, facing free space",
  );
  return job.kind === "s21" ? `Keep the VNA's port 1 on P1 and its port 2 on P3. ${load}` : load;
}

interface ConnectProps {
  job: Job;
  /** A sentence that follows the instruction. */
  also?: string;
  label?: string;
  /** Runs in place of measuring this one job. */
  run?: (mistake: Mistake | undefined) => Promise<{ used: boolean }>;
  onUsed?: () => void;
}

/** One connection: its drawing, its words, and the button that measures it. */
export function Connect({
  job,
  also = "",
  label = `Measure ${jobTitle(job)}`,
  run,
  onUsed,
}: ConnectProps): ReactElement {
  const simulated = useStation(({ bench }) => bench.simulated);
  const operator = useStation(({ wizard }) => wizard.operator);
  const restingDb = useStation(({ wizard }) => wizard.detectorRun.restingDb);
  const hasShifter = useStation(({ project }) => project.settings.bench.states.length > 1);
  const busy = useStation(({ wizard }) => wizard.working !== undefined);
  const unfinished = useStation(({ wizard }) => wizard.unfinished);
  const asksDepth = useStation(({ wizard }) => wizard.needsMicrometer) && job.kind === "slide" && job.index > 0;
  const words = instruction(
    job,
    useStation(({ wizard }) => wizard.slideStep),
    asksDepth,
  );
  const [chosen, setChosen] = useState<Mistake | "none">("none");
  const [depth, setDepth] = useState<number>();
  const mistakes = possibleMistakes(job, hasShifter);
  const mistake = mistakes.find((each) => each === chosen);

  const measure = (resume: boolean): void =>
    attempt(async () => {
      const { used } = await (run && !resume
        ? run(mistake)
        : takeJob(asksDepth ? { ...job, depth } : job, { mistake, resume }));
      setChosen("none");
      if (!used) return;
      setDepth(undefined);
      onUsed?.();
    });

  return (
    <div className="stack connect">
      <Drawing job={job} description={words} />
      <p>
        {words} {also}
        {restingDb > 0 && job.kind !== "detector" && !usesVna(job) && `Keep the attenuator at ${restingDb} dB.`}
      </p>
      {asksDepth && (
        <OptionalNumberField
          unit={1e-3}
          label="Micrometer's reading (mm)"
          hint="Its zero may lie anywhere, and it may count either way"
          placeholder="Read it for each position"
          value={depth ?? null}
          onCommit={(value) => setDepth(value ?? undefined)}
        />
      )}
      {simulated && !operator && (
        <>
          <Callout tone="warning">
            These instruments are simulated, and nothing changes their load until the simulated operator has an address.
          </Callout>
          <SimulatedOperatorField />
        </>
      )}
      {simulated && operator && (
        <SelectField
          inline
          label="Simulated operator"
          hint="The simulator makes the connection for you. Make it wrongly to see the mistake caught"
          value={mistake ?? "none"}
          choices={[
            { value: "none", label: "Connect it correctly" },
            ...mistakes.map((value) => ({ value, label: MISTAKE_NAMES[value] })),
          ]}
          onCommit={setChosen}
        />
      )}
      <div className="row">
        <Button kind="primary" style={{ flexGrow: 1 }} disabled={busy} onClick={() => measure(false)}>
          {label}
        </Button>
        {!busy && unfinished && sameJob(unfinished, job) && jobLoad(unfinished) === jobLoad(job) && (
          <Button
            title="Keeps the readings so far. Only if nothing has been reconnected since"
            onClick={() => measure(true)}
          >
            Go on where it stopped
          </Button>
        )}
      </div>
    </div>
  );
}
