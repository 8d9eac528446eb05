// Seeded benches with many small faults at once. Each is a coupler, a shifter and two isolators, between which waves
// bounce until they settle. Its system is what an imperfect VNA would have reported, some time before the readings.
import { add, complex, div, mul, ONE, polar, scale } from "../core/math/complex.ts";
import { seededRandom } from "../core/math/random.ts";
import { linearGrid } from "../core/network/grid.ts";
import { networkOf } from "../core/network/network.ts";
import { traceOf } from "../core/network/trace.ts";
import { parseGuide } from "../core/network/waveguide.ts";
import { openGuideReflection } from "../core/standards/open-guide.ts";

const DEGREE = Math.PI / 180;
const BANDS = {
  x: { guide: "WR-90", start: 8.2e9, stop: 12.4e9, size: 1 },
  ka: { guide: "WR-28", start: 26.5e9, stop: 40e9, size: 0.31 },
};

/** An ordinary laboratory. Each bench has each effect at half to twice this size, of either sign. */
const SIZES = {
  directivity: 0.004,
  vnaMatch: 0.006,
  tracking: 0.002,
  spareLoad: 0.005,
  cableBend: 1 * DEGREE,
  warmPhase: 1 * DEGREE,
  warmRange: 1.2 * DEGREE,
  warmLoss: 0.08 / 8.686,
  sourceReflection: 0.3,
  detectorReflection: 0.25,
  harmonic: 10 ** -2.5,
  flangeStep: 0.0015,
  flangeLength: 0.15 * DEGREE,
  shifterJitter: 0.1 * DEGREE,
  sourceJitter: 0.0005,
  knee: 0.15,
  lag: 0.01,
};
/** Effects that the error model has no term for. A bench has each with even odds. */
const UNNAMED = {
  /** The VNA's trace noise. */
  vnaNoise: 5e-5,
  /** The shifter goes on warming from one load to the next. */
  creep: 0.05 * DEGREE,
  /** Each control value is a little off, the same at every frequency. */
  controlError: 0.1 * DEGREE,
  /** Of a shim's walls, in nepers there and back. */
  wallLoss: 0.001,
  /** Mains hum on the detector's leads, and the converter's step, in volts. */
  hum: 4e-6,
  quantum: 5e-6,
  /** The source's level wanders during a sweep. */
  wander: 0.003,
};

/** Ports: the source isolator 0–1, the coupler 2–4, the shifter 5–6, the detector isolator 7–8. */
const JOINED = [-1, 2, 1, 5, 7, 3, -1, 4, -1];
const OUTER = [0, 6, 8];

/** The waves that leave the three outer ports, for a unit wave into one of them. `paths` are `[to, from, re, im]`. */
export function bounce(paths, driven, reflections) {
  const [entering, leaving] = [new Float64Array(18), new Float64Array(18)];
  const backs = JOINED.map((other, port) => (other < 0 ? reflections[OUTER.indexOf(port)] : ONE));
  // Destructuring would slow these loops, which every lived-in test runs millions of times.
  for (let pass = 0; pass < 28; pass++) {
    for (let port = 0; port < 9; port++) {
      const from = 2 * (JOINED[port] < 0 ? port : JOINED[port]);
      const back = backs[port];
      entering[2 * port] = leaving[from] * back.re - leaving[from + 1] * back.im + (port === OUTER[driven] ? 1 : 0);
      entering[2 * port + 1] = leaving[from] * back.im + leaving[from + 1] * back.re;
    }
    leaving.fill(0);
    for (let i = 0; i < paths.length; i++) {
      const path = paths[i];
      const to = 2 * path[0];
      const from = 2 * path[1];
      leaving[to] += path[2] * entering[from] - path[3] * entering[from + 1];
      leaving[to + 1] += path[2] * entering[from + 1] + path[3] * entering[from];
    }
  }
  return OUTER.map((port) => complex(leaving[2 * port], leaving[2 * port + 1]));
}

/**
 * `only` lists the effects that are there, and `sizes` overrides some. `lineLength` is guide that the characterized
 * S21·S32 has and the bench has not. `share` scales every effect.
 */
export function livedInBench({
  seed = 1,
  points = 101,
  band = "x",
  only,
  sizes = {},
  lineLength = 0,
  share = 1,
  averages = 1,
  ...chosen
} = {}) {
  const random = seededRandom(7919 * seed + 13);
  const between = (low, high) => low + (high - low) * random.uniform();
  const sign = () => (random.uniform() < 0.5 ? -1 : 1);
  const { start, stop, size: scaled } = BANDS[band];
  const guide = parseGuide(BANDS[band].guide);
  const frequencies = linearGrid(start, stop, points);
  const beta = (hertz) => Math.sqrt(((2 * Math.PI * hertz) / 299792458) ** 2 - (Math.PI / guide.width) ** 2);
  const rise = (hertz) => hertz / stop;

  const drawn = Object.entries({ ...SIZES, ...UNNAMED }).map(([name, usual]) => {
    const [size, present] = [share * usual * 2 ** between(-1, 1), random.uniform() < 0.5 || name in SIZES];
    return [name, sizes[name] ?? ((only ? only.includes(name) : present) ? size : 0)];
  });
  const e = Object.fromEntries(drawn);
  /** A reflection of this size, behind some nanoseconds of cable. */
  const ripple = (size, shortest, longest) => {
    const [phase, delay] = [between(0, 2 * Math.PI), between(shortest, longest) * 1e-9 * scaled];
    return (hertz) => polar(size, phase - 2 * Math.PI * hertz * delay);
  };
  const design = {
    states: Math.floor(between(8, 17)),
    shift: between(80, 130) * DEGREE,
    lossDb: between(4, 8),
    noise: (6e-6 * 2 ** between(-1, 1)) / Math.sqrt(averages),
    ...chosen,
  };
  const { states } = design;

  const path = (db, shortest, longest = shortest) => {
    const [length, phase] = [between(shortest, longest) * 1e-3 * scaled, shortest === longest ? 0 : between(0, 7)];
    return (hertz) => polar(10 ** (-db / 20), phase - beta(hertz) * length);
  };
  const [line, probe, through] = [path(0.25, between(30, 60)), path(20, between(25, 45)), path(0, between(30, 90))];
  const isolator = (input, output) => {
    const [pass, leak] = [path(0.4, between(20, 30)), path(28, 20, 30)];
    return [
      [output, input, pass],
      [input, output, leak],
      [input, input, path(30, 5, 15)],
      [output, output, path(30, 5, 15)],
    ];
  };
  const fixed = [
    ...isolator(0, 1),
    ...isolator(7, 8),
    ...[
      [2, 3, line],
      [2, 4, probe],
      [3, 4, probe],
    ].flatMap(([a, b, wave]) => [
      [a, b, wave],
      [b, a, wave],
    ]),
    ...[2, 3, 4].map((port) => [port, port, path(between(24, 32), 20, 50)]),
  ];
  const matches = [0, 1].map(() => ({ wave: path(between(19, 26), 10, 60), turn: between(0.3, 1.2) }));
  const [bend, lossRise, bandRise] = [between(-0.25, 0.25), between(0, 2.5), between(0, 0.3)];

  /** `off` is how the shifter departs from the one that was characterized. */
  function pathsAt(hertz) {
    const own = fixed.map(([to, from, wave]) => [to, from, wave(hertz).re, wave(hertz).im]);
    const [straight, ...reflected] = [through, ...matches.map(({ wave }) => wave)].map((wave) => wave(hertz));
    return (setting, off = { phase: 0, loss: 0 }) => {
      const range = design.shift * (1 + (bandRise * (hertz - start)) / (stop - start));
      const shift = range * setting * (1 + bend - bend * setting) + off.phase;
      const pass = mul(
        straight,
        polar(10 ** (-(design.lossDb + lossRise * setting) / 20) * Math.exp(-off.loss), -shift),
      );
      const [near, far] = reflected.map((wave, i) => mul(wave, polar(1, -matches[i].turn * shift)));
      return [
        ...own,
        [5, 6, pass.re, pass.im],
        [6, 5, pass.re, pass.im],
        [5, 5, near.re, near.im],
        [6, 6, far.re, far.im],
      ];
    };
  }

  // The VNA makes three connections, with the spare port on a load each time.
  const [directivity, vnaMatch, spare] = [e.directivity, e.vnaMatch, e.spareLoad].map((size) => ripple(size, 0.1, 0.9));
  const connections = [0, 1, 2].map(() => ({ tracking: ripple(e.tracking, 0.1, 0.9), bend: e.cableBend * sign() }));
  function reported(hertz, paths) {
    const matrix = [[], [], []];
    for (let from = 0; from < 3; from++) {
      for (const to of [0, 1, 2].filter((port) => port !== from)) {
        const unused = 3 - to - from;
        const waves = bounce(
          paths,
          from,
          [0, 1, 2].map((port) => (port === unused ? spare : vnaMatch)(hertz)),
        );
        const { tracking, bend } = connections[unused];
        const turn = bend * rise(hertz) - (to === 2 && from === 1 ? beta(hertz) * lineLength : 0);
        matrix[to][from] = mul(mul(waves[to], add(ONE, tracking(hertz))), polar(1, turn));
        matrix[from][from] = add(mul(waves[from], polar(1, bend * rise(hertz))), directivity(hertz));
      }
    }
    return matrix;
  }
  const networks = Array.from({ length: states }, (_, state) => {
    let last;
    return networkOf(3, frequencies, (point, to, from) => {
      const hertz = frequencies[point];
      if (last?.point !== point) last = { point, matrix: reported(hertz, pathsAt(hertz)(state / (states - 1))) };
      return add(last.matrix[to - 1][from - 1], scale(complex(random.normal(), random.normal()), e.vnaNoise));
    });
  });

  // A negative Schottky diode, whose table was taken before its knee moved.
  const diode = (power, knee) => (-0.45 * power) / Math.sqrt(1 + power / knee);
  const knee = between(0.04, 0.12);
  const attenuationsDb = Array.from({ length: 24 }, (_, step) => 1.5 * step);
  const run = { attenuationsDb, volts: attenuationsDb.map((db) => diode(0.08 * 10 ** (-db / 10), knee)) };
  const table = { frequencies: Float64Array.of(start, stop), runs: [run, run] };
  const characterization = { system: { states: networks, reduced: false }, guide, detector: { kind: "table", table } };

  const [warmPhase, warmRange, warmLoss, kneeMoved, creep] = [
    "warmPhase",
    "warmRange",
    "warmLoss",
    "knee",
    "creep",
  ].map((name) => e[name] * sign());
  const controlErrors = Array.from({ length: states }, () => e.controlError * random.normal());
  const [source, detector] = [e.sourceReflection, e.detectorReflection].map((size) => ripple(size, 0.5, 3));
  const flatness = ripple(0.05, 0.2, 0.6);
  const [flange, openGuide] = [ripple(between(0.008, 0.018), 0.02, 0.1), openGuideReflection(guide)];
  const shim =
    (millimetres, size = 1) =>
    (hertz) =>
      polar(-size * Math.exp(-e.wallLoss), -2 * beta(hertz) * millimetres * 1e-3 * scaled);
  const [near, far] = [ripple(between(0.15, 0.45), 0.05, 0.3), ripple(between(0.1, 0.4), 0.3, 0.8)];
  const LOADS = {
    short: () => complex(-1),
    match: ripple(between(0.001, 0.004), 0.02, 0.1),
    shim: shim(7.5),
    air: (hertz) => add(openGuide(Math.min(hertz, stop)), flange(hertz)),
    "other shim": shim(between(2, 14)),
    "padded short": shim(between(10, 60), between(0.05, 0.3)),
    slab: (hertz) => add(near(hertz), far(hertz)),
  };
  let connected = 0;
  const mate = () => ({
    step: polar(e.flangeStep * between(0.5, 1.5), between(0, 2 * Math.PI)),
    length: e.flangeLength * random.normal(),
  });

  /**
   * `settingOf(state)` is where the shifter really goes, from 0 to 1, and `level` scales the source. `waited` is the
   * pause before it, in sweeps.
   */
  function read(
    name,
    { settingOf = (state) => state / (states - 1), level = 1, mated = mate(), load = LOADS[name], waited = 0 } = {},
  ) {
    const { step, length } = mated;
    connected += waited;
    const warmed = warmPhase + creep * connected++;
    const [wander, hum] = [between(0, 7), between(0, 7)];
    const seen = (hertz) => {
      const gamma = mul(load(hertz), polar(1, 2 * length * rise(hertz)));
      const reflection = scale(step, rise(hertz));
      return div(add(gamma, reflection), add(ONE, mul(gamma, complex(reflection.re, -reflection.im))));
    };
    const values = new Float64Array(points * states);
    let last;
    frequencies.forEach((hertz, point) => {
      const tones = [hertz, 2 * hertz].map((at) => ({
        paths: pathsAt(at),
        ends: [source(at), seen(at), detector(at)],
      }));
      for (let state = 0, i = point * states; state < states; state++, i++) {
        const setting = settingOf(state);
        const phase = warmed + warmRange * setting + controlErrors[Math.round(setting * (states - 1))];
        const off = { phase: phase + e.shifterJitter * random.normal(), loss: warmLoss };
        const [first, second] = tones.map(({ paths, ends }) => bounce(paths(setting, off), 0, ends)[2]);
        const power = first.re ** 2 + first.im ** 2 + e.harmonic * (second.re ** 2 + second.im ** 2);
        const gain =
          1 +
          flatness(hertz).re +
          e.wander * Math.sin(wander + (3 * point) / points) +
          e.sourceJitter * random.normal();
        const volts = diode(level * gain * power, knee * (1 + kneeMoved));
        last = volts + e.lag * ((last ?? volts) - volts);
        const read = last + design.noise * random.normal() + e.hum * Math.sin(hum + 2.2 * i);
        values[i] = e.quantum ? e.quantum * Math.round(read / e.quantum) : read;
      }
    });
    return { frequencies, states, unit: "V", values };
  }

  const standard = (kind, options) => ({
    name: kind,
    readings: read(kind, options),
    load: { kind, length: 7.5e-3 * scaled },
  });
  /** A sliding short, connected once. A depth is in mm of WR-90, or a function from Hz to that. Its walls lose more the deeper it stands. */
  const slide = (depths) => {
    const [mated, size] = [mate(), 1 - between(0.002, 0.012)];
    return depths.map((depth, i) => {
      const contact = 1 + 3e-4 * random.normal();
      const load = (hertz) => {
        const millimetres = typeof depth === "function" ? depth(hertz) : depth;
        return shim(millimetres, size * contact * Math.exp(-3e-5 * millimetres))(hertz);
      };
      return { name: `slide ${i + 1}`, readings: read("slide", { mated, load }), load: { kind: "slide" } };
    });
  };
  /** As a hand moves it: steps of 2.5 to 5.5 mm, from anywhere in the first 15. */
  const unevenDepths = (count) => {
    let depth = between(-2, 10);
    return Array.from({ length: count }, () => (depth += between(2.5, 5.5)));
  };
  const truth = (name) => traceOf(frequencies, (hertz) => LOADS[name](hertz));
  return {
    frequencies,
    states,
    characterization,
    mate,
    read,
    standard,
    slide,
    unevenDepths,
    metres: 1e-3 * scaled,
    truth,
  };
}

export const DEVICES = ["other shim", "padded short", "slab"];

/** What the shifter does on a broken bench of this many states. */
export const BREAKAGES = {
  stuck: () => ({ settingOf: () => 0.3 }),
  reversed: (states) => ({ settingOf: (state) => 1 - state / (states - 1) }),
  stops: (states) => ({ settingOf: (state) => Math.min(0.5, state / (states - 1)) }),
  dark: () => ({ level: 0 }),
};

/** The same sweep, with the meter repeating its last value from reading `first` up to but not including `end`. */
export function frozen(readings, first, end) {
  const { values } = readings;
  return {
    ...readings,
    values: values.map((value, i) => (i >= first && i < end ? values[Math.max(0, first - 1)] : value)),
  };
}
