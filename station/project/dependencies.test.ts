import { expect, test } from "vitest";
import { aspectsOf, CHANGES } from "./aspects.ts";
import { basisOf, changeBetween, EVERYTHING, DEPENDS_ON, whyStale } from "./dependencies.ts";
import { presetSettings } from "./schema/settings.ts";
import { SYSTEM_DEPENDS_ON, TABLE_DEPENDS_ON, ACQUISITION_DEPENDS_ON } from "./step-dependencies.ts";

const simulated = presetSettings("x-band", "Bench");
const assigned = (driver) => ({ driver, resource: "here", settings: { cycles: 1 }, deviceClear: true });
const wired = changed(simulated, ({ bench, instruments }) => {
  bench.kind = "instruments";
  instruments.controlPort = 1;
  for (const part of ["source", "shifter", "detector", "secondDetector", "vna"])
    instruments.assignments[part] = assigned(part);
});

function changed(settings, change) {
  const copy = structuredClone(settings);
  change(copy);
  return copy;
}

function leavesOf(value, path = []) {
  if (typeof value !== "object" || value === null) return [path];
  return Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, [...path, key]));
}

test("no setting can change unnoticed", () => {
  const unnoticed = leavesOf(wired).filter((path) =>
    [simulated, wired].every((settings) => {
      const section = (root) => path.slice(0, -1).reduce((inner, key) => inner?.[key], root);
      if (!section(settings)) return true;
      const other = changed(settings, (copy) => (section(copy)[path.at(-1)] = "another value"));
      return !changeBetween(settings, other, EVERYTHING);
    }),
  );
  expect(unnoticed).toEqual([["version"]]);
  const unused = Object.entries(aspectsOf(wired)).filter(([, shares]) => Object.keys(shares).length === 0);
  expect(unused).toEqual([]);
});

test("whatever makes a system, a table or a standard stale also makes a new calibration", () => {
  const named = [...Object.values(SYSTEM_DEPENDS_ON), TABLE_DEPENDS_ON, ACQUISITION_DEPENDS_ON.standard].flat();
  expect(DEPENDS_ON.calibration).toEqual(expect.arrayContaining(named));
});

test("a stored basis holds until a setting under it changes, and again once that is put back", () => {
  const basis = JSON.parse(JSON.stringify(basisOf(wired, DEPENDS_ON.verdict)));
  const after = (change) => whyStale(changed(wired, change), basis);
  expect(after(() => {})).toBeUndefined();
  expect(after(({ display }) => (display.markers[0].hertz = 9e9))).toBeUndefined();
  expect(after(({ instruments }) => (instruments.assignments.detector.resource = "there"))).toBeUndefined();
  expect(after(({ instruments }) => (instruments.assignments.detector.driver = "other"))).toBe(CHANGES.detector);
  expect(after(({ display }) => (display.gate.on = true))).toBe(CHANGES.gate);
  expect(after(({ sweep }) => (sweep.powerDbm = -20))).toBe(CHANGES.power);
  expect(whyStale(simulated, basis)).toBe(CHANGES.bench);
});

test("a setting that a basis does not record makes nothing stale", () => {
  const basis = basisOf(wired, ["frequencies"]);
  delete basis.frequencies["sweep.points"];
  expect(whyStale({ ...wired, sweep: { ...wired.sweep, points: 7 } }, basis)).toBeUndefined();
});
