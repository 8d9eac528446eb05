import fc from "fast-check";
import { expect, test } from "vitest";
import { shim, X_BAND } from "../../testing/forward.ts";
import { complex, distance, div } from "../math/complex.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { DEFAULT_DISPLAY, NEW_MARKER } from "./display.ts";
import { FORMATS } from "./formats.ts";
import { markerTable } from "./marker-table.ts";
import { composeScene } from "./scene.ts";

const sceneAt = (trace, ...hertzes) =>
  composeScene({ trace, display: { ...DEFAULT_DISPLAY, markers: hertzes.map((hertz) => ({ ...NEW_MARKER, hertz })) } });

test("markers between points read the device at their own frequencies", () => {
  const hertzes = fc.array(
    fc.integer({ min: 8200, max: 12400 }).map((megahertz) => megahertz * 1e6),
    { minLength: 1, maxLength: 4 },
  );
  fc.assert(
    fc.property(hertzes, (typed) => {
      const { markers, traces } = sceneAt(shim(X_BAND(101), 0.2), ...typed);
      typed.forEach((hertz, i) => {
        expect(markers[i].hertz).toBe(hertz);
        const truth = valueAt(shim(Float64Array.of(hertz), 0.2), 0);
        expect(distance(valueAt(traces[0].marked, markers[i].at), truth)).toBeLessThan(1e-4);
      });
    }),
  );
});

test("where the sweep is too coarse for a resonance, the marker's uncertainty holds the truth", () => {
  const resonator = (hertz) => div(complex(0.1, (hertz - 10.4e9) / 6e7), complex(1, (hertz - 10.4e9) / 6e7));
  const frequencies = X_BAND(21);
  const trace = {
    ...traceOf(frequencies, resonator),
    covariance: new Float64Array(63).map((_, i) => (i % 3 === 1 ? 0 : 1e-8)),
  };
  const stated = (hertz) => {
    const { markers, traces } = sceneAt(trace, hertz);
    const [{ marked }, { at }] = [traces[0], markers[0]];
    return { sigma: Math.sqrt(marked.covariance[3 * at]), error: distance(valueAt(marked, at), resonator(hertz)) };
  };
  expect(stated(10.4e9).error).toBeGreaterThan(0.3);
  expect(stated(10.4e9).error).toBeLessThan(4 * stated(10.4e9).sigma);
  expect(stated(8.5e9).sigma).toBeLessThan(1e-3);
});

test("a marker takes its neighbours' flags, has no value beside a gap, and says when it is outside the sweep", () => {
  const trace = { ...shim(X_BAND(5), 0), quality: Uint8Array.of(0, 2, 0, 0, 0) };
  trace.re[4] = trace.im[4] = NaN;
  const { rows } = markerTable(sceneAt(trace, 8.3e9, 11.4e9, 13e9));
  expect(rows.map(({ cells }) => cells[2])).toEqual(["0.00", "–", "–"]);
  expect(rows.map(({ remark }) => remark)).toEqual(["flagged poor-fit", undefined, "13 GHz is outside the sweep"]);
});

test("group delay is finite where a frequency repeats, at the ends too", () => {
  const frequencies = Float64Array.of(1, 1, 1.1, 1.2, 1.2, 1.2, 1.3, 1.3).map((gigahertz) => gigahertz * 1e9);
  const line = traceOf(frequencies, (hertz) =>
    complex(Math.cos(hertz * 2e-9 * Math.PI), -Math.sin(hertz * 2e-9 * Math.PI)),
  );
  const [{ value }] = FORMATS.delay.quantities(line, 50);
  frequencies.forEach((_, point) => expect(value(point)).toBeCloseTo(1, 9));
});
