// A WR-90 bench that has changed since it was characterized, with readings from the bouncing-wave model.
import { NO_CAUSES } from "../core/calibration/refinement/causes.ts";
import { add, mul, polar } from "../core/math/complex.ts";
import { seededRandom } from "../core/math/random.ts";
import { networkOf, parameterAt } from "../core/network/network.ts";
import { traceOf } from "../core/network/trace.ts";
import { parseGuide } from "../core/network/waveguide.ts";
import { openGuideReflection } from "../core/standards/open-guide.ts";
import { constant, makeReadings, makeSystem, scattered, shim, X_BAND } from "./forward.ts";

export const WR90 = parseGuide("WR-90");
const beta = (hertz) => Math.sqrt(((2 * Math.PI * hertz) / 299792458) ** 2 - (Math.PI / 0.02286) ** 2);
const openGuide = openGuideReflection(WR90);
/** In volts: what a matched load reads. */
export const MEAN_READING = 3e-3;

/** `design` is as for `makeSystem`. `airError` is how far the real flange lies from the computed one. */
export function faultyBench({ errors = {}, noise = 0.002, airError = 0.015, seed = 1, points = 101, ...design } = {}) {
  const frequencies = X_BAND(points);
  const random = seededRandom(seed);
  const [start, turns] = [2 * Math.PI * random.uniform(), 2 * random.uniform() - 1];
  const flange = (hertz) => polar(airError, start + (Math.PI * turns * (hertz - 10.3e9)) / 4.2e9);
  const device = scattered(frequencies, seed + 1);
  const LOADS = {
    device: () => device,
    match: (at) => constant(at, 0),
    short: (at) => constant(at, -1),
    shim: (at) => shim(at, 4.5e-3),
    air: (at) => traceOf(at, (hertz) => add(openGuide(hertz), flange(hertz))),
  };

  const systems = {};
  function systemWith(ppm, length) {
    const at = frequencies.map((hertz) => hertz * (1 + ppm * 1e-6));
    const turned = (network) =>
      networkOf(3, at, (point, to, from) => {
        const value = parameterAt(network, point, to, from);
        return to === 3 && from === 2 ? mul(value, polar(1, beta(at[point]) * length)) : value;
      });
    return (systems[[ppm, length]] ??= { at, states: makeSystem({ ...design, frequencies: at }).states.map(turned) });
  }

  /** Free of noise. `move` may change the load's Γ, and `level(hertz)` the source. */
  function clean(name, changes = {}, { move = (gamma) => gamma, level = () => 1 } = {}) {
    const truth = { ...NO_CAUSES, ...errors, ...changes };
    const { at, states } = systemWith(truth["frequency-error"], truth["line-length"]);
    const detect = (power) => truth["detector-offset"] - MEAN_READING * (power / 0.01) ** truth["detector-slope"];
    return { ...makeReadings({ states }, move(LOADS[name](at)), { detect, level }), frequencies };
  }

  const deviation = noise * MEAN_READING;
  const read = (...args) => {
    const readings = clean(...args);
    return { ...readings, values: readings.values.map((volts) => volts + deviation * random.normal()) };
  };
  const standard = (kind) => ({ name: kind, readings: read(kind), load: { kind, length: 4.5e-3 } });
  const characterization = {
    system: { states: systemWith(0, 0).states, reduced: false },
    guide: WR90,
    detector: { kind: "square" },
  };
  return { frequencies, characterization, device, deviation, clean, read, standard };
}
