// The `fit` correction: the standards refine the bench's model, and the posterior's uncertainty goes into each result.
import { sub } from "../../math/complex.ts";
import { addCovariances, along, covarianceAt, setCovariance } from "../../math/covariance.ts";
import { setValue, valueAt } from "../../network/trace.ts";
import { listLoads } from "../../standards/load.ts";
import { measureWith } from "../fitted-sweep.ts";
import { CAUSE_TITLES } from "../refinement/causes.ts";
import type { Diagnosis } from "../refinement/diagnosis.ts";
import { examineStandards } from "../refinement/examine.ts";
import { type Refinement, refinementOn } from "../refinement/refine.ts";
import { refinedBench } from "../refinement/refined-bench.ts";
import type { Correction, CorrectionInput } from "./correction.ts";
import { freeCorrection } from "./free.ts";
import { onKnownBench } from "./known-bench.ts";

export function fitCorrection(input: CorrectionInput): Correction {
  const { refinement, diagnosis } = examineStandards(input);
  return {
    ...correctionFrom(refinement, diagnosis, input),
    inSubBand: (part) => correctionFrom(refinementOn(refinement, part.standards, diagnosis.badState), diagnosis, part),
  };
}

function correctionFrom(refinement: Refinement, diagnosis: Diagnosis, input: CorrectionInput): Correction {
  const loads = listLoads(input.standards.map(({ load }) => load));
  const { badState } = diagnosis;
  if (diagnosis.unexplained) {
    const description = `NOT corrected, as nothing explains the readings of ${loads}`;
    return { ...freeCorrection(input), description, badState, diagnosis, fault: { kind: "standards" } };
  }
  const found = [...refinement.sets[0].map((cause) => CAUSE_TITLES[cause]), ...(refinement.exact ? [] : ["drift"])];
  const repairs = found.length > 0 ? `; ${input.repair ? "" : "NOT "}corrected for ${found.join(", ")}` : "";
  const description = `fitted to ${loads}${repairs}`;
  const correction = { ...onKnownBench(refinedBench(refinement, input)), description, badState, diagnosis };
  return input.repair || found.length === 0 ? correction : withoutRepair(input, correction);
}

/** Γ from the characterization alone. The change that the repair would have made is added to its uncertainty. */
function withoutRepair({ forward }: CorrectionInput, repaired: Correction): Correction {
  return {
    ...repaired,
    fit(readings, options) {
      const { sweep, errors, finish } = repaired.fit(readings, options);
      const unrepaired: typeof finish = () => {
        const [counted, plain] = [finish(), measureWith(forward, readings, options)];
        sweep.frequencies.forEach((_, point) => {
          const error = along(sub(valueAt(plain, point), valueAt(sweep, point)), 1);
          setCovariance(sweep.covariance, point, addCovariances(covarianceAt(sweep.covariance, point), error));
          setValue(sweep, point, valueAt(plain, point));
        });
        return counted;
      };
      return { sweep, errors, finish: unrepaired };
    },
  };
}
