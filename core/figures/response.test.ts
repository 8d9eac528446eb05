import { expect, test } from "vitest";
import { add, polar } from "../math/complex.ts";
import { exponentialSum } from "../math/exponential-sum.ts";
import { linearGrid } from "../network/grid.ts";
import { traceOf } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { DEFAULT_DISPLAY } from "../traces/display.ts";
import { composeScene } from "../traces/scene.ts";
import { PALETTES } from "./palette.ts";
import { responseFigure } from "./response.ts";

/** 0.03 at 100 mm, and 0.5 further along WR-90. */
function shown(points, metres, reach) {
  const trace = traceOf(linearGrid(8.2e9, 12.4e9, points), (hertz) => {
    const beta = Math.sqrt(((2 * Math.PI * hertz) / 299_792_458) ** 2 - (Math.PI / 0.02286) ** 2);
    return add(polar(0.03, -2 * beta * 0.1), polar(0.5, -2 * beta * metres));
  });
  const scene = composeScene({ trace, display: { ...DEFAULT_DISPLAY, reach }, guide: parseGuide("WR-90") });
  const { data, layout } = responseFigure(PALETTES.light, scene, { format: "distance", bottom: null, top: null });
  return {
    label: data.find(({ name }) => name === "Strongest")?.text[0],
    remark: layout.annotations[0]?.text,
    end: layout.xaxis.range[1],
  };
}

test.each([
  [101, 0.9, "900.0 mm, −6.0 dB"],
  [5001, 100, "100000.0 mm, −6.0 dB"],
])("with %d points, distance to fault shows and labels a large echo at %d m", (points, metres, text) => {
  const { label, remark, end } = shown(points, metres, null);
  expect([label, remark]).toEqual([text, undefined]);
  expect(end).toBeGreaterThan(1e3 * metres);
});

test("a reach that hides the large echo names it, and does not label the small one", () => {
  expect(shown(101, 0.9, 0.5)).toEqual({
    end: 500,
    remark: "The strongest reflection is off the plot: 900.0 mm, −6.0 dB",
  });
  expect(shown(101, 0.9, 1)).toEqual({ end: 1000, label: "900.0 mm, −6.0 dB" });
});

test.each([1, 7, 512, 777])("the fast sum is the plain one, at %d samples", (count) => {
  const terms = Array.from({ length: 20 }, (_, i) => ({ ...polar(1 / (i + 1), i * i), angle: 0.37 * i ** 1.5 - 9 }));
  const { re, im } = exponentialSum(terms.length, (i) => terms[i], count);
  for (let m = 0; m < count; m++) {
    const plain = terms.map(({ angle }, i) => polar(1 / (i + 1), i * i + angle * m)).reduce(add);
    expect(Math.hypot(re[m] - plain.re, im[m] - plain.im)).toBeLessThan(1e-9);
  }
});
