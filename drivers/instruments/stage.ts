// A shifter on a stepper stage, which has no encoder and only counts steps. The count is trusted only on the connection
// where the origin was found, since most boards restart when their port is opened.
import type { ShifterControl } from "../roles.ts";
import type { MessageSession } from "./message-session.ts";
import type { MessageLink, RoleContext } from "./driver.ts";
import { NonRetryableFault } from "./link.ts";

interface StepperAxis {
  /** What the operator is asked to do if the stage cannot home. The origin is the control value 0. */
  instruction: string;
  /** An unattended run may assume that the stage starts at its origin. */
  assumable?: boolean;
  safe: number;
  settleSeconds: number;
  check(control: number): void;
  /** Homes the stage. False if the stage cannot home. */
  home?(io: MessageSession): Promise<boolean>;
  /** Makes the present position the origin. Without this method, the link reconnects to restart the count. */
  setOriginHere?(io: MessageSession): Promise<void>;
  /** Resolves once the stage has arrived. */
  move(io: MessageSession, control: number): Promise<void>;
}

export function stageOn(link: MessageLink, { askToPlace }: RoleContext, stage: StepperAxis): ShifterControl {
  /** The connection on which the origin is known. */
  let located: MessageSession | undefined;
  /** The operator has put the stage at its origin, and it has not moved since. */
  let placed = false;
  /** Readings are being taken at the value last selected. */
  let holding = false;

  // Fails if another role of the same board has reconnected while readings are being taken.
  link.onSetUp(async (io) => {
    if (holding && io !== located)
      throw new NonRetryableFault("the stage's position was lost with the connection", "Check its cable");
  }, "first");

  async function locate(io: MessageSession): Promise<boolean> {
    if (io === located) return true;
    if (placed) await stage.setOriginHere?.(io);
    else if (!(await stage.home?.(io))) return false;
    [located, placed] = [io, false];
    return true;
  }

  return {
    async select(control, seconds = stage.settleSeconds) {
      stage.check(control);
      holding = false;
      const { stop } = link;
      const go = async (io: MessageSession): Promise<boolean> => {
        if (stop?.aborted || !(await locate(io)) || stop?.aborted) return false;
        await stage.move(io, control);
        return true;
      };
      while (!(await link.uninterruptibleExchange(go))) {
        stop?.throwIfAborted();
        await askToPlace(
          located ? `The stage's position was lost. ${stage.instruction}` : stage.instruction,
          0,
          stage.assumable && !located,
        );
        placed = true;
        if (!stage.setOriginHere) await link.close();
      }
      holding = true;
      await link.clock.sleep(seconds);
    },

    // A stage whose position is lost is safest where it stands.
    async park() {
      holding = false;
      await link.idle();
      placed = false;
      if (link.ready)
        await link.safetyExchange(async (io) => void (io === located && (await stage.move(io, stage.safe))));
    },
  };
}
