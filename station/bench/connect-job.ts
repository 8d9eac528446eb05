// Makes a wizard job's connection on a simulated bench: correctly, or with the mistake that the user asked for.
import { type Job, jobLoad, type Mistake, PAIRS, usesVna } from "../../core/characterization/index.ts";
import { InputError } from "../../core/errors.ts";
import type { Load } from "../../core/standards/load.ts";
import type { SimulatedOperator, SystemPort } from "../../drivers/roles.ts";
import type { Faults } from "../../drivers/simulation/faults.ts";
import { detectorRunOf } from "../project/detector-run.ts";
import { kitOf } from "../project/kit.ts";
import type { Project } from "../project/project.ts";
import type { ProjectSettings } from "../project/schema/settings.ts";
import type { BenchRun } from "./run.ts";
import { simulatedMating } from "./simulated-mating.ts";
import { simulatedSlide } from "./simulated-slide.ts";

const FAULTS: Partial<Record<Mistake, Partial<Faults>>> = {
  "rf-off": { sourceDisconnected: true },
  saturated: { saturatedDetector: true },
  reversed: { reversedDetector: true },
  stuck: { stuckShifter: true },
};

function loadOnPort(settings: Readonly<ProjectSettings>, job: Job, mistake: Mistake | undefined): string | undefined {
  const wanted = jobLoad(job);
  if (mistake === "wrong-shim") {
    const other = kitOf(settings).findLast(({ load }) => load.startsWith("shim:") && load !== wanted);
    return other?.load ?? "short";
  }
  if (mistake !== "unchanged" || job.kind === "detector") return wanted;
  const earlier = settings.wizard.takes
    .map((acquisition) => jobLoad(acquisition.job))
    .findLast((load) => load && load !== wanted);
  return earlier ?? settings.simulation.load;
}

function vnaPorts(
  { wizard }: Readonly<ProjectSettings>,
  job: Job,
  mistake: Mistake | undefined,
): [SystemPort, SystemPort] {
  const last = wizard.takes.findLast((acquisition) => acquisition.job.kind === "vna")?.job;
  const wanted = job.kind === "vna" ? job.pair : "p1p3";
  const [first, second] =
    PAIRS[mistake === "unchanged" && job.kind === "vna" && last?.kind === "vna" ? last.pair : wanted];
  return mistake === "swapped" ? [second, first] : [first, second];
}

/** Runs `work` with the job connected. Afterwards the simulated port holds its own device again. */
export async function whileConnected<T>(
  project: Project,
  run: BenchRun,
  job: Job,
  mistake: Mistake | undefined,
  work: () => Promise<T>,
): Promise<T> {
  if (!run.bench.operator) {
    if (mistake) throw new InputError("a mistake can be made for you only on a simulated bench");
    return work();
  }
  const { settings } = project;
  const { by, restingDb, steps } = detectorRunOf(settings);
  const fault = mistake && FAULTS[mistake];
  const load = loadOnPort(settings, job, mistake);
  const attenuated = job.kind === "detector" && by === "attenuator";
  const connect = async (operator: SimulatedOperator, text: string): Promise<void> =>
    operator.connectLoad(await run.openLoad(text));
  const restore = async (operator: SimulatedOperator): Promise<void> => {
    const { simulation } = project.settings;
    if (attenuated) await operator.setAttenuator(0);
    if (operator.putBack) return operator.putBack();
    if (fault) await operator.setFaults(simulation.faults);
    await connect(operator, simulation.load);
  };

  try {
    await run.attempt(async ({ operator }) => {
      if (job.kind === "slide" || jobLoad(job) === "slide")
        await operator!.connectLoad(simulatedSlide(settings, job, mistake));
      else if (job.kind === "qualify")
        await operator!.connectLoad(await run.openLoad(job.load), simulatedMating(settings, job, mistake));
      else if (load) await connect(operator!, load);
      if (fault) await operator!.setFaults({ ...settings.simulation.faults, ...fault });
      if (usesVna(job))
        await operator!.connectVna({ ports: vnaPorts(settings, job, mistake), throughLoad: job.kind === "s21" });
      if (attenuated)
        await operator!.setAttenuator(steps[job.index - (mistake === "unchanged" ? 1 : 0)].attenuatorDb - restingDb);
    });
    return await work();
  } finally {
    await restore(run.bench.operator);
  }
}

/** On a simulated bench, connects `load` for the user during `work`, and then puts the project's own load back. */
export async function withSimulatedLoad<T>(
  project: Project,
  run: BenchRun,
  load: () => Load | Promise<Load>,
  work: () => Promise<T>,
): Promise<T> {
  if (!run.bench.operator) return work();
  try {
    await run.attempt(async ({ operator }) => operator!.connectLoad(await load()));
    return await work();
  } finally {
    await run.bench.operator.connectLoad(await run.openLoad(project.settings.simulation.load));
  }
}
