import { InputError, onceEach } from "../../../core/errors.ts";
import { isSimulated, writeTrace } from "../../../core/formats/result.ts";
import { writeUncertainty } from "../../../core/formats/uncertainty.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import type { Upload } from "../../ground/request.ts";
import type { Redone } from "../../measuring/redone.ts";
import { shownOf } from "../../measuring/shown.ts";
import { readOpened } from "../../project/opened-files.ts";
import { requireOverlayRoom } from "../../project/overlays.ts";
import type { FilesSource } from "../../project/schema/comparison.ts";
import type { FileChoices } from "../../project/schema/opened.ts";
import type { StoredProject } from "../../project/stored.ts";
import { itemsOf } from "./items.ts";
import { likelyGuide, onlyUsed, planOf } from "./plan.ts";
import { type Preview, previewOf } from "./preview.ts";
import { cast, type CastItem, withStoredLoads } from "./roles.ts";

async function castItems(project: StoredProject, files: Upload[], choices: FileChoices): Promise<CastItem[]> {
  return withStoredLoads(project, cast(await itemsOf(files, choices), choices));
}

export async function previewFiles(project: StoredProject, files: Upload[], choices: FileChoices): Promise<Preview> {
  const items = await castItems(project, files, choices);
  const seen = { items: items.map(previewOf), guide: choices.guide ?? likelyGuide(project, items) };
  try {
    requireOverlayRoom(project, items.filter(({ role }) => role === "memory").length);
    const { summary, doubts } = planOf(project, items, choices, parseGuide(seen.guide));
    return { ...seen, summary, doubts };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...seen, problem: error.message };
  }
}

/** All that is to be stored. */
export async function resultOfFiles(project: StoredProject, files: Upload[], choices: FileChoices) {
  const items = await castItems(project, files, choices);
  const guide = choices.guide ?? likelyGuide(project, items);
  const { device } = planOf(project, items, choices, parseGuide(guide));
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
  // What was added is in the project now, and opening the files again must not add it twice.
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

/** The device of files that were opened earlier. */
export async function redoFiles(project: StoredProject, { files, choices }: FilesSource): Promise<Redone> {
  const items = await castItems(project, await readOpened(project, files), choices);
  const guide = choices.guide ?? likelyGuide(project, items);
  const warnings: string[] = [];
  const result = await planOf(project, items, choices, parseGuide(guide)).device!.make(
    onceEach((message) => warnings.push(message)),
  );
  const { referenceOhms, correction, header } = result;
  return { ...result.traces(), referenceOhms, guide, correction, simulated: isSimulated(header), warnings };
}

export async function openedTrace(project: StoredProject) {
  const shown = await shownOf(project, undefined);
  return { trace: shown.trace(), referenceOhms: shown.referenceOhms };
}
