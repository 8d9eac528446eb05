// The active trace, which is what is exported and reported: the last whole sweep, or the result of files that were opened.
import { variancesAt } from "../../core/calibration/index.ts";
import { describeMeasurement } from "../../core/diagnosis/index.ts";
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import { describeProvenance } from "../../core/formats/result.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import type { FixtureNetwork } from "../../core/traces/de-embed.ts";
import { DEFAULT_DISPLAY, type Display, SIMULATED_MARK } from "../../core/traces/display.ts";
import { displayedTrace, type Mounting } from "../../core/traces/scene.ts";
import type { AnyTrace } from "../../core/traces/uncertainty.ts";
import { breakDown, type Breakdown } from "../../core/uncertainty/index.ts";
import { localTime } from "../../core/units.ts";
import { fixtureOf } from "../project/fixture.ts";
import { openStoredTrace } from "../project/overlays.ts";
import { safeFileName } from "../project/paths.ts";
import type { StoredProject } from "../project/stored.ts";
import { finishedOf } from "./in-force.ts";
import { exportName, resultOf, traceFor } from "./result.ts";
import type { FinishedSweep, JudgedSweep } from "./sweep-result.ts";

export interface ActiveTrace extends Mounting {
  /**
   * Γ at the port. Any errors that are correlated across frequency are included if `display` needs them, or is
   * "shared".
   */
  trace(display?: Display | "shared"): AnyTrace;
  /** With its file's header; and with `display`, after the fixture, the port extension and the gate. */
  result(display?: Display): { gamma: AnyTrace & { quality: Uint8Array }; header: string[] };
  simulated: boolean;
  serial?: string;
  /** The bench's fault, in a few words. */
  fault?: string;
  /** For opened files: the path of their result in the project. */
  file?: string;
  /** For a legend. */
  title: string;
  /** The warnings that the window shows beside the trace. */
  warnings(): string[];
  fileName(ending: string): string;
  breakdown?(point: number): Breakdown;
}

/** The first argument of a computation on the active trace. Undefined stands for the opened files. */
export type TraceSource = JudgedSweep | undefined;

/** What was measured, as far as that is known, and when, in local time: such as `SN004, 2026-03-01 14:15:02`. */
function titleOf({ serial, settings, takenAt, bench }: FinishedSweep): string {
  const what = serial ?? (settings.bench.kind === "simulated" ? settings.simulation.load.split("/").at(-1) : undefined);
  const device = (what ?? settings.production.device).slice(0, 200);
  return `${device && `${device}, `}${localTime(takenAt).slice(0, 19).replace("T", " ")}${bench.simulated ? SIMULATED_MARK : ""}`;
}

export function sweepAsActiveTrace(finished: FinishedSweep, fixture: FixtureNetwork | undefined): ActiveTrace {
  const { measurement, calibration, settings, bench, serial, health } = finished;
  return {
    trace: (display) => traceFor(finished, display),
    result(display) {
      const { gamma, provenance } = resultOf(finished, display, fixture);
      return { gamma, header: describeProvenance(provenance) };
    },
    referenceOhms: calibration.referenceOhms,
    guide: parseGuide(settings.bench.guide),
    fixture,
    simulated: bench.simulated,
    serial,
    fault: health.level === "fail" ? health.title : undefined,
    title: titleOf(finished),
    warnings: () => [...describeMeasurement(measurement), ...(finished.warnings ?? [])],
    fileName: (ending) => exportName(finished, ending),
    breakdown: measurement.fault ? undefined : (point) => breakDown(variancesAt(measurement, point), calibration.kit),
  };
}

export async function activeTraceOf(project: StoredProject, subject: TraceSource): Promise<ActiveTrace> {
  const fixture = await fixtureOf(project);
  if (subject) return sweepAsActiveTrace(finishedOf(subject), fixture);
  const { opened } = project.settings;
  if (!opened) throw new InputError("the file has been closed; open it again");
  const { gamma, header, referenceOhms } = await openStoredTrace(project, opened.result, ignoreWarnings);
  const guide = parseGuide(opened.guide);
  const title = opened.name.split("/").at(-1)!;
  return {
    trace: () => gamma,
    result(display) {
      const mounting = { guide, referenceOhms, fixture: display && fixture };
      const { trace, notes } = displayedTrace(gamma, display ?? DEFAULT_DISPLAY, mounting);
      return { gamma: { ...gamma, ...trace, quality: trace.quality ?? gamma.quality }, header: [...header, ...notes] };
    },
    referenceOhms,
    guide,
    fixture,
    simulated: opened.simulated,
    file: opened.result,
    title,
    warnings: () => opened.warnings,
    // Never the name of the user's own file, which saving would then replace.
    fileName: (ending) =>
      `${safeFileName(title.replace(/\.\w{1,5}$/, ""))}-standwave${opened.simulated ? "-simulated" : ""}.${ending}`,
  };
}
