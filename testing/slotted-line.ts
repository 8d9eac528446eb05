// A slotted line solved as a circuit: the load and the source are carried to the probe as admittances.
import { absSquared, add, complex, div, mul, ONE, polar, sub } from "../core/math/complex.ts";
import { seededRandom } from "../core/math/random.ts";

const admittanceOf = (gamma) => div(sub(ONE, gamma), add(ONE, gamma));

/** Through `angle` = βl of line. */
function carried(admittance, angle) {
  const [cos, sin] = [complex(Math.cos(angle)), complex(0, Math.sin(angle))];
  const current = add(cos, mul(admittance, sin));
  return { admittance: div(add(mul(admittance, cos), sin), current), current };
}

/** Rows of position in mm and reading in mV. The load stands at 3 mm on the scale, and the source at 200. */
export function slottedLine(gamma, options = {}) {
  const { wavelength = 44, probe = complex(0.06, -0.12), source = polar(0.2, 1), noise = 0.002, seed = 1 } = options;
  const { from = 30, to = 85, count = 34, level = 40 } = options;
  const [beta, random] = [(2 * Math.PI) / wavelength, seededRandom(seed)];
  return Array.from({ length: count }, (_, i) => {
    const position = from + ((to - from) * (i + 0.3 * random.uniform())) / count;
    // A perfect short has no admittance to carry.
    const load = carried(admittanceOf(mul(gamma, complex(1 - 1e-9))), beta * (position - 3));
    const feed = carried(admittanceOf(source), beta * (200 - position));
    const volts = div(div(complex(2), feed.current), add(add(load.admittance, feed.admittance), probe));
    return [position, level * (absSquared(volts) + noise * random.normal())];
  });
}

export const asCsv = (rows, heading = "Position (mm),Detector (mV)") => `${heading}\n${rows.join("\n")}\n`;

/** The rows of a load and of a short on one line. One detector reads both, so its noise is the same in millivolts. */
export function loadAndShort(gamma, { susceptance, sourcePhase, wavelength, seed }) {
  const line = { wavelength, probe: complex(0.05, susceptance), source: polar(0.25, sourcePhase), seed };
  return [
    slottedLine(gamma, { ...line, level: 7 }),
    slottedLine(complex(-1), { ...line, seed: seed + 1, noise: (0.002 * 7) / 40 }),
  ];
}
