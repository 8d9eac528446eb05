// How many points it takes to find a loaded Q of 2,000 to 2 %, adaptively and evenly. Both go through the station, on the
// simulated X-band bench, and `findResonance` is given the whole trace.
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { seededRandom } from "../core/math/random.ts";
import { median } from "../core/math/statistics.ts";
import { linearGrid, mergedGrid } from "../core/network/grid.ts";
import { networkOf } from "../core/network/network.ts";
import { findResonance } from "../core/traces/resonance.ts";
import { virtualClock } from "../drivers/clock.ts";
import { openStation } from "../station/station.ts";
import { resonatorGamma } from "../testing/resonator.ts";
import { target } from "./target.ts";

const [LOADED_Q, WITHIN, RELIABLY] = [2000, 0.02, 0.95];
const RESONATORS = Number(process.env.RESONATORS ?? 40);
/** The step that the adaptive sweep starts from, in Hz, and the most points that it may have. */
const [FIRST_STEP, MOST] = [70e6, 121];
/** Each a fifth above the last. */
const EVEN = Array.from({ length: 22 }, (_, i) => Math.round(MOST * 1.2 ** i));
const CASES = [
  { name: "whole band", band: [8.2e9, 12.4e9], hasTarget: true },
  {
    name: "whole band, lived-in",
    band: [8.2e9, 12.4e9],
    faults: { livedIn: true },
    standards: ["short", "match", "shim:5mm"],
    hasTarget: true,
  },
  { name: "1 GHz", band: [9.8e9, 10.8e9] },
];

/** Anywhere in the middle 80 % of the band, with a coupling from 0.3 to 3, behind a lossy line of up to 1 ns. */
function loadOf(seed, [start, stop]) {
  const { uniform } = seededRandom(seed + 1);
  const [frequency, coupling] = [start + (stop - start) * (0.1 + 0.8 * uniform()), 0.3 * 10 ** uniform()];
  const line = { delay: 1e-9 * uniform(), size: 0.8 + 0.2 * uniform(), phase: 2 * Math.PI * uniform() };
  const resonator = { frequency, coupling, unloadedQ: LOADED_Q * (1 + coupling), ...line };
  const around = (reach, points) => linearGrid(frequency - reach, frequency + reach, points);
  const grid = mergedGrid([linearGrid(8.1e9, 12.5e9, 441), around(1e8, 201), around(2e7, 401)]);
  const text = writeTouchstone(
    networkOf(1, grid, (point) => resonatorGamma(grid[point], resonator)),
    {},
  );
  return { name: `resonator-${seed}.s1p`, bytes: new TextEncoder().encode(text) };
}

async function runCase({ name, band, faults, standards = [], hasTarget }) {
  const station = await openStation({ simulationClock: virtualClock() });
  const { call } = station;
  const [startHz, stopHz] = band;
  if (faults) await call("simulation.setFaults", faults);
  for (const load of standards) await call("standards.measure", load);

  /** It gives up once too many have been missed. */
  async function trial(points, sweep, mostMissed = Infinity) {
    const [errors, counts] = [[], []];
    const missed = () => errors.filter((error) => error > WITHIN).length;
    for (let seed = 0; seed < RESONATORS && missed() <= mostMissed; seed++) {
      await call("project.setSweep", { startHz, stopHz, points });
      await call("simulation.connect", loadOf(seed, band));
      await sweep();
      const { gamma } = await call("export.result");
      counts.push(gamma.frequencies.length);
      try {
        errors.push(Math.abs(findResonance(gamma).loadedQ / LOADED_Q - 1));
      } catch {
        errors.push(Infinity);
      }
    }
    return { missed: missed(), error: median(errors), points: Math.max(...counts), usual: median(counts) };
  }

  const adaptive = await trial(Math.ceil((stopHz - startHz) / FIRST_STEP) + 1, () => call("segments.adapt", MOST));
  // The even sweep may miss as many resonators as the target allows, even if the adaptive one missed fewer.
  const allowed = Math.max(adaptive.missed, Math.floor((1 - RELIABLY) * RESONATORS + 1e-9));
  let even;
  for (const points of EVEN)
    if ((even = await trial(points, () => call("measure.single"), allowed)).missed <= allowed) break;
  await station.close();

  const [found, ratio] = [1 - adaptive.missed / RESONATORS, adaptive.points / even.points];
  if (hasTarget) {
    target(`${name}: the share that the adaptive sweep finds to 2 %`, found, { least: RELIABLY });
    target(`${name}: its points over an even sweep's`, ratio, { most: 1 / 5 });
  }
  return {
    case: name,
    found: `${RESONATORS - adaptive.missed} of ${RESONATORS}`,
    "median error, %": Number((100 * adaptive.error).toFixed(2)),
    "median points": adaptive.usual,
    "most points": adaptive.points,
    "even points": even.points,
    "even found": RESONATORS - even.missed,
    ratio: Number(ratio.toFixed(3)),
  };
}

export async function run() {
  const rows = [];
  for (const each of CASES) rows.push(await runCase(each));
  console.table(rows);
  return { adaptivePointsOverEven: rows[0].ratio };
}
