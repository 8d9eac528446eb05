import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linearGrid } from "../../../core/network/grid.ts";
import { gapsIn } from "../../../core/network/spacing.ts";
import { findResonance } from "../../../core/traces/resonance.ts";
import { smallProject } from "../../../testing/projects.ts";
import { resonatorGamma } from "../../../testing/resonator.ts";
import { altered, wiredStation } from "../../../testing/rig.ts";
import { openWizard } from "../../../testing/wizard.ts";

const upload = (name, text) => ({ name, bytes: new TextEncoder().encode(text) });

/** Its loaded Q is 2,000. */
function cavity() {
  const resonator = { frequency: 10.237e9, unloadedQ: 3000, coupling: 0.5, delay: 3e-10 };
  const rows = Array.from(linearGrid(9.7e9, 12.1e9, 4801), (hertz) =>
    [hertz, ...Object.values(resonatorGamma(hertz, resonator))].join(" "),
  );
  return upload("cavity.s1p", `# Hz S RI R 50\n${rows.join("\n")}\n`);
}

test.each(["x-band", "six-port"])(
  "an adaptive sweep on the %s bench finds a Q, leaves a gap alone, and is stored as one list",
  async (preset) => {
    const folder = smallProject();
    const { call, settings } = await openWizard({ projectFolder: folder, preset });
    const segments = [
      { startHz: 9.8e9, stopHz: 10.6e9, points: 9, averages: 3 },
      { startHz: 11.6e9, stopHz: 12e9, points: 5 },
    ];
    await call("project.setSweep", { segments });
    await call("simulation.connect", cavity());
    const added = await call("segments.adapt", 50);
    const { gamma } = await call("export.result");
    expect(gamma.frequencies).toHaveLength(14 + added);
    expect(14 + added).toBeLessThanOrEqual(50);
    expect(Math.abs(findResonance(gamma).loadedQ / 2000 - 1)).toBeLessThan(0.02);
    expect(gapsIn(gamma.frequencies).map((above) => [gamma.frequencies[above - 1], gamma.frequencies[above]])).toEqual([
      [10.6e9, 11.6e9],
    ]);
    const { sweep } = await settings();
    expect(
      sweep.segments.every(
        ({ startHz, points, averages = 1 }) => points === 1 && averages === (startHz < 11e9 ? 3 : 1),
      ),
    ).toBe(true);

    const { sweeps } = await call("sweeps.list", { first: 0, count: 9 });
    expect([sweeps.length, readdirSync(join(folder, "methods"))]).toEqual([1, []]);
    await call("edit.undo");
    expect((await settings()).sweep.segments).toEqual(segments);
    await call("sweeps.recall", sweeps[0].id);
    expect((await call("export.result")).gamma).toEqual(gamma);
  },
);

test("noise alone adds no points", async () => {
  const { call, settings } = await openWizard({ points: 101 });
  await call("simulation.setFaults", { noiseFactor: 5 });
  for (const load of ["match", "shim:9mm", "short"]) {
    await call("simulation.connect", load);
    expect(await call("segments.adapt", 200)).toBe(0);
  }
  expect((await settings()).sweep.segments).toBeUndefined();
});

test("each point is read once, and Stop or a fault leaves the sweep as it was", async () => {
  let [reads, onRead] = [0, () => {}];
  const wrap = (device, name) =>
    name !== "scpi-dmm"
      ? device
      : altered(device, {
          receive: (message) => (/^INIT/.test(message) && hardware.output && onRead(++reads), device.receive(message)),
        });
  const { station, hardware } = await wiredStation({ detector: "scpi-dmm" }, { wrap, points: 41 });
  // Five points are too few for it.
  hardware.load = { kind: "shim", length: 0.02 };
  await station.call("project.setSweep", { startHz: 8.2e9, stopHz: 12.4e9, points: 5 });
  const { sweep } = station.state.project.settings;

  onRead = (count) => count === 60 && void station.call("bench.stop");
  await expect(station.call("segments.adapt", 8)).rejects.toThrow(/stopped/i);
  [onRead, hardware.faults] = [() => {}, { ...hardware.faults, stuckShifter: true }];
  await expect(station.call("segments.adapt", 8)).rejects.toThrow(/bench is faulty/);
  expect([station.state.project.settings.sweep, hardware.output]).toEqual([sweep, false]);

  [reads, hardware.faults] = [0, { ...hardware.faults, stuckShifter: false }];
  const added = await station.call("segments.adapt", 8);
  expect(added).toBeGreaterThan(0);
  expect(reads).toBe(11 * (5 + added));
});
