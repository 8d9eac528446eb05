import { provenanceOf } from "../../core/diagnosis/index.ts";
import { copyGraded, type GradedTrace } from "../../core/estimation/index.ts";
import type { TraceResult } from "../../core/formats/result.ts";
import { describeAverages } from "../../core/network/segments.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { kitsOf } from "../../core/standards/kit-load.ts";
import type { FixtureNetwork } from "../../core/traces/de-embed.ts";
import { DEFAULT_DISPLAY, type Display } from "../../core/traces/display.ts";
import { displayedTrace } from "../../core/traces/scene.ts";
import { type AnyTrace, needsSharedErrors } from "../../core/traces/uncertainty.ts";
import { sharedErrors } from "../../core/uncertainty/index.ts";
import { PROGRAM } from "../../core/version.ts";
import type { FinishedSweep, TakenSweep } from "./sweep-result.ts";

/**
 * The sweep's Γ. Its errors that are correlated across frequency are included if `display` needs them, or is "shared".
 */
export function traceFor({ measurement }: FinishedSweep, display?: Display | "shared"): AnyTrace {
  return display === "shared" || (display && needsSharedErrors(display))
    ? { ...measurement, shared: sharedErrors(measurement.errors) }
    : measurement;
}

/**
 * A sweep's Γ and the provenance for its file's header. With `display`, the fixture, port extension and gate are
 * applied.
 */
export function resultOf(
  finished: FinishedSweep,
  display: Display | undefined,
  fixture: FixtureNetwork | undefined,
): TraceResult & { gamma: GradedTrace } {
  const { takenAt, settings, bench, calibration, measurement, health, acquired, sweeps = 1 } = finished;
  const [averages, { powerDbm }] = [describeAverages(settings.sweep), settings.sweep];
  const { system, standards } = settings.characterization;
  const { trace, notes } = displayedTrace(traceFor(finished, display), display ?? DEFAULT_DISPLAY, {
    guide: parseGuide(settings.bench.guide),
    referenceOhms: calibration.referenceOhms,
    fixture: display && fixture,
  });
  const { states, values } = acquired.readings;
  const read = values.subarray(0, states).filter(Number.isFinite).length;
  const standardTimes = calibration.mode === "free" ? [] : standards.map((standard) => standard.takenAt);
  const corrected = standardTimes.sort().at(-1);
  const kits = kitsOf(system?.loads ?? []).map((kit) => `, with the kit ${kit}`);
  return {
    gamma: copyGraded({ ...measurement, ...trace }),
    referenceOhms: calibration.referenceOhms,
    provenance: {
      program: PROGRAM,
      bench: `${bench.description}, ${read < states ? `${read} of ` : ""}${states} states`,
      guide: settings.bench.guide,
      ...provenanceOf(calibration, measurement, health),
      simulated: bench.simulated,
      details: [
        `Project: ${settings.name}`,
        ...(settings.bench.kind === "simulated"
          ? [`On the simulated port: ${settings.simulation.load.split("/").at(-1)}`]
          : []),
        ...(finished.serial === undefined ? [] : [`Serial number: ${finished.serial}`]),
        `Taken: ${takenAt}, at ${powerDbm} dBm, averaging ${averages}${sweeps > 1 ? ` in each of ${sweeps} sweeps` : ""}`,
        ...(system ? [`Characterized: ${system.takenAt}${kits.join("")}`] : []),
        ...(corrected ? [`Standards measured: ${corrected}`] : []),
        ...notes,
        ...measurement.notes,
      ],
    },
  };
}

/** Such as `standwave-2026-03-01-141502.s1p`, in UTC. A CSV has no header to say that it is simulated, so the name does. */
export function exportName({ takenAt, bench }: Pick<TakenSweep, "takenAt" | "bench">, ending: string): string {
  const time = takenAt.slice(0, 19).replace("T", "-").replaceAll(":", "");
  return `standwave-${time}${bench.simulated ? "-simulated" : ""}.${ending}`;
}
