// A VNA's trace of a device: in the port's reference impedance, and with its uncertainty.
import { InputError, type Warn } from "../errors.ts";
import { absSquared, complex } from "../math/complex.ts";
import { setCovariance } from "../math/covariance.ts";
import { COVERAGE_FACTOR } from "../model/tolerance.ts";
import { renormalize, renormalizingDerivative } from "../network/network.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import type { Port } from "../standards/load.ts";
import { vnaErrorsFromDb } from "../studies/study.ts";
import { type AnyTrace, propagateErrors } from "../traces/uncertainty.ts";
import { rounded } from "../units.ts";

/**
 * A VNA's uncertainty as the user typed it, with 95 % coverage. `size` is a radius in Γ. `residuals` are the residual
 * error terms of a data sheet, in dB: directivity, tracking (±) and source match.
 */
export type TypedUncertainty = { size: number } | { residuals: [number, number, number] };

export interface VnaReference {
  kind: "file";
  name: string;
  gamma: Trace & { quality?: Uint8Array };
  referenceOhms: number;
  unreferenced?: boolean;
  /** The covariance in the file, which takes precedence over `typed`. */
  covariance?: Float64Array;
  typed?: TypedUncertainty;
}

/** Refuses values that no VNA has, since a mistake of units could make any bench agree. */
export function checkTypedUncertainty(typed: TypedUncertainty): TypedUncertainty {
  if ("size" in typed) {
    if (typed.size >= 0 && typed.size <= 0.3) return typed;
    throw new InputError("the uncertainty is a radius in Γ from 0 to 0.3, such as 0.01");
  }
  const [directivity, tracking, sourceMatch] = typed.residuals.map(Math.abs);
  if (!(Math.min(directivity, sourceMatch) >= 10))
    throw new InputError("residual directivity and source match are in dB, and at least 10, such as 40");
  if (!(tracking <= 2)) throw new InputError("residual tracking is in ± dB, and at most 2, such as 0.05");
  return typed;
}

/** The source of a reference's uncertainty, in words. Undefined if it has none. */
export function describeUncertainty({
  covariance,
  typed,
}: Pick<VnaReference, "covariance" | "typed">): string | undefined {
  if (covariance) return "the covariance in its file";
  if (!typed) return undefined;
  if ("size" in typed) return typed.size === 0 ? "taken as exact" : `${rounded(typed.size, 4)} in Γ`;
  const [directivity, tracking, sourceMatch] = typed.residuals.map(Math.abs);
  return `directivity ${directivity} dB, tracking ±${tracking} dB, source match ${sourceMatch} dB`;
}

/** The error is D + T·Γ + M·Γ², with three independent terms of unknown phase. */
function typedCovariance(gamma: Trace, typed: TypedUncertainty): Float64Array {
  const { directivity, tracking, sourceMatch } =
    "size" in typed ? { directivity: typed.size, tracking: 0, sourceMatch: 0 } : vnaErrorsFromDb(typed.residuals);
  const covariance = new Float64Array(3 * gamma.re.length);
  gamma.re.forEach((_, point) => {
    const power = absSquared(valueAt(gamma, point));
    const variance = (directivity ** 2 + tracking ** 2 * power + (sourceMatch * power) ** 2) / COVERAGE_FACTOR ** 2;
    setCovariance(covariance, point, { xx: variance, xy: 0, yy: variance });
  });
  return covariance;
}

export function referenceTrace(reference: VnaReference, port: Port, warn: Warn): AnyTrace {
  const { name, gamma, referenceOhms: from, unreferenced, typed } = reference;
  if (reference.covariance && typed) warn(`${name} states its own covariance, so the typed uncertainty is not used`);
  const trace = { ...gamma, covariance: reference.covariance ?? (typed && typedCovariance(gamma, typed)) };
  const to = port.referenceOhms;
  if (unreferenced || from === to || port.guide?.kind === "rectangular") return trace;
  const jacobians = Array.from(gamma.re, (_, point) => {
    const derivative = renormalizingDerivative(valueAt(gamma, point), from, to);
    return [derivative, complex(-derivative.im, derivative.re)] as const;
  });
  return { ...trace, ...renormalize(gamma, from, to), ...propagateErrors(trace, jacobians) };
}
