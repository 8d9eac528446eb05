import { expect, test } from "vitest";
import { adapter, behind } from "../../testing/adapter.ts";
import { collector, scattered, worstError } from "../../testing/forward.ts";
import { Quality } from "../estimation/quality.ts";
import { linearGrid } from "../network/grid.ts";
import { networkOf, parameterAt, renormalizeNetwork } from "../network/network.ts";
import { parseGuide } from "../network/waveguide.ts";
import { deEmbed } from "./de-embed.ts";
import { DEFAULT_DISPLAY } from "./display.ts";
import { composeScene } from "./scene.ts";

const GRID = linearGrid(8e9, 12e9, 41);
const [DEVICE, PORT] = [scattered(GRID, 4), { referenceOhms: 50 }];
const SEEN = behind(adapter(GRID), DEVICE);
const takeOff = (network, trace = SEEN, port = PORT) => deEmbed(trace, { name: "a.s2p", network }, port, collector());

test("the device comes back, from a fixture on its own grid or at other reference resistances", () => {
  expect(worstError(takeOff(adapter(GRID)), DEVICE)).toBeLessThan(1e-12);
  expect(worstError(takeOff(adapter(linearGrid(7e9, 13e9, 133))), DEVICE)).toBeLessThan(1e-4);
  expect(worstError(takeOff(renormalizeNetwork(adapter(GRID), [75, 25])), DEVICE)).toBeLessThan(1e-12);
  const inGuide = { ...PORT, guide: parseGuide("WR-90") };
  expect(worstError(takeOff({ ...adapter(GRID), referenceOhms: [1, 1] }, SEEN, inGuide), DEVICE)).toBeLessThan(1e-12);
});

test("errors propagate in agreement with finite differences", () => {
  const [step, error] = [1e-6, [0.6, -0.8]];
  const shared = [Float64Array.from({ length: 82 }, (_, i) => error[i % 2])];
  const covariance = Float64Array.from({ length: 123 }, (_, i) => [0.36, -0.48, 0.64][i % 3]);
  const result = takeOff(adapter(GRID), { ...SEEN, covariance, shared });
  const moved = takeOff(adapter(GRID), {
    ...SEEN,
    re: SEEN.re.map((x) => x + step * error[0]),
    im: SEEN.im.map((y) => y + step * error[1]),
  });
  GRID.forEach((_, i) => {
    const [x, y] = [(moved.re[i] - result.re[i]) / step, (moved.im[i] - result.im[i]) / step];
    const stated = [...result.shared[0].subarray(2 * i, 2 * i + 2), ...result.covariance.subarray(3 * i, 3 * i + 3)];
    expect(stated).toEqual([x, y, x * x, x * y, y * y].map((value) => expect.closeTo(value, 3)));
  });
});

test("a notch flags only its own points, and a fixture that was measured one way is refused", () => {
  const [open, shut] = [adapter(GRID), adapter(GRID, { through: 0.01 })];
  const notched = networkOf(2, GRID, (point, to, from) => parameterAt(point === 7 ? shut : open, point, to, from));
  expect([...takeOff(notched, behind(notched, DEVICE)).quality]).toEqual(
    [...GRID].map((_, i) => (i === 7 ? Quality["ill-conditioned"] : 0)),
  );
  expect(() => takeOff(adapter(GRID, { back: 0 }))).toThrow(/its S12 is zero; measure it in both directions/);
});

test("a memory trace is de-embedded again when the reference resistance changes", () => {
  const fixture = { name: "a.s2p", network: adapter(GRID) };
  const overlays = [{ name: "M1", trace: SEEN, processed: true }];
  for (const referenceOhms of [50, 75]) {
    const { traces } = composeScene({ trace: SEEN, overlays, display: DEFAULT_DISPLAY, fixture, referenceOhms });
    expect(worstError(traces[1].trace, traces[0].trace)).toBe(0);
  }
});
