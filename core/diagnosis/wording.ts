// A diagnosis in an engineer's words. The screen, the command and the correction's notes share them.
import { type Cause, CAUSE_TITLES, CAUSES } from "../calibration/refinement/causes.ts";
import type { CauseFit, Diagnosis, BenchDrift, Repeatability } from "../calibration/refinement/diagnosis.ts";
import type { Powers } from "../detector/law.ts";
import { capitalized } from "../text.ts";
import { nextStandard } from "../uncertainty/breakdown.ts";
import { DEGREE, formatFixed, rounded, withUncertainty } from "../units.ts";
import { describeFault } from "./fault-words.ts";

interface Words {
  /** From SI to the unit shown. */
  factor: number;
  unit: string;
  sentence(value: string): string;
  /** Where to look on the bench. */
  advice: string;
}

const CAUSE_WORDS: Record<Cause, Words> = {
  "line-length": {
    factor: 1e3,
    unit: " mm",
    sentence: (value) => `S21·S32 is off by ${value} of guide`,
    advice: "Look for an adapter, a shim or a reference plane that differed when the system was measured.",
  },
  "detector-offset": {
    factor: 1e3,
    unit: " mV",
    sentence: (value) => `the detector's readings are offset by ${value}`,
    advice: "Read the detector with RF off, and look for a ground loop or an amplifier that has lost its zero.",
  },
  "detector-slope": {
    factor: 1,
    unit: "",
    sentence: (value) => `the detector follows power to the exponent ${value}`,
    advice: "The detector's law has changed with temperature, load or level. Repeat its attenuator run.",
  },
  "frequency-error": {
    factor: 1,
    unit: " ppm",
    sentence: (value) => `the source is ${value} off the characterization's frequency`,
    advice: "Lock the source and the VNA to one reference, or check the source with a counter.",
  },
};

/** Such as "2.80 ± 0.02 mm". */
export function describeCauseValue({ cause, value, uncertainty }: CauseFit): string {
  const { factor, unit } = CAUSE_WORDS[cause];
  return withUncertainty(value * factor, uncertainty * factor) + unit;
}

/** The length that three-term error terms suggest, which is only approximate. */
export function describeRoughLength(metres: number): string {
  return `about ${formatFixed(metres * 1e3, 1)} mm of guide`;
}

export function describeFinding(finding: CauseFit): string {
  const confounded = finding.indistinguishableFrom.map((cause) => `a ${CAUSE_TITLES[cause]}`).join(" or ");
  const sentence = CAUSE_WORDS[finding.cause].sentence(describeCauseValue(finding));
  return confounded ? `${sentence} (these standards cannot tell that from ${confounded})` : sentence;
}

export function describeResidual(value: number, unit: Powers["noiseUnit"]): string {
  if (unit === "dB") return `${rounded(value, 2)} dB`;
  return value < 0.995e-3 ? `${rounded(value * 1e6, 2)} µV` : `${rounded(value * 1e3, 2)} mV`;
}

function describeRepeatability({ value, uncertainty }: Repeatability): string {
  return `the shifter repeats its phase only to ${withUncertainty(value / DEGREE, uncertainty / DEGREE)}° rms`;
}

function describeBenchDrift({ size, phase, loss }: BenchDrift): string {
  const [degrees, db] = [Math.abs(phase / DEGREE), Math.abs((20 * loss) / Math.LN10)];
  const parts = [degrees >= 0.2 && `${degrees.toFixed(1)}° of phase`, db >= 0.03 && `${db.toFixed(2)} dB of loss`];
  const mostly = parts.filter(Boolean).join(" and ");
  return `the bench has drifted since it was characterized, by ${rounded(size, 2)} in Γ${mostly && `, with ${mostly}`}`;
}

/** Above this drift in Γ, one standard no longer corrects it well. */
const FAR = 0.15;

/** A fault of the shifter has no entry among the causes, so by itself it counts as unexplained. */
export function leadingCause(diagnosis: Diagnosis): Cause | "none" | "drifted" | "unexplained" {
  const { findings, unexplained, badState, repeatability, drift } = diagnosis;
  if (unexplained) return "unexplained";
  if (findings[0]?.supported) return findings[0].cause;
  if (badState !== undefined || repeatability) return "unexplained";
  return drift ? "drifted" : "none";
}

/** Everything that was found, the most significant first. */
export function describeAllFindings({ findings, badState, repeatability, drift }: Diagnosis): string[] {
  return [
    ...findings.filter(({ supported }) => supported).map(describeFinding),
    ...(badState === undefined ? [] : [`state ${badState + 1} disagrees with the others, and is left out`]),
    ...(repeatability ? [describeRepeatability(repeatability)] : []),
    ...(drift ? [describeBenchDrift(drift)] : []),
  ];
}

export function describeVerdict(diagnosis: Diagnosis): string {
  if (diagnosis.unexplained) {
    const { standards } = diagnosis;
    const faulty = standards.find(({ fault }) => fault && fault.kind !== "misfit");
    if (faulty) return `Unexplained: in ${faulty.name}, ${describeFault(faulty.fault!).cause}.`;
    const worst = standards.reduce((a, b) => (b.offBy - b.tolerance > a.offBy - a.tolerance ? b : a));
    const cause = `${standards.length > 1 ? "the standards disagree, " : ""}no known cause accounts for the misfit`;
    return `Unexplained: ${cause}, and ${worst.name} reads ${rounded(worst.offBy, 2)} from ${worst.load} at ${worst.offAt}.`;
  }
  const [first] = describeAllFindings(diagnosis);
  return first ? `${capitalized(first)}.` : "No fault found: the standards agree with the characterization.";
}

/** What to do about all that was found, in sentences. */
export function describeRemedies({ findings, unexplained, standards, drift, kit }: Diagnosis): string[] {
  if (unexplained) {
    const fault = standards.map((each) => each.fault).find((each) => each && each.kind !== "misfit");
    return [`${capitalized(describeFault(fault ?? { kind: "standards" }).remedy)}.`];
  }
  const remedies = findings.filter(({ supported }) => supported).map(({ cause }) => CAUSE_WORDS[cause].advice);
  if (!drift) return remedies;
  const next = nextStandard({ loads: kit, refines: true });
  return [
    ...remedies,
    drift.size > FAR
      ? "That is more than a settled bench drifts: check the standards and the cables, and characterize it again."
      : "Some drift is ordinary, and the fit correction takes it out. Measure the standards again when the bench has warmed or been touched.",
    ...(next ? [`${next} to take out more.`] : []),
  ];
}

/** Which of `causes` could not be looked for, and what would show them. */
export function describeUntested({ untested, kit }: Diagnosis, causes: readonly Cause[] = CAUSES): string[] {
  const lacking = (what: string): string[] =>
    untested
      .filter(({ cause, lacks }) => lacks === what && causes.includes(cause))
      .map(({ cause }) => `a ${CAUSE_TITLES[cause]}`);
  const unseen = lacking("reflection").join(" or ");
  return [
    ...lacking("guide").map(
      () => "no line length was fitted, since the guide is not known; name it, as in --waveguide WR-90",
    ),
    ...(unseen && !kit.includes("short")
      ? [`these standards say nothing about ${unseen}; add a strong reflection, such as a flat plate (short)`]
      : []),
  ];
}
