import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { WR90 } from "../../testing/faulty-bench.ts";
import { scratchFolder } from "../../testing/files.ts";
import { constant, shim, worstError, X_BAND } from "../../testing/forward.ts";
import { findPython, runPython } from "../../testing/python.ts";
import { ignoreWarnings } from "../errors.ts";
import { readLimitLines, writeLimitLines } from "../formats/limit-lines.ts";
import { gammaIn } from "../../testing/traces.ts";
import { writeTouchstone } from "../formats/touchstone/write.ts";
import { add, complex, div, polar, scale } from "../math/complex.ts";
import { onePort } from "../network/network.ts";
import { sliceTrace, traceOf, valueAt, vswr } from "../network/trace.ts";
import { NEW_MARKER } from "./display.ts";
import { extendPort, fitExtension } from "./extension.ts";
import { FORMATS } from "./formats.ts";
import { compileFormula } from "./compile-formula.ts";
import { gateTrace } from "./gate.ts";
import { judgeLimits } from "./limit-check.ts";
import { placeMarker } from "./markers.ts";
import { displayedTrace } from "./scene.ts";
import { bandPass, domainOf, shownSpan, strongest } from "./time-domain.ts";

const frequencies = X_BAND(201);
/** A reflection of this magnitude, `metres` along WR-90. */
function echo(magnitude, metres) {
  const short = shim(frequencies, metres);
  return traceOf(frequencies, (_, point) => scale(valueAt(short, point), magnitude));
}
const together = (a, b) => traceOf(frequencies, (_, point) => add(valueAt(a, point), valueAt(b, point)));
const valuesOf = (trace, format, part = 0) => {
  const { value } = FORMATS[format].quantities(trace, 50)[part];
  return Array.from(trace.frequencies, (_, point) => value(point));
};
const python = findPython("skrf");

test.runIf(python)("the derived quantities and the port extension agree with scikit-rf", () => {
  const trace = together(echo(0.5, 0.05), echo(0.2, 0.11));
  const folder = scratchFolder({ "a.s1p": writeTouchstone(onePort(trace)) });
  const script = `
import json, sys, numpy as np, skrf
np.complex = complex  # Debian's scikit-rf uses an alias that its NumPy has dropped.
from skrf.media.rectangularWaveguide import RectangularWaveguide
n = skrf.Network(sys.argv[1])
guide = RectangularWaveguide(n.frequency, a=0.02286, b=0.01016, rho=None)
moved = n.s[:, 0, 0] * np.exp(2 * guide.gamma * 0.03)
one = lambda values: np.real(values).ravel().tolist()
print(json.dumps({"db": one(n.s_db), "linear": one(n.s_mag), "phase": one(n.s_deg), "unwrapped": one(n.s_deg_unwrap),
  "vswr": one(n.s_vswr), "delay": one(n.group_delay * 1e9), "parts": one(n.s_re), "impedance": one(n.z_re),
  "reactance": one(n.z_im), "re": one(moved), "im": one(moved.imag)}))`;
  const { reactance, re, im, ...theirs } = runPython(python, script, join(folder, "a.s1p"));
  const near = (values) => values.map((value) => expect.closeTo(value, 6));
  for (const format of Object.keys(FORMATS)) expect(valuesOf(trace, format), format).toEqual(near(theirs[format]));
  expect(valuesOf(trace, "impedance", 1)).toEqual(near(reactance));
  expect(worstError(extendPort(trace, WR90, 0.03), { frequencies, re, im })).toBeLessThan(1e-6);
});

test("a lossless load's VSWR is infinite, however its magnitude rounds", () =>
  expect([1 - 2 ** -53, 0.5].map((size) => vswr({ re: size, im: 0 }))).toEqual([Infinity, 3]));

test("a Γ above 1 never gives a negative VSWR", () =>
  expect(valuesOf(constant(X_BAND(2), 0.8, 0.7), "vswr")).toEqual([Infinity, Infinity]));

test("the extension is fitted to a short at any distance, and refused for anything else", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: -100, max: 800 }),
      (mm) => Math.abs(fitExtension(echo(0.95, mm / 1e3), WR90) - mm / 1e3) < 1e-9,
    ),
  );
  expect(() => fitExtension(echo(0.2, 0.05), WR90)).toThrow(/does not read as a short/);
});

describe("time domain", () => {
  const peakOf = (trace, axis) => {
    const domain = domainOf(trace.frequencies, axis);
    return strongest(bandPass(trace, domain, "normal", shownSpan(domain, null)));
  };

  test("a reflection peaks at its distance and magnitude, with the dispersion taken out", () => {
    const { position, value } = peakOf(echo(0.3, 0.35), WR90);
    expect([position, value]).toEqual([expect.closeTo(0.35, 4), expect.closeTo(0.3, 3)]);
    const delayed = traceOf(frequencies, (hertz) => polar(0.5, -2 * Math.PI * hertz * 1.7e-9));
    expect(peakOf(delayed, "time").position * 1e9).toBeCloseTo(1.7, 3);
  });

  const slab = "../shared/measured/wr90-dielectric-slabs/fr4.s1p";
  test.runIf(existsSync(slab))("a measured FR4 slab lies within 3 mm of its 82 mm", () => {
    const { position } = peakOf(gammaIn(readFileSync(slab, "utf8")), WR90);
    expect(Math.abs(position * 1e3 - 82), `${position}`).toBeLessThan(3);
  });

  test("a gate keeps one reflection of two", () => {
    const gated = gateTrace(together(echo(0.1, 0.03), echo(0.6, 0.3)), domainOf(frequencies, WR90), -0.07, 0.13);
    expect(worstError(sliceTrace(gated, 20, 180), sliceTrace(echo(0.1, 0.03), 20, 180))).toBeLessThan(0.005);
  });

  test.each([
    [21, 1, 2, 0],
    [21, 0.5, 0.7, 0],
    [21, -0.1, 0.1, 0.6],
    [5, -0.05, 0.05, 0],
  ])("at %s points, a gate from %s to %s m leaves no good point and no verdict", (points, start, stop, extension) => {
    const short = constant(X_BAND(points), -1);
    const { trace, notes } = displayedTrace(short, { extension, gate: { on: true, start, stop } }, { guide: WR90 });
    expect([trace.quality.includes(0), notes.at(-1)]).toEqual([false, expect.stringMatching(/^Not gated: /)]);
    const { reason } = judgeLimits(trace, [{ startHz: null, stopHz: null, minDb: -1, maxDb: null }]);
    expect(reason).toBe("the gate does not fit this sweep");
  });

  test("with points enough, a gate from 1 to 2 m holds nothing of a short", () => {
    const short = constant(X_BAND(401), -1);
    const { trace } = displayedTrace(short, { extension: 0, gate: { on: true, start: 1, stop: 2 } }, { guide: WR90 });
    expect(worstError(sliceTrace(trace, 40, 360), sliceTrace(constant(X_BAND(401), 0), 40, 360))).toBeLessThan(0.01);
  });
});

test("markers find a resonance and its bandwidth, inside their band", () => {
  // A critically coupled resonator, Γ = jx / (1 + jx), is 3.01 dB down at x = ±1.
  const trace = traceOf(frequencies, (hertz) =>
    div(complex(0, (hertz - 10.3e9) / 2e8), complex(1, (hertz - 10.3e9) / 2e8)),
  );
  const place = (settings) => placeMarker(trace, { ...NEW_MARKER, ...settings });
  expect(place({ search: "minimum" }).hertz).toBe(10.3e9);
  expect(place({ search: "maximum", fromHz: 10e9, toHz: 11.35e9 }).hertz).toBe(11.35e9);
  const { lowHz, highHz } = place({ search: "bandwidth", levelDb: -3.0103 }).bandwidth;
  expect((highHz - lowHz) / 4e8).toBeCloseTo(1, 2);
  expect(place({ search: "bandwidth", levelDb: -3, fromHz: 10.2e9 }).problem).toMatch(/runs past/);
});

describe("limits", () => {
  const tenth = constant(X_BAND(3), 0.1);
  const uncertain = {
    ...tenth,
    covariance: Float64Array.from({ length: 9 }, (_, i) => (i % 3 === 1 ? 0 : 0.005 ** 2)),
  };
  const line = (values) => [{ startHz: null, stopHz: null, minDb: null, maxDb: null, ...values }];

  test.each([
    ["PASS", uncertain, { maxDb: -19 }],
    ["TOO CLOSE", uncertain, { maxDb: -19.5 }],
    ["TOO CLOSE", uncertain, { maxDb: -20.5 }],
    ["FAIL", uncertain, { maxDb: -21 }],
    ["FAIL", tenth, { minDb: -19.9 }],
    ["PASS", tenth, { minDb: -20, maxDb: -20 }],
    ["CANNOT SAY", tenth, { startHz: 12e9, stopHz: 14e9, maxDb: 0 }],
    ["CANNOT SAY", { ...tenth, quality: Uint8Array.of(0, 6, 0) }, { maxDb: 0 }],
  ])("%s, case %#", (label, trace, values) => expect(judgeLimits(trace, line(values)).label).toBe(label));

  test("their file reads back, also from a spreadsheet", () => {
    const limits = [{ startHz: 8.2e9, stopHz: 10e9, minDb: null, maxDb: -12.5 }];
    expect(readLimitLines(writeLimitLines(limits), ignoreWarnings)).toEqual(limits);
    expect(readLimitLines("Horn\nMAX [dB];start [MHz];stop [MHz];\n-12,5;8200;10000;\n", ignoreWarnings)).toEqual(
      limits,
    );
  });

  test.each(["#REF!", "NaN"])("a limit of %s is refused, and not taken for none", (cell) => {
    const text = `Start (GHz),Stop (GHz),Min (dB),Max (dB)\n8,9,-40,${cell}`;
    expect(() => readLimitLines(text, ignoreWarnings)).toThrow(/line 2: .* is not a limit/);
  });
});

describe("formulas", () => {
  test("work on the measurement, the overlays and the guide", () => {
    const formula = compileFormula("(S11 - M1) * exp(2i * beta * 0.05)", 1, ["M1"]);
    const result = formula.evaluate(together(echo(0.4, 0.05), echo(0.1, 0)), new Map([["M1", echo(0.1, 0)]]), WR90);
    expect(worstError(result, constant(frequencies, -0.4))).toBeLessThan(1e-9);
  });

  test.each([
    "import({a: 1})",
    "S11.constructor",
    'evaluate("1")',
    "x = 1",
    "f(x) = x",
    "1:1e9",
    "1e6!",
    "[1, 2]",
    '"text"',
    "M2",
  ])("%s is refused", (text) =>
    expect(() => compileFormula(text, 1, ["M1"])).toThrow(/can hold only|not known|not a formula/),
  );
});
