import { expect, test } from "vitest";
import { Quality } from "../estimation/quality.ts";
import { EMPTY_STRIP, extendStrip } from "./history.ts";
import { bestAfter, judgeTuning, targetAt } from "./tuning.ts";

const line = (given) => ({ startHz: null, stopHz: null, minDb: null, maxDb: null, ...given });
const reading = (size, flag = "good") => ({
  frequencies: Float64Array.of(10e9),
  re: Float64Array.of(0),
  im: Float64Array.of(size),
  covariance: Float64Array.of(1e-6, 0, 1e-6),
  quality: Uint8Array.of(Quality[flag]),
});
const target = (limits, vswrCircle = null) => targetAt(10e9, { limits: limits.map(line), vswrCircle });

test("the target is the tightest of the limits at the frequency, or else the VSWR circle", () => {
  const sloped = { startHz: 9e9, stopHz: 13e9, maxDb: -10, maxDbAtStop: -30 };
  const elsewhere = { startHz: 11e9, maxDb: -40 };
  expect(target([sloped, elsewhere, { maxDb: -12 }, { stopHz: 10e9, minDb: -25 }], 2)).toMatchObject({
    source: "limit",
    minDb: -25,
    maxDb: -15,
  });
  expect(target([elsewhere], 1.5).maxDb).toBeCloseTo(-13.979, 3);
  expect(target([elsewhere])).toBeUndefined();
});

test("only a valid reading whose whole interval is inside is on target", () => {
  const band = target([{ startHz: 9e9, stopHz: 11e9, maxDb: -20 }]);
  const labels = [0.09, 0.0995, 0.11].map((size) => judgeTuning(reading(size), band).label);
  expect(labels).toEqual(["ON TARGET", "TOO CLOSE", "OFF TARGET"]);
  expect(judgeTuning(reading(0.05), undefined)).toBeUndefined();
  for (const each of [band, undefined]) {
    expect(judgeTuning(reading(0.05, "poor-fit"), each).reason).toMatch(/^flagged poor-fit/);
    expect(judgeTuning(reading(0.05), each, "Shifter stuck").reason).toBe("the bench is faulty: Shifter stuck");
  }
  expect(judgeTuning(reading(0.05), target([{ maxDb: 20 }])).reason).toContain("ambiguous");
  expect(judgeTuning(reading(0.05), target([{ minDb: -10 }, { maxDb: -20 }])).label).toBe("OFF TARGET");
});

test("the best must be held for two valid readings", () => {
  const bestOf = (readings, faulty = false, limits = []) =>
    readings.reduce((best, each) => bestAfter(best, each, faulty, limits.map(line)), {}).best?.im[0];
  const valid = (...sizes) => sizes.map((size) => reading(size));
  expect(bestOf(valid(0.5, 0.01, 0.4, 0.2, 0.21, 0.6))).toBe(0.21);
  expect(bestOf([reading(0.1), reading(0.1, "no-response"), ...valid(0.1, 0.5)])).toBe(0.5);
  expect(bestOf(valid(0.1, 0.1), true)).toBeUndefined();
  expect(bestOf(valid(0.01, 0.01, 0.2, 0.2, 0.9, 0.9), false, [{ minDb: -20, maxDb: -10 }])).toBe(0.2);
});

test("a strip ends on the newest reading, and holds a minute of a fast bench", () => {
  let strip = EMPTY_STRIP;
  for (let i = 0; i <= 4100; i++) strip = extendStrip(strip, i / 40, reading(i));
  expect(strip.im.at(-1)).toBe(4100);
  expect(strip.seconds).toHaveLength(2000);
  expect(strip.seconds[0]).toBeLessThan(30);
});
