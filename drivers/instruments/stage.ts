// A shifter on a stepper stage, which has no encoder and only counts steps. The count is trusted only on the connection
// where the origin was found, since most boards restart when their port is opened.
import type { ShifterControl } from "../roles.ts";
import type { Conversation } from "./conversation.ts";
import type { MessageLink, Surroundings } from "./driver.ts";
import { LastingFault } from "./link.ts";

interface Stage {
  /** What the operator is asked to do if the stage cannot home. The origin is the control value 0. */
  instruction: string;
  /** An unattended run may assume that the stage starts at its origin. */
  assumable?: boolean;
  safe: number;
  settleSeconds: number;
  check(control: number): void;
  /** Homes the stage. False if the stage cannot home. */
  home?(io: Conversation): Promise<boolean>;
  /** Makes the present position the origin. Without this method, the link reconnects to restart the count. */
  adopt?(io: Conversation): Promise<void>;
  /** Resolves once the stage has arrived. */
  move(io: Conversation, control: number): Promise<void>;
}

export function stageOn(link: MessageLink, { place }: Surroundings, stage: Stage): ShifterControl {
  /** The connection on which the origin is known. */
  let located: Conversation | undefined;
  /** The operator has put the stage at its origin, and it has not moved since. */
  let placed = false;
  /** Readings are being taken at the value last selected. */
  let holding = false;

  // Fails if another role of the same board has reconnected while readings are being taken.
  link.onSetUp(async (io) => {
    if (holding && io !== located)
      throw new LastingFault("the stage's position was lost with the connection", "Check its cable");
  }, "first");

  async function locate(io: Conversation): Promise<boolean> {
    if (io === located) return true;
    if (placed) await stage.adopt?.(io);
    else if (!(await stage.home?.(io))) return false;
    [located, placed] = [io, false];
    return true;
  }

  return {
    async select(control, seconds = stage.settleSeconds) {
      stage.check(control);
      holding = false;
      const { stop } = link;
      const go = async (io: Conversation): Promise<boolean> => {
        if (stop?.aborted || !(await locate(io)) || stop?.aborted) return false;
        await stage.move(io, control);
        return true;
      };
      while (!(await link.uninterrupted(go))) {
        stop?.throwIfAborted();
        await place(
          located ? `The stage's position was lost. ${stage.instruction}` : stage.instruction,
          0,
          stage.assumable && !located,
        );
        placed = true;
        if (!stage.adopt) await link.close();
      }
      holding = true;
      await link.clock.sleep(seconds);
    },

    // A stage whose position is lost is safest where it stands.
    async park() {
      holding = false;
      await link.idle();
      placed = false;
      if (link.ready) await link.secure(async (io) => void (io === located && (await stage.move(io, stage.safe))));
    },
  };
}
