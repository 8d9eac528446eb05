// The Qualify step: which sweep comes next, what the sweeps so far show, and putting that into use.
import {
  type Qualification,
  qualify,
  type QualifyJob,
  type Taken,
  TooFewRepeats,
} from "../../../core/characterization/index.ts";
import { counted, ignoreWarnings, InputError } from "../../../core/errors.ts";
import { deviationPlots } from "../../../core/figures/qualification.ts";
import { type Finding, gravest, pass, warning } from "../../../core/finding.ts";
import { type Budget, budgetFileOf, dayOf } from "../../../core/model/index.ts";
import { rounded } from "../../../core/units.ts";
import { kindOfLoad } from "../../../core/standards/kit-load.ts";
import { budgetInForce } from "../../measuring/calibration-input.ts";
import { openCharacterization } from "../../project/characterization-files.ts";
import { kitOf } from "../../project/kit.ts";
import { measuredInForce, qualifyingAcquisitions, whyQualificationStale } from "../../project/qualification.ts";
import { evenFrequencies, type ProjectSettings } from "../../project/schema/settings.ts";
import { QUALIFICATION_DEPENDS_ON, stepBasis } from "../../project/step-dependencies.ts";
import type { StoredProject } from "../../project/stored.ts";
import { openLoadAcquisition } from "../../project/acquisitions.ts";
import type { QualifyPart, Qualifying, StepStatus, StepView } from "./state.ts";

type Settings = Readonly<ProjectSettings>;

/** Each load stays on for its repeats. The plate comes last, and stays on for the waits too. */
const PLAN: [kind: "match" | "short", taken: Taken, advised: number][] = [
  ["match", "connected", 10],
  ["match", "repeated", 4],
  ["short", "connected", 10],
  ["short", "repeated", 4],
  ["short", "waited", 3],
];
/** In seconds. */
const SHORTEST_WAIT = 60;

function partsOf(settings: Settings): QualifyPart[] {
  const jobs = qualifyingAcquisitions(settings).map(({ job }) => job);
  const last = settings.wizard.takes.at(-1)?.job;
  return PLAN.map(([kind, taken, advised]) => {
    const isOfKind = ({ load }: { load: string }): boolean => kindOfLoad(load) === kind;
    const load = (jobs.find(isOfKind) ?? kitOf(settings).find(isOfKind))?.load ?? kind;
    const done = jobs.filter((job) => job.load === load && job.taken === taken).length;
    const isReady = taken === "connected" || (last === jobs.at(-1) && jobs.at(-1)?.load === load);
    return { next: { kind: "qualify", load, taken, index: done + 1 }, advised, isReady };
  });
}

/** Whether the budget in force was evaluated from all the sweeps so far. */
function isInUse(settings: Settings): boolean {
  const [stored, last] = [settings.characterization.qualification, qualifyingAcquisitions(settings).at(-1)];
  return stored !== undefined && !whyQualificationStale(settings) && (!last || last.takenAt === stored.takenAt);
}

export function qualifyingOf(settings: Settings): Qualifying {
  return { parts: partsOf(settings), measured: measuredInForce(settings), isInUse: isInUse(settings) };
}

export function qualifyStatus(settings: Settings): StepStatus {
  const [stored, sweeps] = [settings.characterization.qualification, qualifyingAcquisitions(settings).length];
  const reason = whyQualificationStale(settings);
  if (reason) return { level: "stale", note: reason };
  if (stored && isInUse(settings))
    return { level: gravest(stored.findings), note: `In use, ${dayOf(new Date(stored.takenAt))}` };
  if (stored) return { level: "warning", note: "Later sweeps are not in use" };
  return { level: "todo", note: sweeps > 0 ? `${counted(sweeps, "sweep")}, not in use` : "Assumed (optional)" };
}

export function requireNext(settings: Settings, job: QualifyJob): void {
  const part = partsOf(settings).find(({ next }) => next.load === job.load && next.taken === job.taken);
  if (!part) throw new InputError("a bench is qualified with its match and its plate, and its drift with the plate");
  if (!part.isReady) throw new InputError("the load must have stayed on since its last sweep; reconnect it first");
  if (job.index !== part.next.index)
    throw new InputError(`a qualification's sweeps are taken in order, and number ${part.next.index} is next`);
}

async function evaluate(project: StoredProject): Promise<Qualification> {
  const { settings } = project;
  const takes = qualifyingAcquisitions(settings);
  const sweeps = await Promise.all(
    takes.map(async (take) => ({ ...(await openLoadAcquisition(project, take)), taken: take.job.taken })),
  );
  const characterization = await openCharacterization(project, evenFrequencies(settings.sweep), ignoreWarnings);
  // An earlier qualification must not act as a prior for this one.
  const unqualified = { ...settings.characterization, qualification: undefined };
  const budget = budgetInForce({ ...settings, characterization: unqualified });
  const date = dayOf(new Date(takes.at(-1)?.takenAt ?? Date.now()));
  const result = qualify({ characterization, budget }, sweeps, date, ignoreWarnings);
  return { ...result, findings: [...result.findings, ...describeWaits(settings)] };
}

/** The simulated operator skips the wait. */
function describeWaits(settings: Settings): Finding[] {
  const waits = qualifyingAcquisitions(settings).flatMap(({ job, takenAt, simulated }, i, all) =>
    job.taken === "waited" && !simulated ? (Date.parse(takenAt) - Date.parse(all[i - 1].takenAt)) / 1e3 : [],
  );
  if (waits.length === 0) return [];
  const shortest = Math.min(...waits);
  return [
    shortest < SHORTEST_WAIT
      ? warning(
          `one wait took only ${rounded(shortest, 2)} s, so the drift may be far too small; start again and wait longer`,
        )
      : pass(
          `the drift holds for about ${rounded(shortest / 60, 2)} min after the standards, which was the shortest wait`,
        ),
  ];
}

/** The qualification as the project stores it. */
export async function qualificationOf(project: StoredProject) {
  const { settings } = project;
  const { measured, findings } = await evaluate(project);
  const { takenAt, simulated } = qualifyingAcquisitions(settings).at(-1)!;
  return { measured, findings, takenAt, basis: stepBasis(settings, QUALIFICATION_DEPENDS_ON, simulated) };
}

/**
 * Replaces the project's budget with a file's. The file's measured terms are taken to have been measured on this bench.
 */
export function adoptBudget(settings: ProjectSettings, budget: Budget, name: string): void {
  const { measured = {}, ...file } = budgetFileOf(budget);
  const typed = Object.entries(file).filter(([term]) => term !== "version" && !(term in measured));
  settings.correction.budget = typed.length > 0 ? Object.fromEntries(typed) : "ordinary";
  const day = Object.values(measured).at(0)?.date;
  if (!day) return void delete settings.characterization.qualification;
  settings.characterization.qualification = {
    measured,
    findings: [pass(`the values came from ${name}`)],
    takenAt: new Date(`${day}T12:00`).toISOString(),
    basis: stepBasis(settings, QUALIFICATION_DEPENDS_ON),
  };
}

export async function qualifyView(project: StoredProject): Promise<StepView> {
  const { settings } = project;
  const stored = isInUse(settings) ? settings.characterization.qualification : undefined;
  const inForce = stored && {
    findings: [pass("the budget has these values"), ...stored.findings],
    measured: stored.measured,
  };
  if (qualifyingAcquisitions(settings).length === 0) return { findings: [], plots: [], ...inForce };
  try {
    const { measured, findings, deviations } = await evaluate(project);
    return { findings, measured, plots: deviationPlots(deviations), ...inForce };
  } catch (error) {
    if (!(error instanceof TooFewRepeats)) throw error;
    return { findings: [warning(error.message)], plots: [] };
  }
}
