// A preset's simulated hardware, characterized and measured, beside what Studies predicts of it.
import { calibrate } from "../core/calibration/index.ts";
import { characterize, slideStep, USUAL_POSITIONS, usualKit } from "../core/characterization/index.ts";
import { ignoreWarnings } from "../core/errors.ts";
import { polar } from "../core/math/complex.ts";
import { rms } from "../core/math/statistics.ts";
import { budgetOf } from "../core/model/index.ts";
import { linearGrid } from "../core/network/grid.ts";
import { traceOf } from "../core/network/trace.ts";
import { PRESETS } from "../core/presets.ts";
import { requireNamedLoad } from "../core/standards/load.ts";
import { presetSheet } from "../core/studies/data-sheet.ts";
import { benchOfSweep } from "../core/studies/swept-bench.ts";
import { plannedBench } from "../core/studies/planned-bench.ts";
import { predict } from "../core/studies/prediction.ts";
import { factoryCharacterization } from "../drivers/simulation/factory-data.ts";
import { NO_FAULTS } from "../drivers/simulation/faults.ts";
import { SimulatedHardware } from "../drivers/simulation/hardware.ts";

/** `faults` are the simulator's, and `figures` say the same of the data sheet. */
export function comparePrediction(
  preset,
  { route = "slide", faults = {}, figures = {}, points = 51, returnLossDb = 20 } = {},
) {
  const { sweep, states: controls, channels = 1, reference, maps } = PRESETS[preset];
  let time = 0;
  const hardware = new SimulatedHardware(preset, { now: () => time, sleep: async () => {} });
  Object.assign(hardware, { faults: { ...NO_FAULTS, ...faults }, output: true, powerDbm: sweep.powerDbm ?? 0 });
  const frequencies = linearGrid(sweep.startHz, sweep.stopHz, points);
  const read = (load) => {
    hardware.load = load;
    const [values, followed] = [[], []];
    for (const hertz of frequencies) {
      hardware.frequency = hertz / (maps?.source?.factor ?? 1);
      for (const control of controls) {
        hardware.setControl(control);
        time++;
        for (let channel = 0; channel < channels; channel++) values.push(hardware.diodeVolts(channel));
        if (reference) followed.push(hardware.diodeVolts("reference"));
      }
    }
    const readings = (all) => ({ frequencies, states: all.length / points, unit: "V", values: Float64Array.from(all) });
    return { ...readings(values), channels, ...(reference && { reference: readings(followed) }) };
  };
  const standard = (name) => ({ name, load: requireNamedLoad(name), readings: read(requireNamedLoad(name)) });

  const characterization = factoryCharacterization(preset, frequencies, controls);
  const { guide } = characterization;
  if (route === "slide") {
    const powers = [standard("match"), standard("short")];
    for (let position = 1, depth = 0; position <= USUAL_POSITIONS; position++) {
      depth += slideStep(guide, sweep.startHz, sweep.stopHz, position);
      powers.push({ name: `${position}`, load: { kind: "slide" }, readings: read({ kind: "slide", depth }) });
    }
    characterization.system = characterize({ powers }, characterization, ignoreWarnings).system;
  }
  const kit = { "vna-plate": ["short"], "vna-kit": ["short", "match", usualKit(guide, sweep.stopHz)[3]] }[route] ?? [];
  const input = { characterization, standards: kit.map(standard) };
  // The prediction sees another load than the one that it is held against.
  const earlier = read({ kind: "short" });

  const gamma = traceOf(frequencies, (_, point) => polar(10 ** (-returnLossDb / 20), (-4 * Math.PI * point) / points));
  const { re, im, covariance } = calibrate(input, earlier, ignoreWarnings).measure(
    read({ kind: "file", name: "device", gamma, referenceOhms: 50 }),
  );
  const sheet = { ...presetSheet(preset), points, route, ...figures };
  return {
    stated: rms(re.map((_, point) => Math.sqrt(covariance[3 * point] + covariance[3 * point + 2]))),
    error: rms(re.map((x, point) => Math.hypot(x - gamma.re[point], im[point] - gamma.im[point]))),
    fromSheet: predict(plannedBench(sheet, budgetOf()), returnLossDb).uncertainty,
    fromSweep: predict(benchOfSweep(input, { readings: earlier }), returnLossDb).uncertainty,
  };
}
