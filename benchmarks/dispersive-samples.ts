// Dispersive and magnetic samples, drawn by seed, and what a fit makes of them.
import { apertureOf } from "../core/aperture/layered.ts";
import { reflectionOf } from "../core/aperture/modes.ts";
import { RELAXATION_PARAMETERS } from "../core/materials/dispersion.ts";
import { fitMaterial } from "../core/materials/material.ts";
import { parseBacking, parseLayer } from "../core/materials/stack.ts";
import { add, complex, mul, polar, scale } from "../core/math/complex.ts";
import { seededRandom } from "../core/math/random.ts";
import { linearGrid } from "../core/network/grid.ts";
import { traceOf } from "../core/network/trace.ts";
import { parseGuide } from "../core/network/waveguide.ts";
import { filledLine, relaxing } from "../testing/layers.ts";

const WIDTH = 22.86e-3;
const MOUNTS = ["line", "guide", "line", "guide", "probe"];

/** Each gives ε∞, the poles and the conductivity. The last two have a form that the fit does not know. */
const DIELECTRICS = {
  water: (between) => [between(4, 6), [[between(65, 78), between(12, 24)]], 0],
  alcohol: (between) => [between(3, 6), [[between(14, 28), between(0.5, 3.5)]], 0],
  saline: (between) => [between(4, 6), [[between(60, 74), between(15, 20)]], between(0.3, 6)],
  conductor: (between) => [between(3, 20), [], between(0.3, 5)],
  "Cole-Cole": (between) => [between(3, 6), [[between(15, 50), between(1, 10), between(0.05, 0.3)]], 0],
  carbon: (between) => [
    between(2.5, 5),
    [[between(30, 120), between(0.05, 0.5), between(0.3, 0.55)]],
    between(0.02, 0.5),
  ],
  "two poles": (between) => [
    between(2.5, 4),
    [
      [between(15, 30), between(0.5, 2)],
      [between(1.5, 8), between(10, 30)],
    ],
    0,
  ],
};
export const KINDS = Object.keys(DIELECTRICS);

function probe(mm, epsilon, mu, metal) {
  const aperture = apertureOf(10.16 / 22.86, { broad: 8, narrow: 12 });
  return (hertz) => {
    const k = (2 * Math.PI * hertz * WIDTH) / 299_792_458;
    const slab = { thickness: (mm * 1e-3) / WIDTH, permittivity: epsilon(hertz), permeability: mu?.(hertz) };
    return reflectionOf(aperture([slab], metal, k), k);
  };
}

/** With an analyzer's ripple, phase error and noise, of about the size that a plain file is assumed to have. */
function fitted(
  random,
  mount,
  mm,
  epsilon,
  mu,
  backings,
  stated = `${(mm + 0.0102 * random.normal()).toFixed(4)}mm:fit`,
) {
  const frequencies =
    mount === "line"
      ? linearGrid(0.2e9, [3e9, 6e9, 18e9][Math.floor(3 * random.uniform())], 101)
      : linearGrid(8.2e9, 12.4e9, mount === "probe" ? 41 : 101);
  const sweeps = backings.map((metal) => {
    const load =
      mount === "probe"
        ? probe(mm, epsilon, mu, metal)
        : filledLine([[mm, epsilon, mu]], metal ? -1 : 0, mount === "line" ? Infinity : WIDTH);
    const gaussian = (sigma) => scale(complex(random.normal(), random.normal()), sigma);
    const [offset, ripple, delay, phase] = [
      gaussian(0.004),
      gaussian(0.004),
      5e-9 * random.uniform(),
      0.007 * random.normal(),
    ];
    const trace = traceOf(frequencies, (hertz) =>
      [offset, mul(ripple, polar(1, hertz * delay)), gaussian(0.001)].reduce(add, mul(load(hertz), polar(1, phase))),
    );
    return { trace, backing: parseBacking(metal ? "short" : mount === "probe" ? "air" : "match") };
  });
  const start = performance.now();
  const [fixture, guide] = [mount === "probe" ? "probe" : "filled", parseGuide(mount === "line" ? "tem" : "WR-90")];
  const fit = fitMaterial({ fixture, guide, layers: [parseLayer(stated)], sweeps });
  return { fit, seconds: (performance.now() - start) / 1e3 };
}

function drawing(seed) {
  const random = seededRandom(7919 * seed);
  return {
    random,
    mount: MOUNTS[seed % MOUNTS.length],
    between: (low, high) => low * (high / low) ** random.uniform(),
  };
}

/** Scores are errors in standard uncertainties. */
export function examineDielectric(seed) {
  const { random, mount, between } = drawing(seed);
  const kind = KINDS[seed % KINDS.length];
  const [high, poles, siemens] = DIELECTRICS[kind](between);
  const [mm, epsilon] = [between(0.8, 30), relaxing(high, poles, siemens)];
  const backings = [[true], [false], [true], [true, false]][seed % 4];
  const { fit, seconds } = fitted(random, mount, mm, epsilon, undefined, backings);
  const sure = fit.fits && fit.alternatives.length === 0;
  const points = (sure ? fit.spectra : []).flatMap((spectrum) =>
    spectrum.frequencies.map((hertz, i) => [
      Math.abs(spectrum.permittivity[i] - epsilon(hertz).re) / spectrum.uncertainty[i],
      Math.abs(spectrum.loss[i] + epsilon(hertz).im) / spectrum.lossUncertainty[i],
    ]),
  );
  const [layer] = fit.layers;
  const single = (
    sure && !layer.undetermined.includes("permittivity")
      ? fit.spectra[0].frequencies.filter((_, i) => fit.spectra[0].permittivity[i] > 0)
      : []
  ).map((hertz) => Math.abs(layer.permittivity - epsilon(hertz).re) / layer.uncertainty.permittivity);
  const topHz = fit.sweeps[0].measured.frequencies.at(-1);
  const truth = {
    staticPermittivity: poles.reduce((all, [strength]) => all + strength, high),
    // ε∞ is the plateau above the fitted relaxation, so a second one above the band is part of it.
    highFrequencyPermittivity: high + (poles[1]?.[1] * 1e9 > topHz ? poles[1][0] : 0),
    relaxationTime: 1e-9 / (2 * Math.PI * poles[0]?.[1]),
    broadening: poles[0]?.[2] ?? 0,
    conductivity: siemens,
  };
  const { dispersion } = fit;
  // A conductivity alone is given as an effective one, which is the true one only for a conductor.
  const stated = sure && dispersion && (dispersion.model !== "conductivity" || kind === "conductor");
  const parameters = RELAXATION_PARAMETERS.filter((name) => stated && dispersion[name] !== null).map(
    (name) => Math.abs(dispersion[name] - truth[name]) / dispersion.uncertainty[name],
  );
  return { kind, mount, mm, backings, fit, seconds, points: points.flat(), single, parameters, truth };
}

/** A sheet of iron or ferrite in rubber, whose μ relaxes or is constant. */
export function examineMagnetic(seed) {
  const { random, mount, between } = drawing(seed);
  const real = between(5, 20);
  const [epsilon, constant] = [complex(real, -real * between(0.01, 0.1)), complex(between(1.2, 3), -between(0.4, 2))];
  const mu = seed % 2 ? () => constant : relaxing(1, [[between(2, 6), between(2, 8)]]);
  const [mm, backings] = [between(0.5, 3), [[true], [true, false], [false]][seed % 3]];
  return { mount, mm, backings, ...fitted(random, mount, mm, () => epsilon, mu, backings) };
}
