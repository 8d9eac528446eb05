// Random stacks, measured on lived-in benches and fitted with no starting guess.
import { apertureOf, ORDERS, pairsOf } from "../core/aperture/layered.ts";
import { modesOf, reflectionOf } from "../core/aperture/modes.ts";
import { radialRules } from "../core/aperture/spectrum.ts";
import { calibrate } from "../core/calibration/calibration.ts";
import { ignoreWarnings } from "../core/errors.ts";
import { fitMaterial } from "../core/materials/material.ts";
import { parseBacking, parseLayer } from "../core/materials/stack.ts";
import { complex, distance } from "../core/math/complex.ts";
import { seededRandom } from "../core/math/random.ts";
import { mean, median } from "../core/math/statistics.ts";
import { sharedErrors } from "../core/uncertainty/propagation.ts";
import { filledLine } from "../testing/layers.ts";
import { livedInBench } from "../testing/lived-in-bench.ts";
import { findPython, runPython } from "../testing/python.ts";
import { examineDielectric, examineMagnetic, KINDS } from "./dispersive-samples.ts";
import { target } from "./target.ts";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const STACKS = 100;
const SAMPLES = { dispersive: 210, magnetic: 90 };
const [WIDTH, HEIGHT] = [22.86e-3, 10.16 / 22.86];
const wavenumber = (hertz) => (2 * Math.PI * hertz * WIDTH) / 299_792_458;
const KITS = [["short"], ["short", "match", "shim"], ["short", "match", "shim"]];

/** The truth has 184 modes, twice the fit's. */
function probe(layers, metal) {
  const aperture = apertureOf(HEIGHT, { broad: 8, narrow: 12 });
  const slabs = layers.map(([mm, real, tangent]) => ({
    thickness: (mm * 1e-3) / WIDTH,
    permittivity: complex(real, -real * tangent),
  }));
  // The source's harmonic is too weak for its Γ to matter.
  return (hertz, k = wavenumber(Math.min(hertz, 12.4e9))) => reflectionOf(aperture(slabs, metal, k), k);
}

/** What the user states is off by its tolerance, as it would be. */
function drawStack(seed) {
  const random = seededRandom(seed);
  const between = (low, high) => low * (high / low) ** random.uniform();
  const fixture = seed % 2 ? "filled" : "probe";
  const sample = [between(0.3, fixture === "filled" ? 25 : 10), between(1.8, 12), between(0.002, 0.1)];
  const stated = (mm) => `${(mm + 0.0102 * random.normal()).toFixed(4)}mm`;
  const real = sample[1] + 0.0102 * (sample[1] - 1) * random.normal();
  const permittivity = `${real.toFixed(4)}-${((real * sample[2]) / (1 + 0.204 * random.normal())).toFixed(6)}j`;
  const sought = [`${stated(sample[0])}:fit`, "fit:fit", `fit:${permittivity}`][(seed >> 1) % 3];
  const [layers, texts, metal] = [[sample], [sought], random.uniform() < 0.6];
  const further = random.uniform();
  if (fixture === "filled" && metal) {
    layers.push([between(3, 9), 1, 0]);
    texts.push(`${stated(layers[1][0])}:air`);
  } else if (further < 0.4) {
    layers.unshift([fixture === "filled" ? between(10, 80) : between(0.5, 3), 1, 0]);
    texts.unshift(`~${(layers[0][0] * (1 + 0.08 * random.normal())).toFixed(2)}mm:air`);
  }
  const backing = metal ? "short" : fixture === "filled" ? "match" : "air";
  return {
    fixture,
    layers,
    texts,
    backing,
    load: fixture === "filled" ? filledLine(layers, metal ? -1 : 0) : probe(layers, metal),
  };
}

function timed(work) {
  const start = performance.now();
  return [work(), (performance.now() - start) / 1e3];
}

function examine(seed) {
  const { fixture, layers, texts, backing, load } = drawStack(seed);
  const bench = livedInBench({ seed, band: "x" });
  const { characterization, frequencies, states } = bench;
  const standards = KITS[(seed % 5) % 3].map((kind) => bench.standard(kind));
  const calibration = calibrate(
    { characterization, standards, mode: "fit" },
    { frequencies, states, unit: "V" },
    ignoreWarnings,
  );
  const known = new Map();
  const remembered = (hertz) =>
    known.get((hertz = Math.min(hertz, 12.5e9))) ?? known.set(hertz, load(hertz)).get(hertz);
  const mated = bench.mate();
  const measured = calibration.measure(bench.read("sample", { load: remembered, mated }));
  const [[first, seconds], [, plainSeconds]] = [false, true].map((plain) =>
    timed(() => {
      const sweeps = [
        { trace: { ...measured, shared: sharedErrors(measured.errors) }, backing: parseBacking(backing) },
      ];
      return fitMaterial({ fixture, guide: characterization.guide, layers: texts.map(parseLayer), sweeps }, { plain });
    }),
  );

  const scores = (answer) =>
    answer.flatMap((layer, i) => {
      const truth = { thickness: layers[i][0] * 1e-3, permittivity: layers[i][1], lossTangent: layers[i][2] };
      const stated = layer.fitted.filter((quantity) => !layer.undetermined.includes(quantity));
      return stated.map((quantity) => Math.abs(layer[quantity] - truth[quantity]) / layer.uncertainty[quantity]);
    });
  const [own, ...others] = [first.layers, ...first.alternatives].map(scores);
  const nearest = [own, ...others].sort((a, b) => Math.max(...a) - Math.max(...b))[0];
  const found = Math.max(...nearest) < 5;
  return {
    fixture,
    seconds,
    plainSeconds,
    dispersive: first.dispersion !== undefined,
    magnetic: first.magnetic !== undefined,
    found,
    misfits: !first.fits,
    scores: nearest,
    ambiguous: others.length > 0,
    vague: first.layers.some(({ undetermined }) => undetermined.length > 0),
  };
}

function againstNumpy() {
  const python = findPython("numpy");
  const orders = ORDERS.layers;
  const [aperture, modes] = [apertureOf(HEIGHT, orders), modesOf(HEIGHT, orders)];
  const slab = { thickness: 3e-3 / WIDTH, permittivity: complex(2.6, -0.02) };
  const k = Array.from({ length: 101 }, (_, i) => wavenumber(8.2e9 + 42e6 * i));
  const runs = Array.from({ length: 7 }, () =>
    timed(() => k.map((each) => reflectionOf(aperture([slab], true, each, k[100]), each))),
  );
  const ours = Math.min(...runs.map(([, seconds]) => seconds));
  if (!python) return { ours };
  const { nodes, lifted, re, im } = radialRules(HEIGHT, orders)(k[100] * Math.hypot(2.6, 0.02) ** 0.5);
  const job = {
    ...pairsOf(HEIGHT, orders),
    ...{
      k,
      lifted,
      re,
      im,
      modes,
      nodes: nodes.map(({ re, im }) => [re, im]),
      thickness: slab.thickness,
      permittivity: [2.6, -0.02],
    },
    fewer: modes.filter(({ m, n }) => m < orders.broad && n < orders.narrow).length,
    extrapolation: 1 / (((2 * orders.narrow - 1) / (orders.narrow - 1)) ** (4 / 3) - 1),
  };
  const folder = mkdtempSync(join(tmpdir(), "standwave-bench-"));
  writeFileSync(
    join(folder, "job.json"),
    JSON.stringify(job, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)),
  );
  const theirs = runPython(python, readFileSync("benchmarks/probe.py", "utf8"), join(folder, "job.json"));
  rmSync(folder, { recursive: true });
  const difference = Math.max(...runs[0][0].map((gamma, i) => distance(gamma, complex(theirs.re[i], theirs.im[i]))));
  return { ours, numpy: theirs.seconds, difference };
}

const shareOf = (some, test) => Number(mean(some.map((each) => Number(test(each)))).toFixed(3));

function dispersiveSamples() {
  const results = Array.from({ length: SAMPLES.dispersive }, (_, i) => examineDielectric(i + 1));
  const summary = (some) => {
    const scores = (name) => some.flatMap((each) => each[name]).filter((score) => !Number.isNaN(score));
    const covered = (name) => shareOf(scores(name), (score) => score < 1.96);
    return {
      fits: shareOf(some, ({ fit }) => fit.fits),
      "points given": shareOf(
        some.flatMap(({ points }) => points),
        (score) => !Number.isNaN(score),
      ),
      "points covered": covered("points"),
      "points 5 u off": shareOf(scores("points"), (score) => score > 5),
      "band within ε′": covered("single"),
      parameters: scores("parameters").length,
      "parameters covered": covered("parameters"),
      "said to be magnetic": shareOf(some, ({ fit }) => fit.magnetic?.needed ?? false),
      "could as well be": shareOf(some, ({ fit }) => fit.magnetic?.needed === false),
      "median (s)": Number(median(some.map(({ seconds }) => seconds)).toFixed(2)),
    };
  };
  const rows = { all: summary(results), "one pole": summary(results.filter(({ kind }) => kind !== "two poles")) };
  for (const name of [...KINDS, "line", "guide", "probe"])
    rows[name] = summary(results.filter(({ kind, mount }) => kind === name || mount === name));
  console.table(rows);
  target("the dispersive samples that fit", rows.all.fits, { least: 0.97 });
  target("the coverage of their points", rows.all["points covered"], { least: 0.93 });
  target("their points that are 5 u off", rows.all["points 5 u off"], { most: 0.002 });
  target("the share of the band that the single ε′ holds", rows.all["band within ε′"], { least: 0.95 });
  target("the coverage of one relaxation's parameters", rows["one pole"]["parameters covered"], { least: 0.9 });
  target("the dielectrics said to be magnetic", rows.all["said to be magnetic"], { most: 0.01 });
  return rows;
}

function magneticSamples() {
  const results = Array.from({ length: SAMPLES.magnetic }, (_, i) => examineMagnetic(i + 1));
  const rows = {};
  for (const [name, backings] of Object.entries({ metal: "true", both: "true,false", "no metal": "false" })) {
    const some = results.filter((each) => String(each.backings) === backings);
    rows[name] = {
      hinted: shareOf(some, ({ fit }) => fit.magnetic !== undefined),
      "missed, and said to fit": shareOf(some, ({ fit }) => fit.fits && !fit.magnetic),
    };
  }
  console.table(rows);
  for (const name of ["metal", "both"]) target(`magnetic sheets hinted at, ${name}`, rows[name].hinted, { least: 0.9 });
  return rows;
}

export function run() {
  const results = Array.from({ length: STACKS }, (_, i) => examine(i + 1));
  const summary = (some) => {
    const share = (test) => shareOf(some, test);
    const seconds = (name) =>
      [median(some.map((each) => each[name])), Math.max(...some.map((each) => each[name]))]
        .map((s) => s.toFixed(2))
        .join(", ");
    return {
      "right branch": share(({ found }) => found),
      "said not to fit": share(({ misfits }) => misfits),
      ambiguous: share(({ ambiguous }) => ambiguous),
      undetermined: share(({ vague }) => vague),
      coverage: Number(mean(some.flatMap(({ scores }) => scores.map((score) => Number(score < 1.96)))).toFixed(3)),
      "called dispersive": share(({ dispersive }) => dispersive),
      "called magnetic": share(({ magnetic }) => magnetic),
      "fit: median, most (s)": seconds("seconds"),
      "plain fit (s)": seconds("plainSeconds"),
    };
  };
  const rows = { all: summary(results) };
  for (const fixture of ["filled", "probe"])
    rows[fixture] = summary(results.filter((each) => each.fixture === fixture));
  console.table(rows);
  const forward = againstNumpy();
  const megabytes = Math.round(process.resourceUsage().maxRSS / 1024);
  console.log(`The probe's model at 101 points, in seconds: ${JSON.stringify(forward)}. Peak memory ${megabytes} MB`);
  for (const [fixture, most] of Object.entries({ filled: 0.2, probe: 5 })) {
    const longest = (name) => Math.max(...results.flatMap((each) => (each.fixture === fixture ? each[name] : [])));
    target(`${fixture}: the share on the right branch`, rows[fixture]["right branch"], { least: 0.99 });
    target(`${fixture}: the coverage`, rows[fixture].coverage, { least: 0.9, most: 0.99 });
    target(`${fixture}: the longest fit, in seconds,`, longest("seconds"), { most });
  }
  for (const name of ["called dispersive", "called magnetic"])
    target(`constant stacks ${name}`, rows.all[name], { most: 0.01 });
  return { materials: { ...rows, forward, megabytes, dispersive: dispersiveSamples(), magnetic: magneticSamples() } };
}
