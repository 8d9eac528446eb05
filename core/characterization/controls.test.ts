import { expect, test } from "vitest";
import { formatControls, parseControls } from "./controls.ts";

test.each(["3 to 4 in 3", "3 3.5 4", "3,3.5,4", "3, 3.5, 4", "3; 3,5; 4", " 3 3,5 4 "])("%j", (text) =>
  expect(parseControls(text)).toEqual([3, 3.5, 4]),
);

test("what is shown reads back", () => {
  for (const controls of [
    [0, 0.333333, 0.666667, 1],
    [-1, 2, 2.5],
  ]) {
    expect(parseControls(formatControls(controls))).toEqual(controls);
  }
  expect(() => parseControls("3 V to 8 V")).toThrow(/"V" is not a control value/);
});
