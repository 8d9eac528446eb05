// How often a comparison agrees, on seeded benches with many small faults, against a VNA with errors of its own.
import { calibrate } from "../core/calibration/calibration.ts";
import { compareDevices } from "../core/comparison/devices.ts";
import { ignoreWarnings } from "../core/errors.ts";
import { add, complex, mul, polar, scale } from "../core/math/complex.ts";
import { seededRandom } from "../core/math/random.ts";
import { mean } from "../core/math/statistics.ts";
import { traceOf, valueAt } from "../core/network/trace.ts";
import { phaseConstant } from "../core/network/waveguide.ts";
import { sharedErrors } from "../core/uncertainty/index.ts";
import { DEVICES, livedInBench } from "../testing/lived-in-bench.ts";
import { target } from "./target.ts";

const BENCHES = 100;
const RESIDUALS = [46, 0.03, 40];
const RADII = [10 ** (-46 / 20), 10 ** (0.03 / 20) - 1, 10 ** (-40 / 20)];
const PLANE = 1e-3;

/** Each residual error term has a random amplitude, phase and delay. */
function vnaOf(random) {
  const terms = RADII.map((radius) => ({
    amplitude: scale(complex(random.normal(), random.normal()), radius / 2.448),
    delay: 1e-9 * random.uniform(),
  }));
  return (truth, change = (gamma) => gamma) =>
    traceOf(truth.frequencies, (hertz, point) => {
      const gamma = change(valueAt(truth, point), hertz);
      const [d, t, m] = terms.map(({ amplitude, delay }) => mul(amplitude, polar(1, -2 * Math.PI * hertz * delay)));
      return [d, mul(t, gamma), mul(m, mul(gamma, gamma))].reduce(add, gamma);
    });
}

function examine(seed) {
  const bench = livedInBench({ seed });
  const { characterization, frequencies, states } = bench;
  const { guide } = characterization;
  const standards = ["short", "match", "shim"].map((kind) => bench.standard(kind));
  const calibration = calibrate({ characterization, standards }, { frequencies, states, unit: "V" }, ignoreWarnings);
  const measured = DEVICES.map((name) => calibration.measure(bench.read(name))).map((each) => ({
    ...each,
    shared: sharedErrors(each.errors),
  }));
  const vna = vnaOf(seededRandom(seed));
  const summaries = (referenceOf, typed, findsPlane = false) =>
    compareDevices(
      DEVICES.map((name, i) => ({
        ...{ name, measured: measured[i], referenceOhms: 50, guide },
        reference: { kind: "file", name, gamma: referenceOf(bench.truth(name)), referenceOhms: 50, typed },
      })),
      findsPlane,
      ignoreWarnings,
    ).devices.map(({ summary }) => summary);
  const typed = { residuals: RESIDUALS };
  const moved = (truth) => vna(truth, (gamma, hertz) => mul(gamma, polar(1, 2 * phaseConstant(guide, hertz) * PLANE)));
  return {
    "against the truth": summaries((truth) => truth, { size: 0 }),
    "against a VNA": summaries(vna, typed),
    "0.03 off": summaries((truth) => vna(truth, (gamma) => add(gamma, polar(0.03, seed))), typed),
    "planes 1 mm apart": summaries(moved, typed),
    "and that found": summaries(moved, typed, true),
  };
}

export async function run() {
  const benches = Array.from({ length: BENCHES }, (_, i) => examine(i + 1));
  const percent = (name, holds) =>
    Number((100 * mean(benches.flatMap((each) => each[name].map(holds).map(Number)))).toFixed(1));
  const rates = Object.fromEntries(
    Object.keys(benches[0]).map((name) => [name, percent(name, ({ verdict }) => verdict === "agrees")]),
  );
  const covered = percent(
    "and that found",
    ({ planeShift }) => Math.abs(planeShift?.length - PLANE) <= planeShift?.uncertainty,
  );
  console.table({ "agree (%)": rates });
  console.log(`The plane's interval holds the truth on ${covered} % of the benches`);
  for (const name of ["against the truth", "against a VNA", "and that found"])
    target(`the share that agrees, ${name}`, rates[name], { least: 92 });
  for (const name of ["0.03 off", "planes 1 mm apart"])
    target(`the share that agrees, ${name}`, rates[name], { most: 10 });
  target("the coverage of the plane's length", covered, { least: 92 });
  return { agreement: { ...rates, covered } };
}
