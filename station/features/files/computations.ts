import { InputError, onceEach } from "../../../core/errors.ts";
import { isSimulated, writeTrace } from "../../../core/formats/result.ts";
import { writeUncertainty } from "../../../core/formats/uncertainty.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import type { Upload } from "../../ground/request.ts";
import type { Recomputed } from "../../measuring/recomputed.ts";
import { activeTraceOf } from "../../measuring/active-trace.ts";
import { readOpened } from "../../project/opened-files.ts";
import { requireOverlayRoom } from "../../project/overlays.ts";
import type { FilesSource } from "../../project/schema/comparison.ts";
import type { FileChoices } from "../../project/schema/opened.ts";
import type { StoredProject } from "../../project/stored.ts";
import { itemsOf } from "./items.ts";
import { likelyGuide, onlyUsed, planOpening } from "./plan.ts";
import { type Preview, previewOf } from "./preview.ts";
import { assignRoles, withStoredLoads } from "./roles.ts";

/** Reads the files and gives each its role. `plan` throws if they cannot be opened together. */
async function interpret(project: StoredProject, files: Upload[], choices: FileChoices) {
  const items = await withStoredLoads(project, assignRoles(await itemsOf(files, choices), choices));
  const guide = choices.guide ?? likelyGuide(project, items);
  return { items, guide, plan: () => planOpening(project, items, choices, parseGuide(guide)) };
}

export async function previewFiles(project: StoredProject, files: Upload[], choices: FileChoices): Promise<Preview> {
  const { items, guide, plan } = await interpret(project, files, choices);
  const seen = { items: items.map(previewOf), guide };
  try {
    requireOverlayRoom(project, items.filter(({ role }) => role === "memory").length);
    const { summary, warnings } = plan();
    return { ...seen, summary, warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...seen, problem: error.message };
  }
}

/** Everything that opening the files stores in the project. */
export async function resultOfFiles(project: StoredProject, files: Upload[], choices: FileChoices) {
  const { items, guide, plan } = await interpret(project, files, choices);
  const { device } = plan();
  const memories = items.flatMap(({ name, role, trace }) =>
    role === "memory" ? { name, touchstone: writeTrace(trace!.gamma, trace!.referenceOhms, trace!.header) } : [],
  );
  requireOverlayRoom(project, memories.length);
  const extras = { memories, limits: onlyUsed(items, "limits")?.limits };
  if (!device) return { ...extras, active: undefined };

  const used = items.filter(({ role, kind }) => role !== "unused" && role !== "memory" && kind !== "limits");
  const warnings = used.flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`));
  const { gamma, referenceOhms, header, correction } = await device.make(onceEach((message) => warnings.push(message)));
  const { covariance } = gamma;
  // Memory traces and limits go into the project now. Mark them unused, so that reopening does not add them twice.
  const settled = items.map(({ name, role, load, kind }) => ({
    ...choices.items.find((each) => each.name === name),
    name,
    role: role === "memory" || kind === "limits" ? ("unused" as const) : role,
    load,
  }));
  return {
    ...extras,
    active: {
      touchstone: writeTrace(gamma, referenceOhms, header),
      uncertainty: covariance && writeUncertainty({ ...gamma, covariance }),
      opened: {
        name: device.name,
        guide,
        correction,
        simulated: isSimulated(header),
        warnings,
        choices: { ...choices, guide, items: settled },
      },
    },
  };
}

/** Computes again the result of files that were opened earlier, for a comparison. */
export async function redoFiles(project: StoredProject, { files, choices }: FilesSource): Promise<Recomputed> {
  const { guide, plan } = await interpret(project, await readOpened(project, files), choices);
  const warnings: string[] = [];
  const result = await plan().device!.make(onceEach((message) => warnings.push(message)));
  const { referenceOhms, correction, header } = result;
  return { ...result.traces(), referenceOhms, guide, correction, simulated: isSimulated(header), warnings };
}

export async function openedTrace(project: StoredProject) {
  const shown = await activeTraceOf(project, undefined);
  return { trace: shown.trace(), referenceOhms: shown.referenceOhms };
}
