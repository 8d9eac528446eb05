// A diagnosis in an engineer's words. The screen, the command and the correction's notes share them.
import { type Cause, CAUSES } from "../calibration/bench-errors.ts";
import type { Powers } from "../detector/law.ts";
import { DEGREE, formatFixed, rounded } from "../units.ts";
import type { Diagnosis, CauseFit } from "./diagnose.ts";
import type { Repeatability } from "./repeatability.ts";

interface Words {
  title: string;
  /** From SI to the unit shown. */
  factor: number;
  unit: string;
  sentence(size: string): string;
  /** Where to look on the bench. */
  advice: string;
}

export const CAUSE_WORDS: Record<Cause, Words> = {
  "line-length": {
    title: "line length",
    factor: 1e3,
    unit: " mm",
    sentence: (size) => `S21·S32 is off by ${size} of guide`,
    advice: "Look for an adapter, a shim or a reference plane that differed when the system was measured.",
  },
  "detector-offset": {
    title: "detector offset",
    factor: 1e3,
    unit: " mV",
    sentence: (size) => `the detector's readings are offset by ${size}`,
    advice: "Read the detector with RF off, and look for a ground loop or an amplifier that has lost its zero.",
  },
  "detector-slope": {
    title: "detector slope",
    factor: 1,
    unit: "",
    sentence: (size) => `the detector follows power to the exponent ${size}`,
    advice: "The detector's law has changed with temperature, load or level. Repeat its attenuator run.",
  },
  "frequency-error": {
    title: "frequency error",
    factor: 1,
    unit: " ppm",
    sentence: (size) => `the source is ${size} off the characterization's frequency`,
    advice: "Lock the source and the VNA to one reference, or check the source with a counter.",
  },
};

/** To the uncertainty's first digit, or its first two where that is a 1. */
export function withUncertainty(value: number, uncertainty: number): string {
  const decimals = Math.min(6, Math.max(0, -Math.floor(Math.log10(uncertainty / 2)) || 0));
  return `${formatFixed(value, decimals)} ± ${uncertainty.toFixed(decimals)}`;
}

/** Such as "2.80 ± 0.02 mm". */
export function describeSize({ cause, value, uncertainty }: CauseFit): string {
  const { factor, unit } = CAUSE_WORDS[cause];
  return withUncertainty(value * factor, uncertainty * factor) + unit;
}

/** The length that three-term error terms suggest, which is only approximate. */
export function describeRoughLength(metres: number): string {
  return `about ${formatFixed(metres * 1e3, 1)} mm of guide`;
}

export function shortName({ cause }: CauseFit): string {
  return CAUSE_WORDS[cause].title;
}

export function describeFinding(finding: CauseFit): string {
  const rivals = finding.indistinguishableFrom.map((cause) => `a ${CAUSE_WORDS[cause].title}`).join(" or ");
  const sentence = CAUSE_WORDS[finding.cause].sentence(describeSize(finding));
  return rivals ? `${sentence} (these standards cannot tell that from ${rivals})` : sentence;
}

export function describeResidual(value: number, unit: Powers["noiseUnit"]): string {
  if (unit === "dB") return `${rounded(value, 2)} dB`;
  return value < 0.995e-3 ? `${rounded(value * 1e6, 2)} µV` : `${rounded(value * 1e3, 2)} mV`;
}

function describeRepeatability({ value, uncertainty }: Repeatability): string {
  return `the shifter repeats its phase only to ${withUncertainty(value / DEGREE, uncertainty / DEGREE)}° rms`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A fault of the shifter is none of the four causes, so alone it counts as unexplained. */
export function leadingCause({
  findings,
  unexplained,
  badState,
  repeatability,
}: Diagnosis): Cause | "none" | "unexplained" {
  if (unexplained) return "unexplained";
  if (findings[0]?.supported) return findings[0].cause;
  return badState !== undefined || repeatability ? "unexplained" : "none";
}

/** All that was found, the weightiest first. */
export function describeFaults({ findings, badState, repeatability }: Diagnosis): string[] {
  return [
    ...findings.filter(({ supported }) => supported).map(describeFinding),
    ...(badState === undefined ? [] : [`state ${badState + 1} disagrees with the others, and is left out`]),
    ...(repeatability ? [describeRepeatability(repeatability)] : []),
  ];
}

export function describeVerdict(diagnosis: Diagnosis): string {
  if (diagnosis.unexplained) {
    const worst = diagnosis.standards.reduce((a, b) => (b.offBy - b.tolerance > a.offBy - a.tolerance ? b : a));
    const fits = diagnosis.findings.some(({ supported }) => supported) ? "all of" : "";
    return (
      `Unexplained: no known cause accounts for ${fits && `${fits} `}the misfit, and ${worst.name} reads ` +
      `${rounded(worst.offBy, 2)} from ${worst.load}. Check each standard and its tolerance, then characterize again.`
    );
  }
  const [first] = describeFaults(diagnosis);
  return first ? `${capitalized(first)}.` : "No fault found: the standards agree with the characterization.";
}

/** Which of `causes` could not be looked for, and what would show them. */
export function describeLimits({ untested }: Diagnosis, causes: readonly Cause[] = CAUSES): string[] {
  const lacking = (what: string): string[] =>
    untested
      .filter(({ cause, lacks }) => lacks === what && causes.includes(cause))
      .map(({ cause }) => `a ${CAUSE_WORDS[cause].title}`);
  const unseen = lacking("standard").join(" or ");
  return [
    ...lacking("guide").map(
      () => "no line length was fitted, since the guide is not known; name it, as in --waveguide WR-90",
    ),
    ...(unseen
      ? [`these standards say nothing about ${unseen}; add a strong reflection, such as a flat plate (short)`]
      : []),
  ];
}
