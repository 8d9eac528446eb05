// The Monte Carlo method of the GUM's Supplement 1 (JCGM 101): a budget's errors are drawn and put into a bench whose waves
// bounce, and the whole correction is run on each draw. Nothing here is linearized.
import { calibrate } from "../core/calibration/calibration.ts";
import { ignoreWarnings } from "../core/errors.ts";
import { add, arg, complex, mul, ONE, polar, scale, sub } from "../core/math/complex.ts";
import { covarianceAt, propagate } from "../core/math/covariance.ts";
import { seededRandom } from "../core/math/random.ts";
import { budgetOf, withMeasured } from "../core/model/budget.ts";
import { networkOf, parameterAt } from "../core/network/network.ts";
import { traceOf, valueAt } from "../core/network/trace.ts";
import { constant, fileLoad, makeReadings, makeSystem, spiral, X_BAND } from "./forward.ts";

const DEGREE = Math.PI / 180;
const NEPER = 20 / Math.LN10;
const SIZES = { turn: 2 * DEGREE, loss: 0.02, flangeStep: 0.003, flangePhase: 0.6 * DEGREE, phaseDrift: 0.3 * DEGREE };
const LOSS_DRIFT = 0.003;
const NOISE = 0.001;

/** For a device of each |Γ|, the stated standard uncertainty over the scatter of the results: along Γ and across it. */
export function statedOverDrawn(mode, sizes, trials) {
  const [frequencies, random] = [X_BAND(9), seededRandom(5)];
  const [startHz, stopHz] = [frequencies[0], frequencies.at(-1)];
  const system = makeSystem({ frequencies, shiftDeg: 150 });
  const measured = (size) => ({ size, degrees: 1e6, date: "2027-01-01", startHz, stopHz });
  const none = budgetOf("none");
  const budget = withMeasured(
    { ...none, sizes: { ...none.sizes, turn: SIZES.turn, loss: SIZES.loss } },
    {
      flangeStep: measured(-20 * Math.log10(SIZES.flangeStep)),
      flangePhase: measured(SIZES.flangePhase / DEGREE),
      phaseDrift: measured(SIZES.phaseDrift / DEGREE),
      lossDrift: measured(LOSS_DRIFT * NEPER),
    },
  );
  const drawn = (loss, phase) => polar(Math.exp(loss * random.normal()), phase * random.normal());
  const moved = (factor) => ({
    states: system.states.map((network) =>
      networkOf(3, frequencies, (point, to, from) =>
        mul(parameterAt(network, point, to, from), to === 3 && from === 2 ? factor : ONE),
      ),
    ),
  });
  let seed = 0;
  const read = (bench, gamma) => {
    const [near, far] = [0, 1].map(() => scale(complex(random.normal(), random.normal()), SIZES.flangeStep));
    const phase = SIZES.flangePhase * random.normal();
    const seen = traceOf(frequencies, (hertz, point) => {
      const rise = (2 * hertz) / (startHz + stopHz);
      const turned = mul(valueAt(gamma, point), polar(1, phase * rise));
      return add(turned, scale(add(near, mul(far, mul(turned, turned))), rise));
    });
    return makeReadings(bench, seen, { noise: NOISE, seed: ++seed });
  };
  const loads = [constant(frequencies, 0), constant(frequencies, -1), constant(frequencies, 1)];
  const devices = sizes.map((size) => ({ device: spiral(frequencies, size), stated: [0, 0], scatter: [0, 0] }));
  for (let trial = 0; trial < trials; trial++) {
    const then = drawn(SIZES.loss, SIZES.turn);
    const standards = (mode === "free" ? [] : loads).map((gamma, i) => ({
      ...{ name: `load ${i}`, load: fileLoad(gamma, `load ${i}`), tolerance: 0 },
      readings: read(moved(then), gamma),
    }));
    const shape = { frequencies, states: system.states.length, unit: "V" };
    const calibration = calibrate({ characterization: { system }, standards, mode, budget }, shape, ignoreWarnings);
    const now = moved(mul(then, drawn(LOSS_DRIFT, SIZES.phaseDrift)));
    for (const { device, stated, scatter } of devices) {
      const got = calibration.measure(read(now, device));
      frequencies.forEach((_, point) => {
        const back = polar(1, -arg(valueAt(device, point)));
        const { re, im } = mul(sub(valueAt(got, point), valueAt(device, point)), back);
        const { xx, yy } = propagate(covarianceAt(got.covariance, point), back);
        [xx, yy].forEach((variance, k) => (stated[k] += variance));
        [re, im].forEach((error, k) => (scatter[k] += error * error));
      });
    }
  }
  return devices.map(({ stated, scatter }) => {
    const [radial, tangential] = stated.map((variance, k) => Math.sqrt(variance / scatter[k]));
    return { radial, tangential };
  });
}
