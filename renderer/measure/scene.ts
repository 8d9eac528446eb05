import { useMemo } from "react";
import type { GradedTrace } from "../../core/estimation/graded-trace.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { loadFormulas } from "../../core/traces/load-formulas.ts";
import { composeScene, type Scene } from "../../core/traces/scene.ts";
import { joinsPoints } from "../../core/traces/uncertainty.ts";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { notify } from "../link/notices.ts";
import { useDisplay, useMarkers } from "./display.ts";

/** The live trace with all that is shown beside it. */
export function useScene(trace: GradedTrace): Scene {
  const stored = useDisplay();
  const dragged = useMarkers(({ dragged }) => dragged);
  const guide = useStation(({ project }) => project.settings.bench.guide);
  const folder = useStation(({ project }) => project.folder);
  const referenceOhms = useStation(({ measure }) => measure.calibration.referenceOhms);
  const { value: others } = useAnswer(async () => {
    const overlays = await call("display.overlays");
    return {
      overlays,
      formulas: await loadFormulas(stored.formulas, overlays, (message) => notify("warning", message)),
    };
  }, [folder, JSON.stringify([stored.overlays, stored.formulas])]);
  const sweep = useStation(({ measure }) => measure.last?.number);
  const wanted = joinsPoints(stored);
  const { value: errors } = useAnswer(async () => (wanted ? call("measure.sharedErrors") : undefined), [wanted, sweep]);
  return useMemo(() => {
    // Until a sweep is whole, its points are taken to share what the last one's did.
    const shared = errors?.every(({ length }) => length === 2 * trace.re.length) ? errors : undefined;
    const display = { ...stored, markers: dragged ?? stored.markers };
    return composeScene({ trace: { ...trace, shared }, ...others, display, guide: parseGuide(guide), referenceOhms });
  }, [trace, errors, others, stored, dragged, guide, referenceOhms]);
}
