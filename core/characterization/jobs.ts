// The wizard's steps, and the jobs in them: each job is one connection and one fresh sweep.
import { loadTitle } from "../standards/load.ts";
import { type PortPair, PAIRS } from "./two-port.ts";

export const STEPS = ["bench", "detector", "system", "review", "standards", "qualify", "verify"] as const;

export type Step = (typeof STEPS)[number];

export const ROUTES = ["slide", "vna", "files", "s21", "power"] as const;

export type Route = (typeof ROUTES)[number];

/** The reason why a route cannot characterize a bench with this many channels, or undefined if it can. */
export function routeRefusal(route: Route, channels: number): string | undefined {
  return channels > 1 && (route === "vna" || route === "s21")
    ? "a VNA cannot characterize several channels, for it would miss how their detectors differ in sensitivity"
    : undefined;
}

/** The routes that take known loads of the user's choice. */
export type LoadRoute = "s21" | "power" | "slide";

/** How a qualification's sweep follows the last: connected anew, repeated at once, or after a wait with nothing touched. */
export const TAKEN = ["connected", "repeated", "waited"] as const;

export type Taken = (typeof TAKEN)[number];

/** `index` counts the connections, repeats or waits of `load`, from 1. */
export interface QualifyJob {
  kind: "qualify";
  load: string;
  taken: Taken;
  index: number;
}

export type Job =
  | QualifyJob
  | { kind: "bench" | "review" }
  /** `index` counts the steps of the detector's run from 0; or the slide's positions from 1, after the plate at 0. */
  | { kind: "detector"; index: number }
  /** `depth` is the reading of the slide's micrometer, in metres. */
  | { kind: "slide"; index: number; depth?: number }
  | { kind: "vna"; pair: PortPair }
  /** `load` is `match`, `short`, `air`, `shim:9mm` or a file of the project. */
  | { kind: "s21" | "power" | "standard" | "verify"; load: string };

/** The ways in which a connection can be made wrongly on a simulated bench. */
export const MISTAKES = [
  "unchanged",
  "wrong-shim",
  "rf-off",
  "saturated",
  "reversed",
  "stuck",
  "swapped",
  "backwards",
  "nudged",
  "mixed-up",
  "loose",
] as const;

export type Mistake = (typeof MISTAKES)[number];

export function stepOf({ kind }: Job): Step {
  if (kind === "vna" || kind === "s21" || kind === "power" || kind === "slide") return "system";
  return kind === "standard" ? "standards" : kind;
}

/** The load on the device's port; undefined when a VNA is connected port to port. */
export function jobLoad(job: Job): string | undefined {
  if ("load" in job) return job.load;
  if (job.kind === "vna") return undefined;
  if (job.kind === "slide" && job.index > 0) return "slide";
  return job.kind === "detector" ? "match" : "short";
}

export function usesVna({ kind }: Job): boolean {
  return kind === "vna" || kind === "s21";
}

export function jobTitle(job: Job): string {
  if (job.kind === "vna") return PAIRS[job.pair].map((port) => `P${port}`).join(" to ");
  if (job.kind === "slide") return job.index === 0 ? "plate" : `position ${job.index}`;
  if (job.kind === "qualify") {
    const load = job.load.startsWith("match") ? "match" : "plate";
    return `${{ connected: load, repeated: `${load} repeat`, waited: "wait" }[job.taken]} ${job.index}`;
  }
  return job.kind === "detector" ? `step ${job.index + 1}` : loadTitle(jobLoad(job)!);
}

/** Whether a sweep for one of these jobs replaces the sweep for the other. */
export function sameJob(a: Job, b: Job): boolean {
  return a.kind === b.kind && (a.kind === "verify" || (jobTitle(a) === jobTitle(b) && jobLoad(a) === jobLoad(b)));
}

export function possibleMistakes(job: Job, hasShifter: boolean): Mistake[] {
  return mistakesOf(job).filter((mistake) => hasShifter || mistake !== "stuck");
}

function mistakesOf(job: Job): Mistake[] {
  if (job.kind === "slide")
    return job.index === 0
      ? ["mixed-up", "rf-off", "stuck"]
      : [...(job.index > 1 ? (["unchanged", "backwards"] as const) : []), "nudged", "mixed-up", "rf-off"];
  if (job.kind === "qualify") return [...(job.taken === "connected" ? (["loose"] as const) : []), "rf-off", "stuck"];
  const shim: Mistake[] = jobLoad(job)?.startsWith("shim:") ? ["wrong-shim"] : [];
  if (usesVna(job)) return ["unchanged", ...shim, "rf-off", "stuck", "swapped"];
  if (job.kind === "detector") return job.index === 0 ? ["rf-off", "saturated", "reversed"] : ["unchanged", "rf-off"];
  return [...(job.kind === "bench" ? [] : ["unchanged" as const]), ...shim, "rf-off", "saturated", "reversed", "stuck"];
}

/** How far each step of a detector's run lies below the first, in dB. */
export function runAttenuations({ stepDb, spanDb }: { stepDb: number; spanDb: number }): number[] {
  return Array.from({ length: Math.floor(spanDb / stepDb + 1e-9) + 1 }, (_, i) => Number((i * stepDb).toFixed(6)));
}
