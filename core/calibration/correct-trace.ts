import { onceEach, type Warn } from "../errors.ts";
import { flag } from "../estimation/quality.ts";
import { overlap } from "../network/grid.ts";
import { resampler } from "../network/resample.ts";
import { sliceTrace, type Trace, traceOf, valueAt } from "../network/trace.ts";
import { checkBand, type Guide } from "../network/waveguide.ts";
import { type FileLoad, type Load, loadCoverage, loadName, loadReflection } from "../standards/load.ts";
import { amplifiesErrors, correctPoint, solveErrorTerms } from "./error-terms.ts";

/** A known load, and what an uncorrected reflectometer gave for it. */
export interface RawStandard {
  raw: FileLoad;
  load: Load;
}

export interface CorrectedTrace extends Trace {
  quality: Uint8Array;
  /** That of the standards' definitions, which is what a correction refers to. */
  referenceOhms: number;
}

/** Three-term correction of an uncorrected Γ from any reflectometer. */
export function correctTrace(
  device: FileLoad,
  standards: readonly RawStandard[],
  guide: Guide | undefined,
  report: Warn,
): CorrectedTrace {
  const warn = onceEach(report);
  if (guide) checkBand(guide, device.gamma.frequencies, warn);
  const coverage = standards.flatMap(({ raw, load }) => [...loadCoverage(raw), ...loadCoverage(load)]);
  const seen = sliceTrace(device.gamma, ...overlap(loadCoverage(device)[0], coverage, warn));
  const { frequencies } = seen;
  const { referenceOhms } = standards.map(({ load }) => load).find((load) => load.kind === "file") ?? device;

  const errorTerms = solveErrorTerms(
    standards.map(({ raw, load }) => ({
      name: `${raw.name} (${loadName(load)})`,
      known: loadReflection(load, frequencies, { guide, referenceOhms }, warn),
      seen: resampler(raw.name, raw.gamma.frequencies, frequencies, warn).trace(raw.gamma),
    })),
  );
  const quality = new Uint8Array(frequencies.length);
  const gamma = traceOf(frequencies, (_, point) => {
    const corrected = correctPoint(errorTerms[point]!, valueAt(seen, point));
    if (amplifiesErrors(corrected)) flag(quality, point, "ill-conditioned");
    return corrected.gamma;
  });
  return { ...gamma, quality, referenceOhms };
}
