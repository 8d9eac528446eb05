// De-embeds a two-port fixture whose port 1 faces the bench. The device's Γ is (Γ − S11) / (S21·S12 + S22·(Γ − S11)).
import { ignoreWarnings, InputError, type Warn } from "../errors.ts";
import { Quality } from "../estimation/quality.ts";
import { abs, add, complex, type Complex, div, mul, sub } from "../math/complex.ts";
import { describePoints, requireCoverage, sameGrid } from "../network/grid.ts";
import { type Network, parameterAt, renormalizeNetwork } from "../network/network.ts";
import { resampleNetwork } from "../network/resample.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import type { Port } from "../standards/load.ts";
import { type AnyTrace, propagateErrors } from "./uncertainty.ts";

/** A two-port between the bench and the device; or why its file could not be read. */
export type FixtureNetwork = { name: string } & (
  { network: Network & { unreferenced?: boolean } } | { problem: string }
);

/** The smallest usable |S21·S12|: a loss of 25 dB each way. */
const LEAST_TRANSMISSION = 0.003;
/** A point is flagged if de-embedding magnifies its errors by more than this. */
const LARGEST_SENSITIVITY = 30;

interface FixtureTerms {
  s11: Complex;
  s22: Complex;
  through: Complex;
}

/** Cached, because a live trace is de-embedded again at every update. */
const cache = new WeakMap<FixtureNetwork, { frequencies: Float64Array; ohms?: number; terms: FixtureTerms[] }>();

/** The fixture's S-parameters at each frequency. Refuses a fixture that does not cover them, or has too much loss. */
export function fixtureTerms(
  fixture: FixtureNetwork,
  frequencies: Float64Array,
  port: Port,
  warn: Warn,
): FixtureTerms[] {
  if ("problem" in fixture) throw new InputError(fixture.problem);
  const { name, network } = fixture;
  // In a waveguide a file's reference resistance is a formality.
  const ohms = port.guide?.kind === "rectangular" || network.unreferenced ? undefined : port.referenceOhms;
  const known = cache.get(fixture);
  if (known && known.ohms === ohms && sameGrid(known.frequencies, frequencies)) return known.terms;

  requireCoverage({ name: `the fixture ${name}`, frequencies: network.frequencies }, frequencies);
  let resampled = resampleNetwork(name, network, frequencies, warn);
  if (ohms !== undefined && network.referenceOhms.some((each) => each !== ohms)) {
    warn(`${name} was renormalized to ${ohms} Ω at both ports`);
    resampled = renormalizeNetwork(resampled, [ohms, ohms]);
  }
  const s = (point: number, to: number, from: number): Complex => parameterAt(resampled, point, to, from);
  const terms = Array.from(frequencies, (_, i) => ({
    s11: s(i, 1, 1),
    s22: s(i, 2, 2),
    through: mul(s(i, 2, 1), s(i, 1, 2)),
  }));
  const blocked = [...terms.keys()].filter((point) => !(abs(terms[point].through) >= LEAST_TRANSMISSION));
  if (2 * blocked.length > terms.length) {
    throw new InputError(
      blocked.every((point) => abs(s(point, 1, 2)) === 0 && abs(s(point, 2, 1)) > 0)
        ? `the fixture ${name} has no reverse transmission: its S12 is zero; measure it in both directions`
        : `the fixture ${name} has too much loss: it loses over 25 dB each way at ${describePoints(frequencies, blocked)}, which hides the device`,
    );
  }
  cache.set(fixture, { frequencies: frequencies.slice(), ohms, terms });
  return terms;
}

/** Propagates the trace's uncertainty. The fixture's S-parameters are taken as exact. */
export function deEmbed(
  trace: AnyTrace,
  fixture: FixtureNetwork,
  port: Port,
  warn: Warn = ignoreWarnings,
): AnyTrace & { quality: Uint8Array } {
  const terms = fixtureTerms(fixture, trace.frequencies, port, warn);
  const jacobians: [Complex, Complex][] = [];
  const quality = Uint8Array.from(trace.quality ?? new Uint8Array(terms.length));
  const gamma = traceOf(trace.frequencies, (_, point) => {
    const { s11, s22, through } = terms[point];
    const numerator = sub(valueAt(trace, point), s11);
    const denominator = add(through, mul(s22, numerator));
    const derivative = div(through, mul(denominator, denominator));
    jacobians.push([derivative, complex(-derivative.im, derivative.re)]);
    if (abs(through) < LEAST_TRANSMISSION || abs(derivative) > LARGEST_SENSITIVITY)
      quality[point] = Math.max(quality[point], Quality["ill-conditioned"]);
    return div(numerator, denominator);
  });
  return { ...gamma, ...propagateErrors(trace, jacobians), quality };
}

/** For a file's header. */
export const describeFixture = ({ name }: FixtureNetwork): string => `De-embedded: ${name}, taken as exact`;
