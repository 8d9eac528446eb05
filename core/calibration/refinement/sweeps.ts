// Puts the standards on one grid, and adds to the model the derivatives that the named causes need.
import type { Powers } from "../../detector/law.ts";
import { ignoreWarnings } from "../../errors.ts";
import { Quality } from "../../estimation/quality.ts";
import { type Complex, ZERO } from "../../math/complex.ts";
import { type Model, roundTrip, stateOn, termsAt } from "../../model/model.ts";
import type { TypicalReading, Sweep } from "../../model/reading.ts";
import { nearestPoints } from "../../network/grid.ts";
import { networkOf, parameterAt } from "../../network/network.ts";
import { type Characterization, modelOn } from "../characterization.ts";
import { fitPowers, type FittedSweep, pickPoints } from "../fitted-sweep.ts";
import { levelFromLoad } from "../level.ts";
import type { ModelledStandard } from "../standard.ts";
import { modelRates, traceRate } from "./frequency-rates.ts";

/** Makes the function that adds to a model how it changes with frequency, and what bypasses S32. */
export function completer(characterization: Characterization, places: Float64Array): (model: Model) => Model {
  const { system, sourceMatch } = characterization;
  const ratesOf = modelRates(characterization);
  // With S32 = 0, what still returns from the device has gone round by a reflecting source.
  const bypassOf = ({ frequencies }: Model): Float64Array => {
    const states = system.states.map((state) => {
      const network = stateOn(state, frequencies, ignoreWarnings);
      const value = (point: number, to: number, from: number): Complex =>
        to === 3 && from === 2 ? ZERO : parameterAt(network, point, to, from);
      return networkOf(3, frequencies, value, network.referenceOhms);
    });
    const cut = modelOn({ ...characterization, system: { ...system, states } }, frequencies, ignoreWarnings);
    return new Float64Array(2 * cut.states * frequencies.length).map(
      (_, i) => roundTrip(termsAt(cut, Math.floor(i / 2 / cut.states), (i >> 1) % cut.states))[i % 2 ? "im" : "re"],
    );
  };
  return (model) => ({ ...model, places, rates: ratesOf(model), bypass: sourceMatch && bypassOf(model) });
}

/** A reading in dB is unreliable in a null, so its weight falls below this share of the mean power. */
const NULL_DEPTH = 0.1;

/** Estimates a standard's Γ as if it were an unknown device. */
export function estimateAsUnknown(
  { model, powers }: Pick<Sweep, "model" | "powers">,
  reference: TypicalReading,
): FittedSweep {
  const downweighted = (weight: number, i: number): number =>
    (weight * powers.power[i]) / (powers.power[i] + NULL_DEPTH * reference.power);
  return fitPowers(model, powers.evenInDb ? { ...powers, weight: powers.weight.map(downweighted) } : powers, {
    reference,
  });
}

/** With weights that may be changed in place, as `pickPoints` gives them. */
const ownWeights = (powers: Powers): Powers => ({
  ...powers,
  weight: powers.weight.slice(),
  lawSlope: undefined,
  precision: undefined,
});

/**
 * Each point of the first standard's grid takes another's nearest point, unless that is nearer to another point. Points
 * whose readings fit no single Γ are left out. All sweeps start from the same C.
 */
export function alignStandards(
  standards: readonly ModelledStandard[],
  read: readonly FittedSweep[],
  complete: (model: Model) => Model,
): Sweep[] {
  const grid = standards[0].known.frequencies;
  const sweeps = standards.map(({ model, powers, known }, i) => {
    const [there, back] = [nearestPoints(known.frequencies, grid), nearestPoints(grid, known.frequencies)];
    const { value: level } = levelFromLoad(model, powers, known);
    const whole = {
      model: complete(model),
      powers,
      gamma: known,
      level,
      reference: read[i].reference,
      gammaRate: traceRate(known),
    };
    const isAligned = there.length === back.length && there.every((point, at) => point === at);
    const sweep = isAligned ? { ...whole, powers: ownWeights(powers) } : pickPoints(whole, there);
    there.forEach((point, at) => {
      if (back[point] === at && read[i].quality[point] !== Quality["poor-fit"] && level[point] > 0) return;
      sweep.powers.weight.fill(0, at * model.states, (at + 1) * model.states);
    });
    return sweep;
  });
  const level = grid.map(
    (_, point) => sweeps.find((sweep) => sweep.level[point] > 0)?.level[point] ?? sweeps[0].reference.power,
  );
  return sweeps.map((sweep) => ({ ...sweep, level }));
}
