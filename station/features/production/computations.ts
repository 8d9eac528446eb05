// Makes a unit's record and files, and a batch's report and pack.
import { writeLimitLines } from "../../../core/formats/limit-lines.ts";
import { writeReadings } from "../../../core/formats/readings/write.ts";
import { writeResult } from "../../../core/formats/result.ts";
import { writeUncertainty } from "../../../core/formats/uncertainty.ts";
import { decibels, valueAt } from "../../../core/network/trace.ts";
import { largestInLimits } from "../../../core/report/batch/characteristics.ts";
import { limitedQuantities } from "../../../core/traces/display.ts";
import { tryResonance } from "../../../core/traces/resonance-limits.ts";
import { displayedTrace } from "../../../core/traces/scene.ts";
import { finishedOf } from "../../measuring/in-force.ts";
import { materialOf } from "../../measuring/material.ts";
import { reportOn } from "../../measuring/report.ts";
import { resultOf } from "../../measuring/result.ts";
import { sweepAsActiveTrace } from "../../measuring/active-trace.ts";
import type { JudgedSweep } from "../../measuring/sweep-result.ts";
import { verdictOf } from "../../measuring/verdict.ts";
import { fixtureOf } from "../../project/fixture.ts";
import { safeFileName } from "../../project/paths.ts";
import type { ComputationScope } from "../../project/stored.ts";
import { digestOf } from "./digest.ts";
import { partOf, recordedSetup } from "./setup.ts";
import { materialRecord, type NewUnit, resonanceRecord } from "./unit.ts";

export { batchPack, batchReport } from "./hand-over.ts";

export async function describeUnit(project: ComputationScope, sweep: JudgedSweep, serial: string): Promise<NewUnit> {
  const finished = finishedOf(sweep);
  const { display, production } = project.settings;
  const { device, operator, notes } = production;
  const shown = sweepAsActiveTrace(finished, await fixtureOf(project));
  const { gamma, referenceOhms, provenance } = resultOf(finished, display, shown.fixture);
  const material = await materialOf(project, shown);
  const judged = await verdictOf(project, shown);
  const magnitudesDb = gamma.re.map((_, point) => decibels(valueAt(gamma, point)));
  const largest = magnitudesDb.reduce((best, db, point) => (db > magnitudesDb[best] ? point : best), 0);
  const part = partOf(project.settings);
  const named = {
    "Part number": part?.name,
    Revision: part && `${part.revision}${part.departure ? `, but ${part.departure}` : ""}`,
    Device: device,
    Operator: operator,
    Notes: notes,
    Verdict: judged?.label,
  };
  const details = [
    ...provenance.details!,
    ...Object.entries(named).flatMap(([name, text]) => (text ? `${name}: ${text}` : [])),
  ];

  const files: Record<string, string> = {
    ".s1p": writeResult({ gamma, referenceOhms, provenance: { ...provenance, details } }),
    ".uncertainty.csv": writeUncertainty(gamma),
    ".readings.csv": writeReadings(finished.acquired.readings),
  };
  if (production.reports) {
    // A retest renames a unit's files, so the report offers its data under a name that no other measurement has.
    const name = `${safeFileName(serial)} ${shown.fileName("s1p")}`;
    files[".html"] = await reportOn(project, shown, { ...production, serial }, name, project.warn);
  }
  // Fitted to the same trace as the verdict was, with its errors that are correlated across frequency.
  const resonanceOf = () =>
    shown.fault
      ? undefined
      : tryResonance(displayedTrace(shown.trace(display), display, shown).trace, display.resonance).fit;
  // The files of the limits and of the setup are named by a digest of their content, so one name has one meaning.
  const limitLines = display.limits.length > 0 ? writeLimitLines(display.limits) : "";
  const limits = limitLines && `limits ${digestOf(limitLines)}.csv`;
  const { content, ...setup } = recordedSetup(project.settings);
  const { frequencies } = gamma;
  const record = {
    takenAt: finished.takenAt,
    serial,
    material: material && materialRecord(material, project.settings.material.limits.at(0)?.layer),
    verdict: judged?.verdict,
    label: judged?.label,
    reason: judged?.reason,
    band: { startHz: frequencies[0], stopHz: frequencies.at(-1)!, points: frequencies.length },
    setup,
    part,
    markers: display.markers,
    limits,
    margin: judged?.worst && { db: judged.worst.marginDb, hertz: judged.worst.hertz },
    peak: { db: magnitudesDb[largest], hertz: gamma.frequencies[largest] },
    peakInLimits: largestInLimits(gamma, display.limits),
    resonance:
      limitedQuantities(display.resonance).length > 0 ? resonanceRecord(display.resonance, resonanceOf()) : undefined,
    flagged: gamma.quality.filter(Boolean).length,
    health: finished.health,
    simulated: finished.bench.simulated,
    device,
    operator,
    notes,
  };
  return { record, files, shared: { [setup.file]: content, ...(limits && { [limits]: limitLines }) } };
}
