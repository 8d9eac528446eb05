// A trace that the user has stopped or recalled is still the active one after a restart.
import type { Kept } from "../../project/kept.ts";
import type { Project } from "../../project/project.ts";
import type { MeasureState } from "../../measuring/state.ts";

export class HeldTrace {
  private sweeping: MeasureState["sweeping"];

  constructor(
    private readonly project: Project,
    private readonly kept: Kept,
  ) {}

  /** Any new sweep replaces the held trace. */
  follow({ sweeping }: MeasureState): void {
    if (sweeping && !this.sweeping) void this.kept.clear("heldTrace");
    this.sweeping = sweeping;
  }

  /** Call this at Stop, so that Run does not start again at the next launch. Only the embedded simulator would. */
  hold(): void {
    if (this.sweeping === "run" && this.project.settings.bench.kind === "simulated")
      void this.kept.set("heldTrace", {});
  }
}
