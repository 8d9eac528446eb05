import { expect, test } from "vitest";
import { X_BAND } from "../../testing/forward.ts";
import { filledLine } from "../../testing/layers.ts";
import { parseBacking, parseLayer } from "../materials/stack.ts";
import { traceOf } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { thicknessMap } from "./thickness.ts";

/** A line of pixels, each a thickness in mm, a function of frequency, or nothing. */
function mapped(pixels, min = 2.5e-3, layer = "fit:4.3-0.086j") {
  const raster = { x: { start: 0.01, step: 0.002, count: pixels.length }, y: { start: 0, step: 0, count: 1 } };
  const traceAt = async (pixel) => {
    const each = pixels[pixel];
    return each && traceOf(X_BAND(11), typeof each === "number" ? filledLine([[each, 4.3, 0.02]], -1) : each);
  };
  const limits = min ? [{ layer: 0, quantity: "thickness", min, max: null }] : [];
  const coating = {
    fixture: "filled",
    guide: parseGuide("WR-90"),
    layers: [parseLayer(layer)],
    backing: parseBacking("short"),
    limits,
  };
  return thicknessMap(raster, traceAt, coating);
}

test("each pixel has its own thickness, and a thin one fails the whole", async () => {
  const { pixels, judged, warnings } = await mapped([3, 3.4, 2, 2.5]);
  expect(pixels.map(({ thickness }) => thickness * 1e3)).toEqual([3, 3.4, 2, 2.5].map((mm) => expect.closeTo(mm, 2)));
  expect(pixels.map(({ verdict }) => verdict)).toEqual(["pass", "pass", "fail", "unsure"]);
  expect(judged).toMatchObject({ label: "FAIL", reason: expect.stringMatching(/^1 of 4 pixels outside .* x = 14 mm/) });
  expect(warnings).toEqual([]);
});

test("an area passes only if every pixel was measured and fits", async () => {
  expect((await mapped([3, 3.4])).judged).toMatchObject({ label: "PASS" });
  for (const [odd, cause] of [
    [undefined, /not measured/],
    [(hertz) => ({ re: 0.1, im: hertz / 1e11 }), /does not fit|no such layers/],
  ]) {
    const { pixels, judged, warnings } = await mapped([3, odd]);
    expect([pixels[1].thickness, judged.label, warnings]).toEqual([null, "CANNOT SAY", [expect.stringMatching(cause)]]);
  }
});

test("with no limit there is no verdict, and with no thickness to seek no map", async () => {
  expect((await mapped([3], null)).judged).toBeUndefined();
  await expect(mapped([3], null, "3mm:fit")).rejects.toThrow(/write fit for the coating/);
});
