// SENSe:SWEep:TIME. Clients take their timeout from it, so it errs on the long side.
import { pointsOf } from "../../../core/network/segments.ts";
import { sum } from "../../../core/math/statistics.ts";
import { assignmentsOf, type Part, resolveAssignment } from "../../../drivers/instruments/assignments.ts";
import { TIMES } from "../../../drivers/simulation/embedded-bench.ts";
import type { TakenSweep } from "../../measuring/sweep-result.ts";
import { changeBetween, DEPENDS_ON } from "../../project/dependencies.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";

type Settings = Readonly<ProjectSettings>;

/** A safety factor for the variation from one sweep to the next. */
const MARGIN = 1.25;
/**
 * The seconds that are assumed until a sweep has been timed: for one exchange with an instrument, and for a sweep's
 * overhead on real instruments and on the simulated bench.
 */
const ALLOWED = { exchange: 0.03, connecting: 2, estimating: 0.2 };
/** One power-line cycle at 50 Hz, doubled for a meter's autozero. */
const SECONDS_PER_CYCLE = 0.04;

/** In seconds, from the instruments' settings. */
function stepTimes({ bench, instruments }: Settings): Record<"tune" | "settle" | "read", number> {
  if (bench.kind === "simulated") return TIMES;
  const assignments = assignmentsOf(instruments.assignments, bench);
  const secondsOf = (part: Part): number => {
    const values = assignments[part] && resolveAssignment(part, assignments[part]).values;
    const { settleSeconds = 0, cycles = 0 } = (values ?? {}) as Record<string, number | undefined>;
    return ALLOWED.exchange + settleSeconds + SECONDS_PER_CYCLE * cycles;
  };
  return { tune: secondsOf("source"), settle: secondsOf("shifter"), read: secondsOf("detector") };
}

function plannedSeconds(settings: Settings): number {
  const { bench, sweep, display } = settings;
  const { tune, settle, read } = stepTimes(settings);
  const { averages } = pointsOf(sweep, sweep.averages);
  const controls = Math.min(bench.states.length, display.fastStates ?? Infinity);
  return averages.length * (tune + controls * settle) + controls * sum([...averages]) * read;
}

export class SweepTime {
  /** The sweep time that a client has set, in seconds. 0 means as fast as the bench allows. */
  least = 0;
  /** With point averaging the sweep time covers the whole average, as on a PNA. */
  pointAveraging = false;
  /** From the last timed sweep: the ratio of its readings' time to the planned time, and its overhead in seconds. */
  private timed: { settings: Settings; ratio: number; overhead?: number } | undefined;

  /** `elapsed` is from the trigger until RF was off. */
  learn({ settings, seconds, sweeps = 1 }: TakenSweep, elapsed?: number): void {
    if (!seconds) return;
    const overhead = elapsed === undefined ? this.timedOn(settings)?.overhead : Math.max(0, elapsed - seconds);
    this.timed = { settings, ratio: seconds / sweeps / plannedSeconds(settings), overhead };
  }

  fastest(settings: Settings): number {
    const allowed = settings.bench.kind === "simulated" ? ALLOWED.estimating : ALLOWED.connecting;
    const { ratio = 1, overhead = allowed } = this.timedOn(settings) ?? {};
    return MARGIN * (ratio * this.sweepsCovered(settings) * plannedSeconds(settings) + overhead);
  }

  leastPerSweep(settings: Settings): number {
    return this.least / this.sweepsCovered(settings);
  }

  private sweepsCovered({ display }: Settings): number {
    return this.pointAveraging ? display.averagedSweeps : 1;
  }

  private timedOn(settings: Settings): SweepTime["timed"] {
    return this.timed && !changeBetween(this.timed.settings, settings, DEPENDS_ON.connection) ? this.timed : undefined;
  }
}
