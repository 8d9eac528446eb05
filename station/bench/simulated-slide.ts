// Where the simulated operator leaves the sliding short: near the requested position, with a seeded error.
import { type Job, type Mistake, slideReflection, slideStep } from "../../core/characterization/index.ts";
import { seededRandom } from "../../core/math/random.ts";
import { sum } from "../../core/math/statistics.ts";
import { NOMINAL_OHMS } from "../../core/network/network.ts";
import { traceOf, valueAt } from "../../core/network/trace.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import type { Load } from "../../core/standards/load.ts";
import { SLIDE_MAGNITUDE } from "../../drivers/simulation/hardware.ts";
import { type ProjectSettings, evenFrequencies } from "../project/schema/settings.ts";
import { slideMoves } from "../project/acquisitions.ts";

/** The largest relative error of a step. */
const UNEVENNESS = 0.2;

/** What is on the port for a job of the slide's route, its plate included. */
export function simulatedSlide(settings: Readonly<ProjectSettings>, job: Job, mistake: Mistake | undefined): Load {
  const guide = parseGuide(settings.bench.guide);
  const stepOf = (move: number): number => slideStep(guide, settings.sweep.startHz, settings.sweep.stopHz, move);
  const depthAfter = (moves: number): number => {
    const random = seededRandom(17);
    return sum(Array.from({ length: moves }, (_, i) => stepOf(i + 1) * (1 + UNEVENNESS * (2 * random.uniform() - 1))));
  };
  const moves = slideMoves(settings);
  if (job.kind === "slide" && job.index === 0)
    return mistake === "mixed-up" ? { kind: "slide", depth: 3.3 * stepOf(1) } : { kind: "short" };
  if (mistake === "mixed-up") return { kind: "short" };
  if (mistake === "unchanged") return { kind: "slide", depth: depthAfter(moves) };
  if (mistake === "backwards") return { kind: "slide", depth: depthAfter(moves) - 0.6 * stepOf(moves) };
  const depth = (job.kind === "slide" ? job.depth : undefined) ?? depthAfter(moves + 1);
  if (mistake !== "nudged") return { kind: "slide", depth };

  const frequencies = evenFrequencies(settings.sweep);
  const halves = [depth, depth + stepOf(moves + 1)].map((each) =>
    slideReflection(frequencies, guide, each, SLIDE_MAGNITUDE),
  );
  const gamma = traceOf(frequencies, (_, point) => valueAt(halves[Number(2 * point > frequencies.length)], point));
  return { kind: "file", name: "a slide that was nudged", gamma, referenceOhms: NOMINAL_OHMS };
}
