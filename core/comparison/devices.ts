// Compares devices with a VNA's traces of them, for the Compare screen and for `standwave compare`.
import { counted, onceEach, type Warn } from "../errors.ts";
import { distance } from "../math/complex.ts";
import { median } from "../math/statistics.ts";
import { compareWithReference, type Comparison } from "../methods/comparison.ts";
import { describeSpan } from "../network/grid.ts";
import { lacksPhase } from "../network/phase.ts";
import { valueAt } from "../network/trace.ts";
import type { Guide } from "../network/waveguide.ts";
import { extendPort } from "../traces/extension.ts";
import { type AnyTrace, withoutSharedErrors } from "../traces/uncertainty.ts";
import { formatFrequency } from "../units.ts";
import { isWithinLimits, type NormalizedError, normalizedErrors, summarize } from "./agreement.ts";
import { atPoints, matchGrids, type TracePair, pointsWithin } from "./matching.ts";
import { findPlane, movedBy, type PlaneShift } from "./plane.ts";
import { describeUncertainty, type VnaReference, referenceTrace } from "./reference.ts";
import { whiten } from "./whitened.ts";

export interface Device {
  name: string;
  measured: AnyTrace;
  referenceOhms: number;
  guide: Guide;
  reference: VnaReference;
}

export type Agreement = "agrees" | "disagrees" | "cannot say";

/**
 * One entry of the command's JSON. The fields of `Comparison` cover every measured point that the reference spans. The
 * others cover the `points` that were compared.
 */
export interface DeviceSummary extends Comparison {
  reference: string;
  /** The source of the reference's uncertainty, in words. Absent if it has none. */
  referenceUncertainty?: string;
  points: number;
  interpolated: boolean;
  /** The median and the largest of |Γ − Γ_reference|. */
  medianDifference: number;
  largestDifference: number;
  normalizedError?: NormalizedError;
  verdict: Agreement;
  reason: string;
  planeShift?: PlaneShift & { guide: string };
}

export interface ComparedDevice {
  summary: DeviceSummary;
  /** Each trace on its own grid, cut to the other's span. The measurement has been moved by `planeShift`. */
  traces: TracePair;
  /** Both traces on the grid on which they were compared. */
  matched: TracePair;
  /** En at each point of `matched`. */
  normalizedErrors: Float64Array;
}

interface DeviceComparison {
  devices: ComparedDevice[];
  /** Why no difference of reference planes was found, if one was asked for. */
  planeProblem?: string;
}

const NO_PLANE =
  "no difference of reference planes was found, so none is taken off: the devices reflect too little, are flagged, or differ in another way";

const portOf = ({ guide, referenceOhms }: Device) => ({ guide, referenceOhms });

/** The mean and standard deviation of the errors of magnitude and phase. Throws if the two spans do not overlap. */
export function errorsOf(device: Device, warn: Warn): Comparison {
  return compareWithReference(device.name, device.measured, device.reference, portOf(device), warn);
}

export function compareDevices(devices: readonly Device[], findsPlane: boolean, report: Warn): DeviceComparison {
  const warn = onceEach(report);
  const prepared = devices.map((device) => {
    // Called here for its refusal and its warnings.
    errorsOf(device, warn);
    const whole = referenceTrace(device.reference, portOf(device), warn);
    return { ...matchGrids(device.measured, whole), whole, guide: device.guide };
  });
  const { leverages, ...plane } = (findsPlane && findPlane(prepared)) || { leverages: undefined, length: 0 };

  const compared = devices.map((device, i): ComparedDevice => {
    const { guide, reference } = device;
    const { whole, interpolated } = prepared[i];
    const pair = movedBy(prepared[i], plane.length);
    const measured = extendPort(withoutSharedErrors(device.measured), guide, plane.length);
    const whitened = whiten(pair, guide);
    const { frequencies } = pair.measured;
    const normalizedError = summarize(whitened, frequencies, leverages?.[i]);
    const differences = frequencies
      .map((_, point) => distance(valueAt(pair.measured, point), valueAt(pair.reference, point)))
      .filter(Number.isFinite);
    const referencePoints = pointsWithin(whole, measured);
    return {
      summary: {
        ...errorsOf({ ...device, measured }, warn),
        reference: reference.name,
        referenceUncertainty: describeUncertainty(reference),
        points: frequencies.length,
        interpolated,
        medianDifference: median(differences),
        largestDifference: differences.toSorted().at(-1) ?? NaN,
        normalizedError,
        ...judge(device, pair, normalizedError),
        planeShift: leverages && { ...plane, guide: guide.name },
      },
      traces: {
        measured: atPoints(measured, pointsWithin(measured, whole)),
        reference: referencePoints.length > 1 ? atPoints(whole, referencePoints) : pair.reference,
      },
      matched: { measured: withoutSharedErrors(pair.measured), reference: pair.reference },
      normalizedErrors: normalizedErrors(whitened, frequencies.length),
    };
  });
  return { devices: compared, ...(findsPlane && !leverages && { planeProblem: NO_PLANE }) };
}

/**
 * If one side states no uncertainty, En is overstated. Agreement then still holds, but a disagreement proves nothing.
 */
function judge(
  device: Device,
  { measured, reference }: TracePair,
  en: NormalizedError | undefined,
): Pick<DeviceSummary, "verdict" | "reason"> {
  const unsure = (reason: string) => ({ verdict: "cannot say" as const, reason });
  const { frequencies } = measured;
  if (!measured.covariance && !reference.covariance)
    return unsure("neither the measurement nor its reference states an uncertainty, so there is no En");
  if (lacksPhase(device.measured) || lacksPhase(device.reference.gamma))
    return unsure("one of the traces holds magnitudes alone");
  const unjudged = frequencies.length - (en?.points ?? 0);
  const leftOut = `${unjudged} of ${counted(frequencies.length, "point")} are flagged or have no usable uncertainty`;
  if (!en) return unsure(leftOut);

  const [rms, rmsLimit, largest, largestLimit] = [en.rms, en.rmsLimit, en.largest, en.largestLimit].map((value) =>
    value.toFixed(2),
  );
  const figures =
    en.rms <= en.rmsLimit && en.largest > en.largestLimit
      ? `En reaches ${largest} at ${formatFrequency(en.frequency, 6)}, where chance allows ${largestLimit}`
      : `En is ${rms} rms over ${describeSpan(frequencies)}, where chance allows ${rmsLimit}`;
  const missing = !measured.covariance ? "measurement" : !reference.covariance ? "reference" : undefined;
  const reason = [
    figures,
    ...(missing ? [`the ${missing} states no uncertainty, so En is overstated`] : []),
    ...(unjudged > 0 ? [`${leftOut}, and are left out`] : []),
  ].join("; ");
  if (!isWithinLimits(en)) return missing ? unsure(reason) : { verdict: "disagrees", reason };
  return unjudged > en.points ? unsure(reason) : { verdict: "agrees", reason };
}
