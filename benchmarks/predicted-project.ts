// A preset on the simulated instruments, through the wizard's detector run and slide, beside what Studies predicts of it.
import { polar } from "../core/math/complex.ts";
import { rms } from "../core/math/statistics.ts";
import { linearGrid } from "../core/network/grid.ts";
import { traceOf } from "../core/network/trace.ts";
import { PRESETS } from "../core/presets.ts";
import { presetSheet } from "../core/studies/data-sheet.ts";
import { realClock, virtualClock } from "../drivers/clock.ts";
import { NO_FAULTS } from "../drivers/simulation/faults.ts";
import { startRig } from "../station/bench/rig-project.ts";
import { openStation } from "../station/station.ts";

async function onRig(folder, preset, { points, clock, livedIn = false }, work) {
  const faults = { ...NO_FAULTS, livedIn };
  const rig = await startRig(folder, { preset, detector: "scpi-dmm", load: { kind: "short" }, faults, clock });
  const station = await openStation({ projectFolder: folder, instrumentClock: clock, unattended: true });
  try {
    await station.call("project.setSweep", { points });
    return await work(station.call, rig);
  } finally {
    await station.close();
    await rig.close();
  }
}

/** In real seconds: a second Single, and what Studies made of the first. */
export function timeOnRig(folder, preset, points) {
  return onRig(folder, preset, { points, clock: realClock }, async (call) => {
    await call("measure.single");
    const { seconds } = await call("studies.predict", { from: "project", returnLossDb: 20, budget: "ordinary" });
    const begun = realClock.now();
    await call("measure.single");
    return { taken: realClock.now() - begun, fromSweep: seconds };
  });
}

/** For each return loss: the rms uncertainty that is stated, the rms error, and both predictions. */
export function predictThroughWizard(folder, preset, { points, returnLosses, livedIn }) {
  return onRig(folder, preset, { points, clock: virtualClock(), livedIn }, async (call, rig) => {
    await call("wizard.take", { job: { kind: "bench" } });
    await call("wizard.runDetector", { first: 0 });
    await call("wizard.setRoute", "slide");
    for (let done = 0, next; (next = (await call("station.state")).wizard.route[done]); done++) {
      const { used, findings } = await call("wizard.take", { job: next.job });
      if (!used) throw new Error(findings[0].message);
    }
    await call("wizard.makeSystem", "slide");

    const { startHz, stopHz } = PRESETS[preset].sweep;
    const [frequencies, sheet] = [linearGrid(startHz, stopHz, points), { ...presetSheet(preset), points }];
    const predict = (from, returnLossDb) => call("studies.predict", { from, returnLossDb, sheet, budget: "ordinary" });
    const results = [];
    for (const returnLossDb of returnLosses) {
      // The prediction comes first, from a sweep of another load.
      rig.hardware.load = { kind: "short" };
      await call("measure.single");
      const [fromSweep, fromSheet] = [await predict("project", returnLossDb), await predict("sheet", returnLossDb)];
      const gamma = traceOf(frequencies, (_, i) => polar(10 ** (-returnLossDb / 20), (-4 * Math.PI * i) / points));
      rig.hardware.load = { kind: "file", name: "device", gamma, referenceOhms: 50 };
      await call("measure.single");
      const { re, im, covariance } = (await call("export.result")).gamma;
      results.push({
        ...{ returnLossDb, fromSweep, fromSheet },
        stated: rms(re.map((_, i) => Math.sqrt(covariance[3 * i] + covariance[3 * i + 2]))),
        error: rms(re.map((x, i) => Math.hypot(x - gamma.re[i], im[i] - gamma.im[i]))),
      });
    }
    return results;
  });
}
