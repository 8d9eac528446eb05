// Finds a wrong load among the power readings of known loads.
import type { Standard } from "../../calibration/standard.ts";
import { ignoreWarnings } from "../../errors.ts";
import type { Finding } from "../../finding.ts";
import { complex } from "../../math/complex.ts";
import { evenIndices, mean, median } from "../../math/statistics.ts";
import { modelPower } from "../../model/reading.ts";
import { type Trace, valueAt } from "../../network/trace.ts";
import { minimize } from "../../solver/least-squares.ts";
import type { Load } from "../../standards/load.ts";
import { betterDefinition } from "../mistaken-load.ts";
import { isSlide, loadPowers, type PowerBench } from "./load-powers.ts";
import { startingConstants } from "./starts.ts";

/** The prior standard deviation of each part of S22. */
const USUAL_MATCH = 0.1;
/** The relative residual of a reading that noise and small errors may cause. */
const TOLERATED = 6e-3;
const CHECKED_POINTS = 7;

/**
 * Works from the fourth load on, before there are enough to infer a system, because it assumes that S22 is small.
 * `others` are the loads that might have been connected instead.
 */
export function findMistakenPowerLoad(all: readonly Standard[], bench: PowerBench, others: readonly Load[]): Finding[] {
  const standards = all.filter((standard) => !isSlide(standard));
  if (standards.length < 4) return [];
  const data = loadPowers(standards, bench, ignoreWarnings);
  const { frequencies, states, loads, port } = data;
  const cells = evenIndices(frequencies, CHECKED_POINTS)
    .flatMap((point) => [0, states >> 1, states - 1].map((state) => ({ point, at: point * states + state })))
    .filter(({ at }) => loads.every(({ powers }) => powers.weight[at] > 0));
  const costOf = (known: Trace[]): number =>
    median(
      cells.map(({ point, at }) => {
        const level = mean(loads.map(({ powers }) => powers.power[at]));
        const readings = loads.map(({ powers }, i) => ({
          gamma: valueAt(known[i], point),
          power: powers.power[at] / level,
        }));
        const residuals = ([a, ...x]: Float64Array): Float64Array => {
          const terms = { a: complex(a), b: complex(x[0], x[1]), s: complex(x[2], x[3]) };
          const misfits = readings.map(({ gamma, power }) => (power - modelPower(terms, gamma)) / TOLERATED);
          return Float64Array.of(...misfits, x[2] / USUAL_MATCH, x[3] / USUAL_MATCH);
        };
        const { a, b, s } = startingConstants(readings);
        return minimize(residuals, [a.re, b.re, b.im, s.re, s.im], { steps: 20, tolerance: 1e-2 }).cost;
      }),
    );
  return betterDefinition(
    standards,
    others.filter(({ kind }) => kind !== "slide"),
    frequencies,
    port,
    costOf,
    4,
  );
}
