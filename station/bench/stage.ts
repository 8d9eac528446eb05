// A task's use of the XY stage.
import { InputError } from "../../core/errors.ts";
import type { StagePoint, XyStage } from "../../drivers/roles.ts";
import { unlessStopped } from "../ground/stopping.ts";
import type { BenchRun } from "./run.ts";

export const NO_STAGE = "the XY stage has no instrument or no resource yet; set them on the Scan screen";

const PLACE = "Put the stage at its origin, the corner where X and Y are least";

function stageOf(run: BenchRun): XyStage {
  if (!run.bench.stage) throw new InputError(NO_STAGE);
  return run.bench.stage;
}

/** However `work` ends, RF goes off at once, and the task then waits until the stage has halted. */
export async function withStage<T>(run: BenchRun, work: () => Promise<T>): Promise<T> {
  stageOf(run);
  try {
    return await work();
  } finally {
    await run.makeSafe();
    await run.bench.stage?.idle();
  }
}

/**
 * Homes the stage with RF off. If it cannot home, the user is asked to put it at its origin, unless that is already
 * known and `anew` is false.
 */
export function homeStage(run: BenchRun, anew = false): Promise<void> {
  const { signal } = run;
  return run.attempt(async (bench) => {
    const stage = stageOf(run);
    await run.setOutput(false);
    if ((await unlessStopped(stage.home(signal), signal)) || (stage.status && !anew)) return;
    await stage.release();
    await run.prompt(PLACE);
    await bench.operator?.placeStage();
    await stage.setOriginHere();
  });
}

/** False if the stage has lost its origin. */
export function moveStage(run: BenchRun, target: StagePoint): Promise<boolean> {
  return run.attempt(() => unlessStopped(stageOf(run).moveTo(target, run.signal), run.signal));
}
