import { Quality } from "../../estimation/quality.ts";
import { abs, ONE, sub } from "../../math/complex.ts";
import { covarianceAt, mahalanobisSquared } from "../../math/covariance.ts";
import { valueAt } from "../../network/trace.ts";
import { listLoads, loadName } from "../../standards/load.ts";
import { addCovariance, partsOf } from "../../uncertainty/propagation.ts";
import { sensitivityOf } from "../../uncertainty/sensitivity.ts";
import { leastReflective } from "../standard.ts";
import type { Correction, CorrectionInput } from "./correction.ts";
import { type HeldLevel, holdLevel } from "./held-level.ts";

/** A standard that reads this far from its definition, in standard uncertainties and in Γ, is probably another load. */
const MISTAKEN = { deviations: 5, distance: 0.08 };

/** The thesis's method: C is taken from the least reflective standard, and held. */
export function scaleCorrection(input: CorrectionInput): Correction {
  const held = holdLevel(input, [leastReflective(input.standards)]);
  const [{ name, load, model, powers, nearest }] = held.standards;
  const correction = {
    description: `level from ${listLoads([load])}`,
    ...held.correcting(
      (gamma) => ({ gamma, gain: ONE, standards: [] }),
      (at) => powers.outsideTable[nearest[at]] > 0,
    ),
  };
  if (model.states <= 3 || !isMistaken(held)) return correction;
  input.warn(
    `${name} does not read as ${loadName(load)}; check that it is that load, and that the system still fits the bench`,
  );
  return { ...correction, fault: { kind: "standards" } };
}

function isMistaken({ standards: [{ free, known, errors: own }], errors: { left, columns } }: HeldLevel): boolean {
  const [covariance, sensitivity] = [free.covariance.slice(), sensitivityOf([free], columns, () => 1)];
  addCovariance(partsOf([...left, ...own], sensitivity), covariance);
  const off = free.quality.filter((quality, point) => {
    const error = sub(valueAt(free, point), valueAt(known, point));
    const far = mahalanobisSquared(covarianceAt(covariance, point), error) > MISTAKEN.deviations ** 2;
    return quality === Quality.good && far && abs(error) > MISTAKEN.distance;
  });
  return off.length > free.quality.length / 4;
}
