// Undo and redo of the set-up. What was measured, and what the bench is made of, are never undone.
import { isDeepStrictEqual } from "node:util";
import type { Display } from "../../../core/traces/display.ts";
import { takingTurns } from "../../../drivers/transports/turns.ts";
import type { Publish } from "../../ground/events.ts";
import { noParams, request } from "../../ground/request.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";
import type { UndoState } from "./state.ts";

const MOST_STEPS = 100;

type SetUp = Pick<ProjectSettings, "sweep" | "display" | "correction" | "studies" | "material">;

const setUpOf = ({ sweep, display, correction, studies, material }: Readonly<ProjectSettings>): SetUp => ({
  sweep,
  display,
  correction,
  studies,
  material,
});

const ofDisplay =
  (...names: (keyof Display)[]) =>
  ({ display }: SetUp): unknown =>
    names.map((name) => display[name]);

/** A change is named by the first of these that it touches. */
const PARTS: [string, (setUp: SetUp) => unknown][] = [
  ["the sample", ({ material }) => material],
  ["the source's power", ({ sweep }) => sweep.powerDbm],
  ["the sweep", ({ sweep, display }) => [sweep, display.averagedSweeps, display.fastStates]],
  ["the correction", ({ correction }) => correction],
  ["the study", ({ studies }) => studies],
  ["the markers", ofDisplay("markers")],
  ["the limits", ofDisplay("limits")],
  ["the traces", ofDisplay("overlays", "formulas", "hold")],
  ["the plane", ofDisplay("extension", "gate")],
  ["the view", ({ display }) => display],
];

export function undoRequests({ project }: Pick<Services, "project">, publish: Publish<UndoState>) {
  let steps = [setUpOf(project.settings)];
  let at = 0;
  const inTurn = takingTurns();

  const describe = (other: SetUp | undefined): string | undefined =>
    other && PARTS.find(([, part]) => !isDeepStrictEqual(part(other), part(steps[at])))?.[0];
  const show = (): void => publish({ undo: describe(steps[at - 1]), redo: describe(steps[at + 1]) });

  /** The step that Undo or Redo is on its way to. */
  let wanted: number | undefined;
  project.watch(setUpOf, () => {
    const now = setUpOf(project.settings);
    if (wanted !== undefined && isDeepStrictEqual(now, steps[wanted])) at = wanted;
    else at = (steps = [...steps.slice(0, at + 1), now].slice(-MOST_STEPS - 1)).length - 1;
    show();
  });
  // An earlier sweep may not suit another bench.
  project.watch(
    ({ bench, simulation }) => [bench, simulation.preset],
    () => {
      [steps, at] = [[setUpOf(project.settings)], 0];
      show();
    },
  );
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
