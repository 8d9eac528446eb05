// A reduced system holds only S31, S22 and the product S21·S32, which is all that known loads can determine.
import type { Finding } from "../finding.ts";
import { ONE, ZERO } from "../math/complex.ts";
import { type Model, roundTrip, termsAt } from "../model/model.ts";
import type { System } from "../model/system.ts";
import { networkOf, NOMINAL_OHMS } from "../network/network.ts";
import type { Load } from "../standards/load.ts";

export interface InferredSystem {
  system: System;
  findings: Finding[];
}

/** The system that has these terms: S31, S22, and the round trip as S32 with S21 = 1. */
export function reducedSystem(model: Model, referenceOhms: number): System {
  const network = (state: number) =>
    networkOf(
      3,
      model.frequencies,
      (point, to, from) => {
        const terms = termsAt(model, point, state);
        if (to === 1 || from === 3) return ZERO;
        if (to === 2) return from === 1 ? ONE : terms.s;
        return from === 1 ? terms.a : roundTrip(terms);
      },
      [referenceOhms, referenceOhms, referenceOhms],
    );
  return { states: Array.from({ length: model.states }, (_, state) => network(state)), reduced: true };
}

/** An inferred system has the reference impedance in which its loads are defined. */
export function definitionOhms(loads: readonly Load[]): number {
  return (
    loads.flatMap((load) => (load.kind === "file" && !load.unreferenced ? load.referenceOhms : []))[0] ?? NOMINAL_OHMS
  );
}
