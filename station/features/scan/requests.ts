import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { BACKGROUNDS } from "../../../core/imaging/background.ts";
import { setGrid } from "../../../core/network/segments.ts";
import { PRESETS } from "../../../core/presets.ts";
import type { StagePoint, StageStatus } from "../../../drivers/roles.ts";
import { PANEL_NAMES, panelFacts } from "../../../drivers/simulation/panels.ts";
import { taskQueue } from "../../../core/task-queue.ts";
import type { BenchRun } from "../../bench/run.ts";
import { homeStage, moveStage, withStage } from "../../bench/stage.ts";
import { noParams, query, request } from "../../ground/request.ts";
import { DEPENDS_ON } from "../../project/dependencies.ts";
import { scanId, scanName } from "../../project/scans/record.ts";
import { geometrySchema, positionSchema, scanShape } from "../../project/schema/scan.ts";
import type { Services } from "../services.ts";
import { hasSeveralSteps, knownStage, scanPlan, type TimedSweep } from "./plan.ts";
import { type BenchClocks, Scanner } from "./scanner.ts";

/** Enough frequencies that no echo of the simulated panels aliases. */
const PANEL_POINTS = 7;

const offset = z.number().min(-10).max(10);

export function scanRequests(
  needs: Pick<Services, "project" | "scans" | "bench" | "live" | "warn">,
  clocks: BenchClocks,
) {
  const { project, scans, bench, live } = needs;
  const scanner = new Scanner(needs, clocks);

  let timed: TimedSweep | undefined;
  /** The last sweep is forgotten once its frequencies have changed, but its pace still holds. */
  const noteTime = (): void => {
    const { taken } = live.last;
    if (taken?.seconds && taken.settings.display.fastStates === null && hasSeveralSteps(taken.settings)) timed = taken;
  };
  project.watch(DEPENDS_ON.readings, noteTime);

  const inTurn = taskQueue();
  /** Runs a manual stage command, with RF off. Commands are queued, and Stop drops those that are waiting. */
  function byHand(label: string, work: (run: BenchRun) => Promise<void>): Promise<void> {
    const { untilStop } = bench;
    knownStage(project.settings, undefined);
    return inTurn(() => {
      untilStop.throwIfAborted();
      return bench.use(label, (run) => withStage(run, () => work(run)), { unattended: true });
    });
  }
  async function move(run: BenchRun, target: (status: StageStatus) => StagePoint): Promise<void> {
    const { status } = run.bench.stage!;
    if (!status || !(await moveStage(run, target(status))))
      throw new InputError("the stage's position is not known; press Home");
  }

  return {
    "scan.set": request(scanShape.partial(), (change) =>
      project.update(({ scan }) => void Object.assign(scan, change)),
    ),

    "scan.plan": query(noParams, () => (noteTime(), scanPlan(project.settings, bench.present.stage, timed))),

    /** Lays a panel under the simulated probe, and sets the next scan up for it, with the sweep. */
    "scan.simulate": request(z.enum(PANEL_NAMES), (panel) =>
      project.update(({ scan, sweep, material, simulation: { preset }, bench: { guide } }) => {
        const { area, geometry, coating } = panelFacts(preset);
        Object.assign(scan, area, { panel, step: null, geometry: panel === "coating" ? coating.geometry : geometry });
        const { startHz, stopHz } = PRESETS[preset].sweep;
        setGrid(sweep, { startHz, stopHz, points: PANEL_POINTS });
        if (panel !== "coating") return;
        const layers = [{ thickness: "fit", permittivity: coating.permittivity }];
        const fixture = guide === "tem" ? "filled" : "probe";
        Object.assign(material, { fixture, layers, backing: "short", limits: [], kept: [] });
      }),
    ),

    /** Each of these two answers with the scan's id, once the scan is complete. */
    "scan.take": request(scanName.optional(), (name) => scanner.begin(name)),
    "scan.resume": request(scanId, (id) => scanner.resume(id)),

    /** Renames a stored scan, or changes what it is focused with. */
    "scan.amend": request(
      z.strictObject({
        id: scanId,
        name: scanName.optional(),
        geometry: geometrySchema.optional(),
        background: z.enum(BACKGROUNDS).optional(),
      }),
      ({ id, ...change }) => scans.amend(id, change),
    ),
    "scan.delete": request(scanId, (id) => scans.delete(id)),

    "stage.home": request(noParams, () => byHand("Homing the stage", (run) => homeStage(run, true))),
    "stage.moveTo": request(positionSchema, (target) => byHand("Moving the stage", (run) => move(run, () => target))),

    /** A relative move, clipped to the soft limits. */
    "stage.jog": request(z.strictObject({ x: offset, y: offset }), (by) =>
      byHand("Moving the stage", (run) =>
        move(run, ({ position, travel }) => {
          const along = (axis: "x" | "y"): number => Math.max(0, Math.min(travel[axis], position[axis] + by[axis]));
          return { x: along("x"), y: along("y") };
        }),
      ),
    ),
  };
}
