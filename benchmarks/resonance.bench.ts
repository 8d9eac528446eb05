// 500 resonators behind a line, fitted here and by scikit-rf's Qfactor.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { seededRandom } from "../core/math/random.ts";
import { mean, median, rms } from "../core/math/statistics.ts";
import { RESONANCE_QUANTITIES } from "../core/traces/display.ts";
import { tryResonance } from "../core/traces/resonance-limits.ts";
import { runPython } from "../testing/python.ts";
import { drawResonator, resonatorTrace, truthOf } from "../testing/resonator.ts";
import { pythonWith } from "./scipy.ts";
import { target } from "./target.ts";
import { inScratchFolder } from "./timing.ts";

const COUNT = 500;

export async function run() {
  const random = seededRandom(58);
  const cases = Array.from({ length: COUNT }, () => {
    const { resonator, frequencies, noise } = drawResonator(random);
    return { resonator, truth: truthOf(resonator), trace: resonatorTrace(frequencies, resonator, noise, random) };
  });
  const start = performance.now();
  const ours = cases.map(({ trace }) => tryResonance(trace, {}).fit);
  const milliseconds = (performance.now() - start) / COUNT;
  // Unaided, scikit-rf finds only a quarter of them, so it is given the line's delay and starting values.
  const traces = JSON.stringify(
    cases.map(({ trace, resonator, truth }) => [
      ...[trace.frequencies, trace.re, trace.im].map((each) => [...each]),
      resonator.delay,
      truth.frequency,
      truth.loadedQ,
    ]),
  );
  const { version, fits: theirs } = inScratchFolder({ "traces.json": traces }, (folder) =>
    runPython(pythonWith("skrf.qfactor"), readFileSync("benchmarks/qfactor.py", "utf8"), join(folder, "traces.json")),
  );

  // A frequency's error is in linewidths, and the other errors are relative.
  const errorOf = (fit, truth, name) =>
    Math.abs((fit?.[name] ?? NaN) - truth[name]) /
    (name === "frequency" ? truth.frequency / truth.loadedQ : truth[name]);
  const rows = {};
  for (const name of RESONANCE_QUANTITIES) {
    const pairs = cases.map(({ truth }, i) => [ours[i], theirs[i]].map((fit) => errorOf(fit, truth, name)));
    // Only where scikit-rf has found the resonance, so that its failures do not flatter us.
    const compared = pairs.filter(([, its], i) => its < 0.5 && errorOf(theirs[i], cases[i].truth, "loadedQ") < 0.5);
    const [own, its] = [0, 1].map((whose) => compared.map((pair) => pair[whose]));
    const covered = cases.map(({ truth }, i) =>
      Number(Math.abs(ours[i]?.[name] - truth[name]) <= 1.96 * ours[i]?.uncertainty[name]),
    );
    const row = {
      "inside 95 %": 100 * mean(covered),
      compared: compared.length,
      rms: rms(own),
      "its rms": rms(its),
      median: median(own),
      "its median": median(its),
    };
    rows[name] = Object.fromEntries(Object.entries(row).map(([key, value]) => [key, Number(value.toPrecision(3))]));
    target(`the coverage of ${name}`, row["inside 95 %"], { least: 92, most: 98 });
    target(`the rms error of ${name} over scikit-rf's`, row.rms / row["its rms"], { most: 1 });
    target(`its median error over scikit-rf's`, row.median / row["its median"], { most: 1 });
  }
  console.table(rows);
  console.log(
    `${ours.filter((fit) => !fit).length} refused; ${milliseconds.toFixed(1)} ms a fit; scikit-rf ${version}`,
  );
  return { resonance: rows };
}
