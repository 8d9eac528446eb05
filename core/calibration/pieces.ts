// A long sweep is worked on in pieces, since a value for each of a hundred errors at every point outweighs all else.
import { mapPoints } from "../model/model.ts";
import type { Column } from "../model/jacobian.ts";
import type { Sweep } from "../model/reading.ts";
import { addCovariance, type ErrorPart } from "../uncertainty/propagation.ts";
import { type Freedom, type Sensitivity, sensitivityOf } from "../uncertainty/sensitivity.ts";

export const POINTS_IN_PIECE = 4096;

interface DeferredSensitivity extends Sensitivity {
  piece(first: number, end: number): Sensitivity;
}

/** Of a long sweep, the whole is worked out only if it is asked for. */
export function deferredSensitivity(sweep: Sweep, columns: readonly Column[], freedom: Freedom): Sensitivity {
  const { frequencies } = sweep.model;
  if (frequencies.length <= POINTS_IN_PIECE) return sensitivityOf([sweep], columns, freedom);
  let whole: Float64Array | undefined;
  const deferred: DeferredSensitivity = {
    frequencies,
    columns,
    get gamma() {
      return (whole ??= sensitivityOf([sweep], columns, freedom).gamma);
    },
    piece: (first, end) =>
      sensitivityOf([sliceSweep(sweep, first, end)], columns, (point, information) =>
        freedom(first + point, information),
      ),
  };
  return deferred;
}

/** As `addCovariance`. */
export function addCovarianceInPieces(parts: readonly ErrorPart[], covariance: Float64Array): void {
  const sensitivities = [...new Set(parts.map(({ sensitivity }) => sensitivity))];
  if (!sensitivities.every((each): each is DeferredSensitivity => "piece" in each))
    return addCovariance(parts, covariance);
  for (let first = 0; 3 * first < covariance.length; first += POINTS_IN_PIECE) {
    const pieces = new Map<Sensitivity, Sensitivity>(
      sensitivities.map((each) => [each, each.piece(first, first + POINTS_IN_PIECE)]),
    );
    const own = parts.map(({ errors, sensitivity }) => ({ errors, sensitivity: pieces.get(sensitivity)! }));
    addCovariance(own, covariance.subarray(3 * first));
  }
}

/** Points `first` up to but not including `end`, sharing the sweep's memory. */
function sliceSweep(
  { model, powers, gamma, level, reference, gammaRate, outOfBand }: Sweep,
  first: number,
  end: number,
): Sweep {
  const cut = <Values extends Float64Array | Uint8Array>(values: Values): Values => {
    const width = values.length / level.length;
    return values.subarray(width * first, width * end) as Values;
  };
  const cutEach = <Arrays extends object>(arrays: Arrays): Arrays =>
    Object.fromEntries(
      Object.entries(arrays).map(([name, value]) => [
        name,
        ArrayBuffer.isView(value) ? cut(value as Float64Array) : value,
      ]),
    ) as Arrays;
  return {
    model: mapPoints(model, cut),
    powers: cutEach(powers),
    gamma: cutEach(gamma),
    level: cut(level),
    gammaRate: gammaRate && cutEach(gammaRate),
    reference,
    outOfBand,
  };
}
