// Seeded benches of many kinds: coax and guide, 0.3 to 170 GHz, one tone to an octave. Each is solved as a network, in
// which waves bounce until they settle. The sizes are our judgement, and are not tuned to the product.
import { absSquared, add, complex, div, mul, ONE, polar, scale, ZERO } from "../core/math/complex.ts";
import { seededRandom } from "../core/math/random.ts";
import { linearGrid } from "../core/network/grid.ts";
import { networkOf } from "../core/network/network.ts";
import { traceOf } from "../core/network/trace.ts";
import { parseGuide } from "../core/network/waveguide.ts";
import { bounce } from "./lived-in-bench.ts";

const DEGREE = Math.PI / 180;
const LIGHT = 299792458;

/** A pair is a range to draw from. Loss and shift are one way; `padDb` stands in for an isolator. */
const USUAL = {
  span: [0.4, 0.4],
  states: [8, 16],
  lossDb: [3, 8],
  shiftDeg: [80, 170],
  shifterMatchDb: [18, 26],
  detector: "diode",
  /** The mean reading over the diode's knee, and the noise as a share of it. */
  drive: [0.05, 0.25],
  noise: [0.001, 0.004],
  harmonicDb: [-35, -25],
  levelJitter: [3e-4, 1e-3],
  phaseJitterDeg: [0.05, 0.2],
  /** Of each state in each sweep, where a state is set once and takes every frequency in turn. */
  dialDeg: [0, 0],
  dialLevel: [0, 0],
};

export const KINDS = {
  waveguide: { guides: ["WR-187", "WR-137", "WR-90", "WR-62", "WR-42", "WR-28"] },
  millimetre: {
    guides: ["WR-15", "WR-12", "WR-10", "WR-8", "WR-6"],
    states: [6, 12],
    lossDb: [1, 3],
    harmonicDb: [-26, -19],
    levelJitter: [0.001, 0.004],
  },
  "line stretcher": {
    gigahertz: [0.8, 4],
    span: [0.4, 0.67],
    states: [6, 12],
    lossDb: [0, 0.6],
    padDb: [6, 10],
    detector: "analyzer",
    harmonicDb: [-200, -200],
    phaseJitterDeg: [0, 0],
    dialDeg: [0.15, 0.6],
    dialLevel: [0.002, 0.008],
  },
  "switched lines": {
    gigahertz: [0.45, 1.5],
    span: [0.3, 0.6],
    states: [4, 8],
    lossDb: [1, 3],
    shiftDeg: [120, 150],
    padDb: [6, 10],
    detector: "log",
    shuffled: true,
    phaseJitterDeg: [0, 0],
  },
  "six-port": {
    gigahertz: [1, 8],
    states: [4, 6],
    lossDb: [1.5, 3],
    shiftDeg: [125, 145],
    padDb: [8, 12],
    drive: [0.3, 1],
    noise: [5e-4, 0.002],
    detectorEach: true,
    shuffled: true,
    phaseJitterDeg: [0, 0],
  },
  "narrow band": { gigahertz: [2, 18], span: [0.01, 0.05], lossDb: [5, 10], shifterMatchDb: [9, 18], micrometer: true },
  "one tone": { guides: ["WR-90", "WR-42", "WR-28", "WR-15", "WR-10"], span: [0, 0], micrometer: true },
  "no table": { guides: ["WR-137", "WR-90", "WR-62"], detector: "bare diode", drive: [0.3, 3] },
};

export const DEVICES = ["long shim", "padded short", "antenna"];

export function variedBench(kind, seed, { points = 51, ...chosen } = {}) {
  const random = seededRandom(104729 * seed + 31 * Object.keys(KINDS).indexOf(kind));
  const between = (low, high) => low + (high - low) * random.uniform();
  const about = (size) => size * 2 ** between(-1, 1);
  const design = { ...USUAL, ...KINDS[kind], ...chosen };
  const drawn = (name) => between(...design[name]);

  const guide = parseGuide(design.guides?.[Math.floor(between(0, design.guides.length))] ?? "tem");
  const cutoff = guide.width ? LIGHT / (2 * guide.width) : 0;
  const centre = cutoff ? 1.56 * cutoff : 1e9 * drawn("gigahertz");
  const span = drawn("span");
  const frequencies = linearGrid(centre * (1 - span / 2), centre * (1 + span / 2), span > 0 ? points : 1);
  const beta = (hertz) => (2 * Math.PI * Math.sqrt(hertz ** 2 - cutoff ** 2)) / LIGHT;
  const wavelength = (2 * Math.PI) / beta(centre);
  const states = Math.floor(between(design.states[0], design.states[1] + 1));
  const each = (value) => Array.from({ length: states }, (_, state) => value(state));
  /** A wave of this size, after so many wavelengths. */
  const wave = (size, shortest, longest = shortest) => {
    const [length, phase] = [between(shortest, longest) * wavelength, shortest === longest ? 0 : between(0, 7)];
    return (hertz) => polar(size, phase - beta(hertz) * length);
  };
  const down = (db) => 10 ** (-db / 20);

  // The ports are those of `bounce`.
  const padDb = design.padDb && drawn("padDb");
  const buffer = (input, output) => {
    const pass = wave(down(padDb ?? 0.4), between(0.3, 0.8));
    return [
      [output, input, pass],
      [input, output, padDb ? pass : wave(down(28), 0.3, 0.8)],
      ...[input, output].map((port) => [port, port, wave(down(30), 0.1, 0.5)]),
    ];
  };
  const both = (a, b, path) => [
    [a, b, path],
    [b, a, path],
  ];
  const probe = wave(0.1, between(0.5, 1.2));
  const fixed = [
    ...buffer(0, 1),
    ...buffer(7, 8),
    ...both(2, 3, wave(down(0.25), between(0.5, 1.5))),
    ...both(2, 4, probe),
    ...both(3, 4, probe),
    ...[2, 3, 4].map((port) => [port, port, wave(down(between(24, 32)), 0.3, 1.2)]),
  ];
  const [through, shift, lossDb, matchDb] = [
    wave(1, between(0.7, 2.5)),
    drawn("shiftDeg") * DEGREE,
    drawn("lossDb"),
    drawn("shifterMatchDb"),
  ];
  const settings = each((state) => (state + between(-0.15, 0.15)) / (states - 1));
  if (design.shuffled) settings.sort(() => random.uniform() - 0.5);
  const lossRise = between(0, 0.3) * lossDb;
  const common = [0, 1].map(() => wave(down(matchDb), 0.2, 1.5));
  // Each switched line has connectors of its own.
  const matches = each(() => (design.shuffled ? common.map(() => wave(down(matchDb + 4), 0.2, 1.5)) : common));
  const pathsAt = (hertz, state, error = 0) => {
    const phase = (shift * settings[state] + error) * (cutoff ? (hertz / centre) ** 0.5 : hertz / centre);
    const pass = mul(through(hertz), polar(down(lossDb + lossRise * settings[state]), -phase));
    const [near, far] = matches[state].map((match) => mul(match(hertz), polar(1, -0.8 * phase)));
    return [
      ...fixed.map(([to, from, path]) => [to, from, path(hertz)]),
      ...both(5, 6, pass),
      [5, 5, near],
      [6, 6, far],
    ].map(([to, from, { re, im }]) => [to, from, re, im]);
  };

  // What a VNA reported, before the bench warmed up. It knows nothing of the source's and the detector's reflections.
  const growth = Math.sqrt(centre / 1e10);
  const [directivity, spare, tracking] = [0.004, 0.005, 0.002].map((size) => wave(about(size), 1, 10));
  const bends = [0, 1, 2].map(() => DEGREE * growth * random.normal());
  const system = () => ({
    reduced: false,
    states: each((state) => {
      const columns = Array.from(frequencies, (hertz) => {
        const loads = [0, 1, 2].map(() => spare(hertz));
        return [0, 1, 2].map((from) => bounce(pathsAt(hertz, state), from, loads.with(from, ZERO)));
      });
      return networkOf(3, frequencies, (point, to, from) => {
        const [hertz, value] = [frequencies[point], columns[point][from - 1][to - 1]];
        if (to === from) return add(value, directivity(hertz));
        return mul(mul(value, add(ONE, tracking(hertz))), polar(1, (bends[5 - to - from] * hertz) / centre));
      });
    }),
  });

  // Power is counted from what a match reads.
  const unit = absSquared(bounce(pathsAt(centre, 0), 0, [ZERO, ZERO, ZERO])[2]);
  const [drive, noise] = [drawn("drive"), drawn("noise")];
  const diode = (power, knee) => (-0.03 * drive * power) / Math.sqrt(1 + (drive * power) / knee);
  const moved = 1 + 0.15 * random.normal();
  const diodes = each(() =>
    design.detectorEach ? { gain: between(0.8, 1.2), knee: between(0.7, 1.3) } : { gain: 1, knee: moved },
  );
  const [slope, period, start] = [1 + 0.015 * random.normal(), between(9, 16), between(0, 7)];
  const ripple = about(design.detector === "log" ? 0.18 : 0.04);
  const decibels = (power) => {
    const db = 10 * Math.log10(Math.max(power, 1e-9));
    return slope * db + ripple * Math.sin(start + (2 * Math.PI * db) / period);
  };
  const rounded = (value, step) => step * Math.round(value / step);
  const detect = {
    analyzer: (power) => rounded(decibels(power + 2e-4 * random.normal()) - 38 + 10 * noise * random.normal(), 1 / 32),
    log: (power) => rounded(-0.022 * (decibels(power + 1e-3) - 55) + 0.25 * noise * random.normal(), 3e-4),
  }[design.detector];
  const attenuationsDb = Array.from({ length: 34 }, (_, step) => step);
  const run = { attenuationsDb, volts: attenuationsDb.map((db) => diode(8 * 10 ** (-db / 10), 1)) };
  const detector = {
    diode: { kind: "table", table: { frequencies: Float64Array.of(centre), runs: [run] } },
    log: { kind: "log", voltsPerDb: -0.022, interceptDbm: 15 },
  }[design.detector];

  const [source, load] = [0.25, 0.2].map((size) => wave(about(size), 3, 15));
  const flatness = wave(0.06, 2, 6);
  const [harmonic, levelJitter] = [10 ** (drawn("harmonicDb") / 10), drawn("levelJitter")];
  const [phaseJitter, dial, dialLevel] = [
    drawn("phaseJitterDeg") * DEGREE,
    drawn("dialDeg") * DEGREE,
    drawn("dialLevel"),
  ];
  const [warmPhase, warmRange] = [0, 1].map(() => DEGREE * random.normal());
  const [step, length] = [0.0015 * growth * 2 ** between(-0.7, 0.7), 0.3 * DEGREE * growth * 2 ** between(-0.7, 0.7)];
  const mate = () => ({
    step: scale(complex(random.normal(), random.normal()), step),
    phase: length * random.normal(),
  });
  // Faults that the table of errors has no row for.
  const unnamed = (size) => (random.uniform() < 0.5 ? about(size) : 0);
  const [creep, hum, zeroDrift, wobble] = [0.02 * DEGREE, 0.5 * noise, 3e-4, 5e-4 * growth].map(unnamed);
  const [kneeTilt, wallLoss] = [unnamed(0.1), about(0.002 * growth)];
  let sweeps = 0;

  function read(gamma, mated = mate()) {
    const warmed = warmPhase + creep * sweeps++;
    const dials = each(() => [dial * random.normal(), 1 + dialLevel * random.normal()]);
    const [level, wander, zero] = [1 + 0.002 * random.normal(), between(0, 7), zeroDrift * random.normal()];
    const seen = (hertz) => {
      const turned = mul(gamma(hertz), polar(1, (mated.phase * hertz) / centre));
      const r = scale(mated.step, hertz / centre);
      return div(add(turned, r), add(ONE, mul(turned, complex(r.re, -r.im))));
    };
    const values = new Float64Array(frequencies.length * states).map((_, i) => {
      const [hertz, state] = [frequencies[Math.floor(i / states)], i % states];
      const error = warmed + warmRange * settings[state] + dials[state][0] + phaseJitter * random.normal();
      const tone = (at) => absSquared(bounce(pathsAt(at, state, error), 0, [source(at), seen(at), load(at)])[2]) / unit;
      const gain = level + flatness(hertz).re + 0.002 * Math.sin(wander + (6 * hertz) / centre);
      const power =
        (tone(hertz) + (harmonic > 1e-9 ? harmonic * tone(2 * hertz) : 0)) *
        (gain * dials[state][1] + levelJitter * random.normal());
      if (detect) return detect(power);
      const { gain: own, knee } = diodes[state];
      const volts = own * diode(power, knee * (1 + kneeTilt * (hertz / centre - 1)));
      return volts + diode(1, 1) * (noise * random.normal() + hum * Math.sin(2.2 * i) + zero);
    });
    return { frequencies, states, unit: design.detector === "analyzer" ? "dBm" : "V", values };
  }

  /** The walls lose `wallLoss` nepers a wavelength, there and back. */
  const shim =
    (metres, size = 1) =>
    (hertz) =>
      polar(-size * Math.exp((-wallLoss * metres) / wavelength), -2 * beta(hertz) * metres);
  const [near, far] = [wave(between(0.15, 0.45), 0.5, 3), wave(between(0.1, 0.4), 3, 7)];
  const LOADS = {
    short: () => complex(-1),
    match: wave(between(0.001, 0.004), 0.2, 1),
    shim: shim(0.19 * wavelength),
    "long shim": shim(between(0.3, 1.2) * wavelength),
    "padded short": shim(between(0.3, 1.5) * wavelength, between(0.05, 0.4)),
    antenna: (hertz) => add(near(hertz), far(hertz)),
  };
  const standard = (name, { mated } = {}) => ({
    name,
    readings: read(LOADS[name], mated),
    load: { kind: name, length: 0.19 * wavelength },
  });
  /** A sliding short, connected once and moved by uneven steps. Its micrometer has a zero of its own. */
  const slide = (count = 8) => {
    const [mated, size, zero] = [mate(), 1 - between(0.002, 0.015), between(0, 0.3) * wavelength];
    let depth = between(0, 0.2) * wavelength;
    return Array.from({ length: count }, (_, i) => {
      depth += between(0.06, 0.11) * wavelength;
      const short = shim(depth, size * (1 + 5e-4 * growth * random.normal()));
      const tilt = polar(wobble, between(0, 7));
      const reading = design.micrometer ? zero + depth + 3e-4 * wavelength * random.normal() : undefined;
      const readings = read((hertz) => add(short(hertz), tilt), mated);
      return { name: `slide ${i + 1}`, readings, load: { kind: "slide", depth: reading } };
    });
  };
  const device = (name) => ({ readings: read(LOADS[name]), truth: traceOf(frequencies, LOADS[name]) });
  return {
    frequencies,
    states,
    guide,
    detector,
    system,
    mate,
    standard,
    slide,
    device,
    flanges: { step, phase: length },
  };
}
