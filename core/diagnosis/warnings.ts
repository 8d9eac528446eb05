// The warnings for a calibration, and for a sweep that it corrects.
import type { Calibration } from "../calibration/calibration.ts";
import { type Measurement, variancesAt } from "../calibration/measurement.ts";
import type { Provenance } from "../calibration/provenance.ts";
import { describeFlags, Quality } from "../estimation/quality.ts";
import { addVariances, type Variances } from "../model/sources.ts";
import { describeGain } from "../traces/uncertainty.ts";
import { breakDown } from "../uncertainty/breakdown.ts";
import { rounded } from "../units.ts";
import { describeHealth, type Health, healthOf } from "./health.ts";
import { describeFinding, describeUntested, describeVerdict } from "./wording.ts";

/** Ordinary drift is no warning: the correction's description says that it was taken out. */
export function describeCalibration({ diagnosis, repairs }: Calibration): string[] {
  if (!diagnosis) return [];
  const [first] = diagnosis.standards;
  return [
    ...(diagnosis.unexplained ? [describeVerdict(diagnosis)] : []),
    ...diagnosis.findings
      .filter(({ supported }) => supported)
      .map((finding) => `${describeFinding(finding)}; ${repairs ? "corrected" : "NOT corrected"}`),
    ...diagnosis.standards.flatMap(({ name, sourceMoved }) =>
      sourceMoved ? `the source moved by ${sourceMoved} from ${first.name} to ${name}; this was fitted` : [],
    ),
    ...describeUntested(diagnosis, ["line-length"]),
  ];
}

export function describeMeasurement(measurement: Measurement): string[] {
  const { quality, notes, fault, badState } = measurement;
  const health = healthOf(measurement);
  if (fault) return [`no point can be trusted: ${health.message}`];
  const gain = describeGain(measurement);
  const saysMore =
    health.level !== "pass" &&
    badState === undefined &&
    quality.every((code) => !code || code === Quality["no-response"]);
  return [...notes, ...describeFlags(quality), ...(saysMore ? [health.message] : []), ...(gain ? [gain] : [])];
}

/** The budget over the whole sweep is taken at this many points. */
const SAMPLES = 7;

/** What a result's header says of its correction, its uncertainty and the bench. */
export function provenanceOf(
  { mode, description, budget, kit }: Calibration,
  measurement: Measurement,
  health: Health = healthOf(measurement),
): Required<Pick<Provenance, "correction" | "budget" | "health">> {
  const count = Math.min(SAMPLES, measurement.re.length);
  const variances: Variances = {};
  for (let i = 0; i < count; i++) {
    const own = variancesAt(measurement, Math.floor(((i + 0.5) * measurement.re.length) / count));
    addVariances(variances, own, 1 / count);
  }
  const { total, rows, advice } = breakDown(variances, kit);
  const sources = rows.slice(0, 4).map(({ label, size }) => `${label} ${rounded(size, 2)}`);
  const sizes = measurement.fault
    ? ""
    : `; about ${rounded(total, 2)} rms in Γ (${sources.join(", ")}). Would help most: ${advice}`;
  return { correction: `${mode} (${description})`, budget: budget + sizes, health: describeHealth(health) };
}
