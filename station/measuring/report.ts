import { readFile } from "node:fs/promises";
import { variancesAt } from "../../core/calibration/measurement.ts";
import type { Warn } from "../../core/errors.ts";
import { describeProvenance, writeResult } from "../../core/formats/result.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { type Report, writeReport } from "../../core/report/report.ts";
import { loadFormulas } from "../../core/traces/load-formulas.ts";
import { composeScene } from "../../core/traces/scene.ts";
import { breakDown } from "../../core/uncertainty/sources.ts";
import { PROGRAM } from "../../core/version.ts";
import { openOverlays } from "../project/overlays.ts";
import type { StoredProject } from "../project/stored.ts";
import { resultOf, traceFor } from "./result.ts";
import type { FinishedSweep } from "./sweep-result.ts";

const USUAL_TITLE = "Reflection measurement";

export interface ReportFields {
  title?: string;
  device?: string;
  serial?: string;
  operator?: string;
  notes?: string;
}

export async function makeReport(
  { title, device, serial, operator, notes }: ReportFields,
  content: Pick<Report, "scene" | "measurements" | "breakdowns" | "verification">,
): Promise<string> {
  // Every bundle lies in a folder beside the report's.
  const script = await readFile(new URL("../report/page.js", import.meta.url), "utf8");
  const fields = { Device: device, "Serial number": serial, Operator: operator, Notes: notes };
  return writeReport({ ...content, title: title || USUAL_TITLE, fields, program: PROGRAM }, script);
}

/** A sweep as the Measure screen shows it. `name` is for its Touchstone file. */
export async function sweepReport(
  project: StoredProject,
  finished: FinishedSweep,
  fields: ReportFields,
  name: string,
  warn: Warn,
): Promise<string> {
  const { display, bench } = project.settings;
  const overlays = await openOverlays(project, warn);
  const result = resultOf(finished, display);
  const scene = composeScene({
    trace: traceFor(finished, display),
    overlays,
    formulas: await loadFormulas(display.formulas, overlays, warn),
    display,
    guide: parseGuide(bench.guide),
    referenceOhms: result.referenceOhms,
  });
  const measurement = {
    name,
    text: writeResult(result),
    trace: result.gamma,
    header: describeProvenance(result.provenance),
    simulated: finished.bench.simulated,
    limits: scene.limits,
  };
  const breakdowns = finished.measurement.fault
    ? undefined
    : scene.markers.map(({ point }) => breakDown(variancesAt(finished.measurement, point), finished.calibration.kit));
  return makeReport(
    { ...fields, serial: fields.serial || finished.serial },
    { scene, measurements: [measurement], breakdowns },
  );
}
