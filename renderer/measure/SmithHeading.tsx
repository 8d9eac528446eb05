import type { ReactElement } from "react";
import { roundChartTitle } from "../../core/figures/round-chart.ts";
import { isFailureNote, type Scene } from "../../core/traces/scene.ts";

/** The Smith or polar chart's title, and then `remarks` and the processing that was applied to the trace. */
export function SmithHeading({ scene, remarks = [] }: { scene: Scene; remarks?: string[] }): ReactElement {
  const applied = scene.notes.filter((note) => !isFailureNote(note));
  return (
    <>
      <h2>{roundChartTitle(scene)}</h2>
      <span className="muted ellipsis grow">{[...remarks, ...applied].join(" · ")}</span>
    </>
  );
}
