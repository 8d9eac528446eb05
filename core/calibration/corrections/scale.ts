import { flag, Quality } from "../../estimation/quality.ts";
import { sub } from "../../math/complex.ts";
import { addCovariances, along, covarianceAt, mahalanobisSquared, setCovariance } from "../../math/covariance.ts";
import { valueAt } from "../../network/trace.ts";
import { loadName } from "../../standards/load.ts";
import { priorPart } from "../../uncertainty/error-part.ts";
import { addLevelSlopes, slopesOf, sumOfSlopes } from "../../uncertainty/slopes.ts";
import { explained } from "../fitted-sweep.ts";
import { leastReflective } from "../standard.ts";
import type { Correction, CorrectionInput } from "./correction.ts";
import { type HeldLevel, holdLevel } from "./held-level.ts";

/** A standard that reads this far from its definition, in standard uncertainties and in Γ, is probably another load. */
const MISTAKEN = { deviations: 5, distance: 0.08 };

/** The thesis's method: C is taken from the least reflective standard, and held. */
export function scaleCorrection(input: CorrectionInput): Correction {
  const held = holdLevel(input, [leastReflective(input.standards)]);
  const { standard, nearest, unitVariance, shared } = held;
  const spare = standard.model.states > 3;
  const noise = spare ? held.screened[0].sweep.noise : undefined;
  const mistaken = spare && isMistaken(held);
  if (mistaken) {
    const advice = "check that it is that load, and that the system still fits the bench";
    input.warn(`${standard.name} does not read as ${loadName(standard.load)}; ${advice}`);
  }

  return {
    ...shared,
    description: `level from ${loadName(standard.load)}`,
    noise,
    fault: mistaken ? { kind: "standards" } : shared.fault,
    fit(readings, options) {
      const { sweep, explained, slopes: direct } = held.fit(readings, options, noise);
      const { frequencies, quality, covariance } = sweep;
      return {
        sweep,
        explained,
        finish({ band }) {
          const throughLevel = new Float64Array(direct.length);
          quality.forEach((_, point) => {
            const at = point + (options.first ?? 0);
            if (standard.powers.outsideTable[nearest[at]]) flag(quality, point, "bad-standard");
            if (Number.isNaN(shared.level.value[at])) return;
            const slope = valueAt(sweep.levelSlope, point);
            const variance = Math.max(0, unitVariance[at]) * (noise ?? sweep.noise) ** 2 || 0;
            setCovariance(covariance, point, addCovariances(covarianceAt(covariance, point), along(slope, variance)));
            addLevelSlopes(throughLevel, point, slope, held.levelSlopes, nearest[at]);
          });
          return {
            slopes: sumOfSlopes([direct, throughLevel]),
            own: [
              priorPart(band, frequencies, direct, held.effectsOf()),
              priorPart(band, frequencies, throughLevel, held.effectsOf(standard)),
            ],
          };
        },
      };
    },
  };
}

function isMistaken({ screened: [{ standard, sweep }], shared: { known }, effectsOf }: HeldLevel): boolean {
  const covariance = sweep.covariance.slice();
  const { gamma } = slopesOf([explained(sweep)], () => 1);
  priorPart(known.band, sweep.frequencies, gamma, [...known.bench, ...effectsOf(standard)]).addTo(covariance);
  const off = sweep.quality.filter((quality, point) => {
    const error = sub(valueAt(sweep, point), valueAt(standard.known, point));
    const far = mahalanobisSquared(covarianceAt(covariance, point), error) > MISTAKEN.deviations ** 2;
    return quality === Quality.good && far && Math.hypot(error.re, error.im) > MISTAKEN.distance;
  });
  return off.length > sweep.quality.length / 4;
}
