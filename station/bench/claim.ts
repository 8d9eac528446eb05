// Who may interrupt whom on the bench. `BenchOwner` enforces this.
//
//   The bench is busy with                 It is ended by
//   Run, Single or bring-up                Whatever is asked for next, in the window or by a client
//   One of those, paused or prompting      Stop, or a client's ABORt
//   A unit, a wizard's step or a method    Stop
//
// Stop waits for nothing, and cancels every request that was made before it and has not yet begun.
import type { InstrumentError } from "../../drivers/roles.ts";

/** How a task holds the bench. By default only Stop ends it. */
export interface Claim {
  /** The task only displays what is on the port, so any new task may end it. */
  preemptible?: boolean;
  /** Nobody can press Resume, so an instrument's fault ends it. */
  unattended?: boolean;
  /** Called with an instrument's fault, before the task pauses or ends. */
  onFault?(fault: InstrumentError): void;
}
