import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../testing/files.ts";
import { collector } from "../../testing/forward.ts";
import { findPython, runPython } from "../../testing/python.ts";
import { Quality } from "../estimation/quality.ts";
import { readTrace } from "./networks/read.ts";
import { writeSdatcv } from "./sdatcv.ts";

const trace = {
  frequencies: Float64Array.of(8.2e9, 10.3e9, 12.4e9),
  re: Float64Array.of(0.1, -0.25, 1 / 3),
  im: Float64Array.of(0, 1e-12, -0.7),
  covariance: Float64Array.of(4e-6, 1e-6, 9e-6, 1e-4, -5e-5, 2e-4, 1e-20, 0, 3e-8),
};
const read = (text) => readTrace({ name: "a.sdatcv", text }, collector());

test("it reads back whole", () => {
  const back = read(writeSdatcv(trace, 75, expect.unreachable));
  expect(back.referenceOhms).toBe(75);
  expect({ ...back.gamma, covariance: back.covariance }).toMatchObject(trace);
});

test("a flagged point keeps its value and gets an uncertainty that covers every passive Γ", () => {
  const warn = collector();
  const flagged = {
    ...trace,
    covariance: trace.covariance.with(6, NaN),
    quality: Uint8Array.of(0, Quality.ambiguous, 0),
  };
  const back = read(writeSdatcv(flagged, 50, warn));
  expect(back.gamma.re).toEqual(trace.re);
  expect([0, 3, 6, 8].map((at) => back.covariance[at])).toEqual([4e-6, 1.0001, 1, 1 + 3e-8]);
  expect(warn.warnings).toEqual([expect.stringContaining("2 flagged points")]);
});

test("a trace with no uncertainty is refused", () => {
  expect(() => writeSdatcv({ ...trace, covariance: undefined }, 50, collector())).toThrow(/no uncertainty/);
});

const SCRIPT = `
import json, sys, numpy as np, skrf
from skrf.io.metas import ns_2_sdatcv
random, band = np.random.default_rng(1), skrf.Frequency(8, 12, 3, "ghz")
x, y = 0.01 * random.normal(size=(2, 6, 3))
s = 0.3 - 0.2j + x + 1j * (y - 2 * x)
ns_2_sdatcv(skrf.NetworkSet([skrf.Network(frequency=band, s=each, z0=50, name="a") for each in s]), sys.argv[1])
covariances = [np.cov(each.real, each.imag) for each in s.T]
print(json.dumps(dict(frequencies=list(band.f), re=list(s.mean(0).real), im=list(s.mean(0).imag),
    covariance=[c[i] for c in covariances for i in ((0, 0), (0, 1), (1, 1))])))
`;
const python = findPython("skrf");

test.skipIf(!python)("it is what scikit-rf writes for repeats of that mean and covariance", () => {
  const path = join(scratchFolder({}), "theirs.sdatcv");
  const given = Object.entries(runPython(python, SCRIPT, path)).map(([name, all]) => [name, Float64Array.from(all)]);
  // The two means differ in their last bits.
  const roughly = (text) => text.replace(/(\.\d{10})\d{8}e/g, "$1e");
  expect(roughly(writeSdatcv(Object.fromEntries(given), 50, collector()))).toBe(roughly(readFileSync(path, "utf8")));
});
