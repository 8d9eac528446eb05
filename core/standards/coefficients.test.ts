import { expect, test } from "vitest";
import { collector, worstError } from "../../testing/forward.ts";
import { findPython, runPython } from "../../testing/python.ts";
import { linearGrid } from "../network/grid.ts";
import { parseGuide } from "../network/waveguide.ts";
import { loadName, loadReflection, requireNamedLoad } from "./load.ts";

const GRID = linearGrid(0.05e9, 26.5e9, 24);

const gammaOf = (text, { guide = "tem", referenceOhms = 50, grid = GRID, warn = collector() } = {}) =>
  loadReflection(requireNamedLoad(text), grid, { guide: guide ? parseGuide(guide) : undefined, referenceOhms }, warn);

// The offset is a line of distributed R, L and C, which shares no formula with ours.
const IN_SCIKIT_RF = `
import json, sys, numpy as np
np.complex, np.float = complex, float  # which scikit-rf 0.15 still uses
import skrf
from skrf.media import DistributedCircuit
hertz = np.array(json.loads(sys.argv[1]))
band, omega, results = skrf.Frequency.from_f(hertz, unit="hz"), 2 * np.pi * hertz, []
for kind, delay, loss, z0, terms, port in json.loads(sys.argv[2]):
    R = loss * delay * np.sqrt(hertz / 1e9)
    line = DistributedCircuit(band, R=R, L=delay * z0 + R / omega, C=delay / z0, G=0)
    zc = line.z0_characteristic if hasattr(line, "z0_characteristic") else line.Z0
    value = np.polyval(terms[::-1], hertz)
    end = {"open": 1 / (1j * omega * value), "short": 1j * omega * value, "match": value + 0j}[kind]
    seen = skrf.tlineFunctions.zl_2_zin(zc, end, line.gamma)
    s = skrf.z2s(seen.reshape(-1, 1, 1), port).ravel()
    results.append({"re": s.real.tolist(), "im": s.imag.tolist()})
print(json.dumps(results))
`;

const python = findPython("skrf");
test.skipIf(!python)("a kit's standards are those that scikit-rf builds", () => {
  const c = 299792458;
  const cases = [
    [
      "open:delay=29.243ps,loss=2.2,C0=49.433,C1=-310.13,C2=23.168,C3=-0.15966",
      ["open", 29.243e-12, 2.2e9, 50, [49.433e-15, -310.13e-27, 23.168e-36, -0.15966e-45], 50],
    ],
    [
      "short:delay=31.785ps,loss=2.36,Z0=49.9,L0=2.0765,L1=-108.54,L2=2.1705,L3=-0.01",
      ["short", 31.785e-12, 2.36e9, 49.9, [2.0765e-12, -108.54e-24, 2.1705e-33, -0.01e-42], 50],
    ],
    [
      "open:units=rs,length=4.344mm,loss=0.0033,C0=62.54,C1=-1.284,C2=0.1076,C3=-0.001886",
      ["open", 4.344e-3 / c, 1.311e9, 50, [62.54e-15, -1284e-27, 107.6e-36, -1.886e-45], 50],
    ],
    [
      "short:units=anritsu,length=4.344mm,loss=0.0033,L0=3,L1=-500",
      ["short", 4.344e-3 / c, 1.311e9, 50, [3e-12, -500e-24], 50],
    ],
    ["match:R=51.5,delay=38ps,loss=1.9", ["match", 38e-12, 1.9e9, 50, [51.5], 50]],
    ["open:delay=17.5ps,loss=1.13,C0=63.5", ["open", 17.5e-12, 1.13e9, 75, [63.5e-15], 75]],
  ];
  const theirs = runPython(
    python,
    IN_SCIKIT_RF,
    JSON.stringify([...GRID]),
    JSON.stringify(cases.map(([, each]) => each)),
  );
  cases.forEach(([text, [, , , , , referenceOhms]], i) =>
    // The sheets' formula is of first order in the loss.
    expect(worstError(gammaOf(text, { referenceOhms }), { frequencies: GRID, ...theirs[i] }), text).toBeLessThan(2e-5),
  );
});

test.each([
  [" Open: c0 = 50fF, DELAY=0.03 ns, C1=−300, C2=0", "open:delay=30ps,C0=50,C1=-300"],
  ["short:length=5mm,units=R&S,L1=0.1", "short:units=rs,length=5mm,L1=0.1"],
  ["match:R=51.5Ω", "match:R=51.5"],
  ["short:delay=0,L0=0", "short"],
  ["Sliding load:3", "sliding-load:3"],
])("%j is spelled %s", (text, name) => {
  expect(loadName(requireNamedLoad(text))).toBe(name);
  expect(requireNamedLoad(name)).toEqual(requireNamedLoad(text));
});

test.each([
  ["open:delay=30", /delay with a unit/],
  ["open:delay=30ns", /too long for a standard/],
  ["open:length=4mm,C1=-1.2", /units=rs/],
  ["open:C0=50e-15", /SI units; give it in fF/],
  ["open:delay=30ps,loss=2.2e9", /no offset has a loss/],
  ["open:units=rs,length=4mm,loss=2.2", /which maker's units/],
  ["open:units=rs,C0=50,C1=-310,C2=23", /which no open has/],
  ["open:C0=49,4", /decimal points/],
  ["open:L0=2", /no coefficient "L0"/],
  ["open:C0=1,c0=2", /twice/],
  ["open:C0=0.05pF", /plain number/],
  ["open:", /not a coefficient/],
  ["match:R=0", /from 1 to/],
])("%s is refused", (text, message) => expect(() => gammaOf(text, { grid: Float64Array.of(40e9) })).toThrow(message));

test.each([
  ["open:delay=14.5ps,loss=0.0033", /dB\/√GHz/],
  ["open:C0=62.54,C1=-1.284,C2=0.1076,C3=-0.001886", /R&S's units/],
  ["short:units=rs,L0=2,L1=-108", /unusually large/],
  ["open:C0=0.05", /C0 of 0.05 fF/],
])("%s gets a warning", (text, message) => {
  const warn = collector();
  gammaOf(text, { warn });
  expect(warn.warnings).toEqual([expect.stringMatching(message)]);
});

test("in a waveguide an offset short is dispersive, and nothing else may be given", () => {
  const inGuide = { guide: "WR-90", grid: linearGrid(8.2e9, 12.4e9, 5) };
  expect(worstError(gammaOf("short:delay=33.35641ps", inGuide), gammaOf("shim:10mm", inGuide))).toBeLessThan(1e-6);
  expect(() => gammaOf("open:C0=50", inGuide)).toThrow(/coaxial/);
});
