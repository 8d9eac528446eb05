// Undo and redo of the measurement's settings. Measurements and the bench's configuration are never undone.
import { isDeepStrictEqual } from "node:util";
import { taskQueue } from "../../../core/task-queue.ts";
import type { Publish } from "../../ground/events.ts";
import { noParams, request } from "../../ground/request.ts";
import { type Aspects, changeBetween, EVERYTHING } from "../../project/dependencies.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";
import type { UndoState } from "./state.ts";

const MOST_STEPS = 100;

type SetUp = Pick<ProjectSettings, "sweep" | "display" | "correction" | "studies" | "material" | "slottedLine">;

function setUpOf({ sweep, display, correction, studies, material, slottedLine }: Readonly<ProjectSettings>): SetUp {
  return { sweep, display, correction, studies, material, slottedLine };
}

/** A change is named by the first of these that it touches. Any other is a change of the view. */
const PARTS: [string, Aspects][] = [
  ["the sample", ["sample"]],
  ["the source's power", ["power"]],
  ["the sweep", ["frequencies", "averages", "pace"]],
  ["the correction", ["correction", "budget"]],
  ["the study", ["prediction", "study"]],
  ["the slotted line's readings", ["slottedLine"]],
  ["the markers", ["markers"]],
  ["the limits", ["limits"]],
  ["the resonance", ["resonance"]],
  ["the traces", ["traces", "hold"]],
  ["the reference plane", ["fixture", "plane", "gate"]],
];

export function undoRequests({ project }: Pick<Services, "project">, publish: Publish<UndoState>) {
  let steps = [setUpOf(project.settings)];
  let at = 0;
  const inTurn = taskQueue();

  const describe = (other: SetUp | undefined): string | undefined => {
    if (!other) return undefined;
    const { settings } = project;
    return PARTS.find(([, aspects]) => changeBetween(settings, { ...settings, ...other }, aspects))?.[0] ?? "the view";
  };
  const show = (): void => publish({ undo: describe(steps[at - 1]), redo: describe(steps[at + 1]) });

  /** The step that Undo or Redo is on its way to. */
  let wanted: number | undefined;
  project.watch(EVERYTHING, () => {
    const now = setUpOf(project.settings);
    if (isDeepStrictEqual(now, steps[at])) return;
    if (wanted !== undefined && isDeepStrictEqual(now, steps[wanted])) at = wanted;
    else at = (steps = [...steps.slice(0, at + 1), now].slice(-MOST_STEPS - 1)).length - 1;
    show();
  });
  // An earlier sweep may not suit another bench.
  project.watch(["bench", "guide", "states"], () => {
    [steps, at] = [[setUpOf(project.settings)], 0];
    show();
  });
  show();

  const step = (by: number) =>
    request(noParams, () =>
      inTurn(async () => {
        const target = steps[(wanted = at + by)] as SetUp | undefined;
        try {
          if (target) await project.update((settings) => void Object.assign(settings, structuredClone(target)));
        } finally {
          wanted = undefined;
        }
      }),
    );

  return { "edit.undo": step(-1), "edit.redo": step(1) };
}
