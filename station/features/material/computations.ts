import { InputError } from "../../../core/errors.ts";
import { writePermittivity } from "../../../core/formats/permittivity.ts";
import { writeTrace } from "../../../core/formats/result.ts";
import { type SampleName, SAMPLES, simulatedSample } from "../../../core/materials/samples.ts";
import { linearGrid } from "../../../core/network/grid.ts";
import { NOMINAL_OHMS } from "../../../core/network/network.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { PRESETS } from "../../../core/presets.ts";
import type { Download } from "../../ground/request.ts";
import { materialOf } from "../../measuring/material.ts";
import { activeTraceOf, type TraceSource } from "../../measuring/active-trace.ts";
import { verdictOf } from "../../measuring/verdict.ts";
import type { StoredProject } from "../../project/stored.ts";

const SAMPLE_POINTS = 201;

/**
 * The Material screen's data. `of` identifies the sweep or file that was fitted, and `verdict` covers all the device's
 * limits.
 */
export async function materialView(project: StoredProject, subject: TraceSource) {
  const shown = await activeTraceOf(project, subject);
  const material = await materialOf(project, shown);
  const { serial, simulated } = shown;
  const verdict = material?.judged && (await verdictOf(project, shown));
  return material && { ...material, verdict, of: subject?.takenAt ?? shown.file, serial, simulated };
}

export async function permittivityFile(project: StoredProject, subject: TraceSource): Promise<Download> {
  const shown = await activeTraceOf(project, subject);
  const material = await materialOf(project, shown);
  if (!material?.fit) throw new InputError(material?.problem ?? "no sample is described; add its layers");
  const content = writePermittivity(material.fit, material.conditions, shown.result().header);
  return { name: shown.fileName("permittivity.csv"), content };
}

/** A simulated sample's Γ as Touchstone, over the simulated bench's whole band. */
export function sampleFile({ settings }: StoredProject, name: SampleName) {
  const { guide, sweep } = PRESETS[settings.simulation.preset];
  if (guide === "tem" && SAMPLES[name].fixture === "probe")
    throw new InputError("a coaxial bench has no flange to press on this sample");
  const frequencies = linearGrid(sweep.startHz, sweep.stopHz, SAMPLE_POINTS);
  const { gamma, title, description } = simulatedSample(name, parseGuide(guide), frequencies);
  return { name: `${title}.s1p`, text: writeTrace(gamma, NOMINAL_OHMS, ["Computed, not measured"]), description };
}
