import { useMemo } from "react";
import { parseGuide } from "../../core/network/waveguide.ts";
import type { FixtureNetwork } from "../../core/traces/de-embed.ts";
import type { Display } from "../../core/traces/display.ts";
import { loadFormulas } from "../../core/traces/load-formulas.ts";
import { composeScene, type Scene } from "../../core/traces/scene.ts";
import { needsSharedErrors } from "../../core/traces/uncertainty.ts";
import { useOpenedTrace } from "../files/opened-trace.ts";
import { useAnswer, useFollowing } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { useLiveTrace } from "../link/updates.ts";
import { useDisplay, useMarkers } from "./display.ts";

/**
 * The shared errors take megabytes, and hardly change between sweeps of one device, so they are fetched at this
 * interval.
 */
const ERRORS_REST_MS = 1000;
const UNREAD: FixtureNetwork = { name: "", problem: "the fixture is being read" };

/**
 * While the fixture's file is loading, this gives a placeholder that flags Γ, so that Γ is never shown as if it had no
 * fixture.
 */
function useFixture(named: Display["fixture"], folder: string | undefined): FixtureNetwork | undefined {
  const file = named?.file;
  const { value } = useAnswer(
    async () => ({ file, fixture: file ? await call("display.fixture") : undefined }),
    [folder, file],
  );
  const fixture = value?.file === file ? value?.fixture : undefined;
  return named ? (fixture ?? UNREAD) : undefined;
}

/** The scene of the active trace, and warnings about any memory trace, formula or file that could not be shown. */
export function useScene(): { scene: Scene; warnings: string[] } {
  const live = useLiveTrace();
  const file = useOpenedTrace();
  const trace = file.trace ?? live;
  const stored = useDisplay();
  const dragged = useMarkers(({ dragged }) => dragged);
  const guide = useStation(({ project }) => (project.settings.opened ?? project.settings.bench).guide);
  const folder = useStation(({ project }) => project.folder);
  const referenceOhms = useStation(({ measure }) => file.referenceOhms ?? measure.calibration.referenceOhms);
  const { value: others } = useAnswer(async () => {
    const { overlays, warnings } = await call("display.overlays");
    const formulas = await loadFormulas(stored.formulas, overlays, (message) => warnings.push(message));
    return { overlays, formulas, warnings };
  }, [folder, stored.overlays, stored.formulas]);
  const fixture = useFixture(stored.fixture, folder);
  const sweep = useStation(({ measure }) => needsSharedErrors(stored) && measure.last?.number);
  const { value: errors } = useFollowing(
    async () => (sweep ? call("measure.sharedErrors") : undefined),
    [sweep],
    ERRORS_REST_MS,
  );
  const scene = useMemo(() => {
    // A sweep in progress uses the shared errors of the last complete one.
    const shared = !file.trace && errors?.every(({ length }) => length === 2 * trace.re.length) ? errors : undefined;
    const display = { ...stored, markers: dragged ?? stored.markers };
    return composeScene({
      trace: { ...trace, shared },
      ...others,
      display,
      guide: parseGuide(guide),
      referenceOhms,
      fixture,
    });
  }, [trace, file, errors, others, stored, dragged, guide, referenceOhms, fixture]);
  return {
    scene,
    warnings: [...(others?.warnings ?? []), ...(file.problem ? [file.problem] : [])],
  };
}
