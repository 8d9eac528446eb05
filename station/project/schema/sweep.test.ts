import { expect, test } from "vitest";
import { pointsOf } from "../../../core/network/segments.ts";
import { CHANGES } from "../aspects.ts";
import { basisOf, DEPENDS_ON, whyStale } from "../dependencies.ts";
import { presetSettings, validSettings } from "./settings.ts";

const linear = presetSettings("x-band", "Bench");
const segment = (start, stop, points, averages?) => ({ startHz: start * 1e9, stopHz: stop * 1e9, points, averages });
const segmented = (...segments) => validSettings({ ...linear, sweep: { ...linear.sweep, segments } });

test("a sweep's ends and points follow from its segments, and a point that two share is read once", () => {
  const { sweep } = segmented(segment(9, 10, 3), segment(10, 10.5, 2, 8), segment(12, 12.2, 1));
  expect(sweep).toMatchObject({ startHz: 9e9, stopHz: 12e9, points: 5 });
  const { frequencies, averages } = pointsOf(sweep, 2);
  expect([...frequencies]).toEqual([9e9, 9.5e9, 10e9, 10.5e9, 12e9]);
  expect([...averages]).toEqual([2, 2, 8, 8, 2]);
});

test("segments that cannot be swept are refused by number", () => {
  expect(() => segmented()).toThrow(/at least one segment/);
  expect(() => segmented(segment(9, 10, 3), segment(9.5, 11, 3))).toThrow(/segment 2 starts at 9.5 GHz, below/i);
  expect(() => segmented(segment(10, 9, 3))).toThrow(/segment 1 must stop above/i);
  expect(() => segmented(segment(10, 10.000001, 1001))).toThrow(/too close/);
  expect(() => segmented(segment(8, 9, 200_000), segment(10, 11, 200_000))).toThrow(/at most 200,001/);
});

test("segments outdate a linear sweep's result though the ends and the count agree, and so does their averaging", () => {
  const { startHz, stopHz, points } = linear.sweep;
  const halves = (averages?) =>
    segmented({ ...segment(0, 9, 50), startHz }, segment(11, stopHz / 1e9, points - 50, averages));
  expect(halves().sweep).toMatchObject({ startHz, stopHz, points });
  expect(whyStale(halves(), basisOf(linear, DEPENDS_ON.readings))).toBe(CHANGES.frequencies);
  expect(whyStale(halves(4), basisOf(halves(), DEPENDS_ON.readings))).toBe(CHANGES.averages);
  expect(whyStale(halves(4), basisOf(halves(4), DEPENDS_ON.readings))).toBeUndefined();
});
