import { expect, test } from "vitest";
import { changeBetween, EVERYTHING, DEPENDS_ON } from "./dependencies.ts";
import { presetSettings, validSettings } from "./schema/settings.ts";
import { setupInForce, testSettingsOf, withTestSettings } from "./setup.ts";

function changed(settings, change) {
  const copy = structuredClone(settings);
  change(copy);
  return validSettings(copy);
}

const plain = presetSettings("x-band", "Bench");
const named = changed(
  plain,
  ({ setup }) => (setup.inForce = { name: "PN-123", revision: 2, ...testSettingsOf(plain) }),
);

test("the setup in force is marked once the test departs from it, and only then", () => {
  const label = (change) => setupInForce(changed(named, change)).label;
  expect(setupInForce(plain)).toBeUndefined();
  for (const harmless of [
    ({ display }) => (display.grid = "polar"),
    ({ simulation }) => (simulation.load = "short"),
    ({ material }) => (material.file = "files/result.s1p"),
    ({ bench }) => (bench.guide = "22.86x10.16mm"),
  ])
    expect(label(harmless)).toBe("PN-123 rev 2");
  for (const departure of [
    ({ sweep }) => (sweep.powerDbm = -3),
    ({ correction }) => (correction.repair = false),
    ({ display }) => (display.extension = 0.01),
    ({ display }) => (display.markers[0].hertz = 9e9),
    ({ material }) => (material.backing = "air"),
    ({ bench }) => (bench.guide = "WR-75"),
  ])
    expect(label(departure)).toBe("PN-123 rev 2, changed");
});

test("a setting that an earlier release's setup lacks takes its default, and counts as a change once it is set", () => {
  const earlier = changed(named, ({ setup }) => delete setup.inForce.settings.display.gate);
  const gated = changed(earlier, ({ display }) => (display.gate.on = true));
  expect(setupInForce(earlier).changed).toBe(false);
  expect(setupInForce(gated).change).toBe("the gate has changed");
  expect(withTestSettings(gated, gated.setup.inForce).display.gate.on).toBe(false);
});

test("a test carries the segments to another project and takes them off again, and leaves the bench and the view", () => {
  const segments = [{ startHz: 9e9, stopHz: 10e9, points: 3, averages: 4 }];
  const segmented = changed(plain, ({ sweep }) => (sweep.segments = segments));
  const other = changed(plain, ({ display, correction }) => ([display.grid, correction.budget] = ["polar", "careful"]));
  const served = withTestSettings(other, testSettingsOf(segmented));
  expect(served.sweep.segments).toEqual(segments);
  const rest = EVERYTHING.filter((aspect) => !DEPENDS_ON.setup.includes(aspect));
  expect(changeBetween(other, served, rest)).toBeUndefined();
  expect(withTestSettings(served, testSettingsOf(plain))).toEqual(other);
});
