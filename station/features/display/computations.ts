import { writeTrace } from "../../../core/formats/result.ts";
import { writeUncertainty } from "../../../core/formats/uncertainty.ts";
import { fitExtension } from "../../../core/traces/extension.ts";
import { shownOf, type Subject } from "../../measuring/shown.ts";
import type { StoredProject } from "../../project/stored.ts";

/** A memory trace's name and files. */
export async function memoryOf(project: StoredProject, subject: Subject) {
  const shown = await shownOf(project, subject);
  const { gamma, header } = shown.result();
  const { covariance } = gamma;
  return {
    name: shown.title,
    touchstone: writeTrace(gamma, shown.referenceOhms, header),
    uncertainty: covariance && writeUncertainty({ ...gamma, covariance }),
  };
}

/** In metres, to the short that the trace is of. */
export async function extensionOf(project: StoredProject, subject: Subject): Promise<number> {
  const shown = await shownOf(project, subject);
  return Number(fitExtension(shown.trace(), shown.guide).toFixed(6));
}
