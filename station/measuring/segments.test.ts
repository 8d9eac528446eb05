import { expect, test, vi } from "vitest";
import { ignoreWarnings } from "../../core/errors.ts";
import { readReadings } from "../../core/formats/readings/read.ts";
import { distance, sub } from "../../core/math/complex.ts";
import { rms } from "../../core/math/statistics.ts";
import { valueAt } from "../../core/network/trace.ts";
import { constant, rmsError, shim } from "../../testing/forward.ts";
import { smallProject } from "../../testing/projects.ts";
import { altered, wiredStation } from "../../testing/rig.ts";
import { openWizard } from "../../testing/wizard.ts";

const segmentsOf = (points, averages) => [
  { startHz: 9e9, stopHz: 9.5e9, points },
  { startHz: 10.5e9, stopHz: 11e9, points, averages },
];

/** Of each segment: the scatter of Γ's error from point to point, and the noise that is stated. */
async function noises(faults, segments) {
  const { call, measure } = await openWizard();
  await call("project.setSweep", { segments });
  await call("simulation.setFaults", faults);
  await call("simulation.connect", "shim:9mm");
  const gamma = await measure();
  expect(gamma.quality.filter(Boolean)).toHaveLength(0);
  const truth = shim(gamma.frequencies, 9e-3);
  const error = (point) => sub(valueAt(gamma, point), valueAt(truth, point));
  const noiseAt = async (point) =>
    (await call("measure.breakdown", point)).rows
      .filter(({ label }) => /of the readings/.test(label))
      .reduce((total, { size }) => Math.hypot(total, size), 0);
  const found = [];
  for (const first of segments.map((_, i) => 60 * i)) {
    const points = Array.from({ length: 59 }, (_, i) => first + i);
    found.push({
      observed: rms(points.map((point) => distance(error(point), error(point + 1)))) / Math.SQRT2,
      stated: rms(await Promise.all(points.filter((point) => point % 6 === 0).map(noiseAt))),
    });
  }
  return found;
}

test("a segment's averaging lowers its stated noise as far as it lowers its scatter, and no further", async () => {
  const segments = segmentsOf(60, 25);
  const detector = await noises({ noiseFactor: 10 }, segments);
  for (const { observed, stated } of detector) expect(Math.abs(Math.log(stated / observed))).toBeLessThan(0.2);
  expect(detector[0].stated / detector[1].stated).toBeGreaterThan(3);
  // Each state is set once, however often it is read. So the segment is as noisy as when it is swept alone, with no averaging.
  const [, averaged] = await noises({ repeatabilityDeg: 1 }, segments);
  const [alone] = await noises({ repeatabilityDeg: 1 }, [{ ...segments[1], averages: 1 }]);
  expect(Math.abs(Math.log(averaged.stated / alone.stated))).toBeLessThan(0.2);
});

test("a segmented sweep is stored with its averaging, and comes back by Recall and from one frequency", async () => {
  const { call, measure, settings } = await openWizard({ projectFolder: smallProject() });
  const segments = segmentsOf(4, 9);
  await call("project.setSweep", { segments });
  await call("display.set", { averagedSweeps: 2 });
  const gamma = await measure();
  const [{ id }] = (await call("sweeps.list", { first: 0, count: 1 })).sweeps;
  const { averages } = readReadings((await call("sweeps.readings", id)).content, ignoreWarnings);
  expect([...averages]).toEqual([1, 1, 1, 1, 9, 9, 9, 9]);

  await call("display.singleFrequency", 10e9);
  expect((await settings()).sweep).toEqual({ startHz: 10e9, stopHz: 10e9, points: 1, averages: 1, powerDbm: 0 });
  await call("display.singleFrequency", null);
  expect((await settings()).sweep.segments).toEqual(segments);

  await call("project.setSweep", { points: 8 });
  expect((await settings()).sweep.segments).toBeUndefined();
  await call("sweeps.recall", id);
  const recalled = await call("export.result");
  expect(recalled.gamma).toEqual(gamma);
  expect(recalled.provenance.details.join()).toContain("averaging 1 to 9");
});

test("a segmented sweep that was stopped goes on, and reads each point as often as its segment says", async () => {
  let [reads, stop] = [0, () => {}];
  const count = (device, name) =>
    name !== "scpi-dmm"
      ? device
      : altered(device, {
          receive: (message) => (
            /^INIT/.test(message) && hardware.output && ++reads === 40 && stop(),
            device.receive(message)
          ),
        });
  const { station, hardware } = await wiredStation({ detector: "scpi-dmm" }, { wrap: count, points: 101 });
  hardware.load = { kind: "shim", length: 9e-3 };
  stop = () => void station.call("bench.stop");
  await station.call("project.setSweep", { segments: segmentsOf(2, 3) });
  await expect(station.call("measure.single")).rejects.toThrow(/stopped/i);
  const { done } = await vi.waitUntil(() => station.state.interrupted, { timeout: 30_000 });
  expect(done).toBeGreaterThan(22);
  const before = reads;
  await station.call("measure.single", { resume: true });
  expect(reads - before).toBe(3 * (44 - done));
  const { gamma } = await station.call("export.result");
  expect(rmsError(gamma, shim(gamma.frequencies, 9e-3))).toBeLessThan(0.01);
});

test("the wizard measures across the gaps in even steps, and the segments and a check then use that", async () => {
  const { call, route, take, measure } = await openWizard();
  await call("project.setSweep", { segments: segmentsOf(6, 4) });
  await route("vna");
  for (const load of ["short", "match"]) expect((await take({ kind: "standard", load })).used).toBe(true);
  await call("checks.set", { load: "shim:5mm" });
  expect((await call("checks.measure")).failure).toBeUndefined();
  await call("simulation.connect", "shim:9mm");
  for (const change of [{}, { startHz: 9.7e9, stopHz: 10.3e9 }]) {
    await call("project.setSweep", change);
    const gamma = await measure();
    expect(gamma.frequencies).toHaveLength(12);
    expect(rmsError(gamma, shim(gamma.frequencies, 9e-3))).toBeLessThan(0.015);
  }
});

test("Studies predicts a segment's accuracy by its averaging", async () => {
  const { call } = await openWizard();
  await call("measure.setBudget", "none");
  await call("project.setSweep", { segments: segmentsOf(12, 16) });
  await call("measure.single");
  const { band, seconds } = await call("studies.predict", { from: "project", returnLossDb: 10, budget: "project" });
  const [plain, averaged] = [band.slice(0, 12), band.slice(12)].map((part) => rms(part.map((at) => at.uncertainty)));
  expect(plain / averaged).toBeGreaterThan(2.5);
  expect(seconds).toBeGreaterThan(0);
});

test("behind a multiplier, a slide's route is taken and the segments are measured", async () => {
  const { call, route, measure } = await openWizard({ preset: "w-band" });
  const segments = [
    { startHz: 76e9, stopHz: 81e9, points: 6, averages: 4 },
    { startHz: 104e9, stopHz: 108e9, points: 5 },
  ];
  await call("project.setSweep", { segments });
  await route("slide");
  await call("simulation.connect", "short");
  const gamma = await measure();
  expect([gamma.frequencies[5], gamma.frequencies[6]]).toEqual([81e9, 104e9]);
  expect(rmsError(gamma, constant(gamma.frequencies, -1))).toBeLessThan(0.05);
});
