// What earlier sweeps showed of the bench's condition. It is an input to the next sweep's estimate, and is stored with
// that sweep.
import type { PreviousSweep } from "../../core/calibration/index.ts";
import type { Project } from "../project/project.ts";
import { DEPENDS_ON } from "../project/dependencies.ts";
import type { Carried } from "../project/sweeps.ts";

/** After a sweep whose readings changed with the state, the bench is assumed to respond for this long. */
const RESPONSE_VALID_MS = 15 * 60e3;

export class CarryOver {
  private carried: Carried | undefined;
  private seenAt = 0;

  constructor(project: Project) {
    // A fault persists through a change of span or correction. The noise is valid for one power, band and averaging
    // only.
    project.watch([...DEPENDS_ON.readings, "pace"], () => this.amend({ shownNoise: undefined, usualNoise: undefined }));
    project.watch(DEPENDS_ON.instruments, () => (this.carried = undefined));
  }

  /** For a sweep that begins now. Undefined for the bench's first. */
  get next(): Carried | undefined {
    if (Date.now() - this.seenAt > RESPONSE_VALID_MS) this.forgetResponse();
    return this.carried;
  }

  /** `healthyNoise` is the relative noise of the sweep, if it was healthy. The first such sets the usual noise. */
  learn(condition: PreviousSweep, healthyNoise: number | undefined): void {
    this.carried = { ...condition, usualNoise: this.carried?.usualNoise ?? healthyNoise };
    this.seenAt = Date.now();
  }

  /** The next sweep must show for itself that the bench works. */
  forgetResponse(): void {
    this.amend({ responded: false });
  }

  private amend(change: Partial<Carried>): void {
    this.carried &&= { ...this.carried, ...change };
  }
}
