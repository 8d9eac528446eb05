import type { Warn } from "../../core/errors.ts";
import { writeTrace } from "../../core/formats/result.ts";
import { type MeasurementReport, writeReport } from "../../core/report/report.ts";
import { loadFormulas } from "../../core/traces/load-formulas.ts";
import { composeScene } from "../../core/traces/scene.ts";
import { PROGRAM } from "../../core/version.ts";
import { reportScript } from "../ground/report-script.ts";
import { openOverlays } from "../project/overlays.ts";
import type { StoredProject } from "../project/stored.ts";
import { materialOf } from "./material.ts";
import type { ActiveTrace } from "./active-trace.ts";
import { verdictOf } from "./verdict.ts";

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
  content: Pick<MeasurementReport, "scene" | "measurements" | "breakdowns" | "verification" | "material" | "warnings">,
): Promise<string> {
  const fields = { Device: device, "Serial number": serial, Operator: operator, Notes: notes };
  return writeReport({ ...content, title: title || USUAL_TITLE, fields, program: PROGRAM }, await reportScript());
}

/** A trace as the Measure screen shows it. `name` is for its Touchstone file. */
export async function reportOn(
  project: StoredProject,
  shown: ActiveTrace,
  fields: ReportFields,
  name: string,
  warn: Warn,
): Promise<string> {
  const { display } = project.settings;
  const { guide, referenceOhms, fixture, simulated, breakdown } = shown;
  const overlays = await openOverlays(project, warn);
  const formulas = await loadFormulas(display.formulas, overlays, warn);
  const scene = composeScene({
    trace: shown.trace(display),
    overlays,
    formulas,
    display,
    guide,
    referenceOhms,
    fixture,
  });
  const { gamma, header } = shown.result(display);
  const text = writeTrace(gamma, referenceOhms, header);
  return makeReport(
    { ...fields, serial: fields.serial || shown.serial },
    {
      scene,
      warnings: shown.warnings(),
      measurements: [{ name, text, trace: gamma, header, simulated, verdict: await verdictOf(project, shown) }],
      material: await materialOf(project, shown),
      breakdowns: breakdown && scene.markers.map(({ point }) => breakdown(point)),
    },
  );
}
