import { priorPart } from "../../uncertainty/error-part.ts";
import { priorKnowledge } from "../../uncertainty/knowledge.ts";
import { slopesOf } from "../../uncertainty/slopes.ts";
import { explained, measureWith } from "../fitted-sweep.ts";
import type { Correction, CorrectionInput } from "./correction.ts";

/**
 * No standard: C is fitted along with Γ at every frequency, so source drift drops out. Nothing is corrected. An unknown
 * device can explain away what is wrong with the bench, so it is never asked to refine it.
 */
export function freeCorrection({ forward, budget, frequencies }: CorrectionInput): Correction {
  return {
    description: "no standard, level fitted at each point",
    forward,
    known: priorKnowledge(budget, frequencies),
    fit(readings, options) {
      const sweep = measureWith(forward, readings, options);
      const own = explained(sweep);
      return {
        sweep,
        explained: own,
        finish({ band, load }) {
          const slopes = slopesOf([own], () => 1).gamma;
          return { slopes, own: [priorPart(band, sweep.frequencies, slopes, load)] };
        },
      };
    },
  };
}
