// An XY stage on a stepper controller. As in stage.ts, the step count is trusted only on the connection where the
// origin was found.
import { InputError } from "../../core/errors.ts";
import { rounded } from "../../core/units.ts";
import type { StagePoint, StageStatus, XyStage } from "../roles.ts";
import { TransportError } from "../transports/transport.ts";
import type { MessageSession } from "./message-session.ts";
import type { MessageLink } from "./driver.ts";
import { quantity, settling, type FieldValues } from "./fields.ts";
import { START_FIELD } from "./rs232.ts";

const travel = (axis: string) =>
  quantity(`${axis} travel`, 200, [1, 10_000], "mm", {
    help: "The soft limit, measured from the origin. If the controller's limit is smaller, that applies",
  });

export const XY_FIELDS = {
  xTravel: travel("X"),
  yTravel: travel("Y"),
  feed: quantity("Feed", 3000, [1, 50_000], "mm/min"),
  settleSeconds: settling(0.05, "Waited after each move, for the probe to stop shaking"),
  startSeconds: START_FIELD,
};

/** In the controller's own frame, in mm. */
export interface XyPosition {
  X: number;
  Y: number;
}

export interface StageOrigin {
  /** The corner of the travel at which X and Y are least. */
  corner: XyPosition;
  /** How far the controller lets the stage move from that corner, if the controller reports it. */
  reach?: XyPosition;
  at: XyPosition;
}

/** A controller's firmware, for the life of one connection. An implementation must send nothing that moves Z. */
export interface XyController {
  /** In mm/s and mm/s². */
  speed: number;
  acceleration: number;
  /** Undefined if the controller cannot home X and Y without moving Z. */
  home(stop: AbortSignal): Promise<StageOrigin | undefined>;
  /** Switches the motors off. Needed only where they hold the stage while it is idle. */
  release?(): Promise<unknown>;
  /** Accepts the present position without homing, and resolves to it. */
  setOriginHere(): Promise<XyPosition>;
  /** Resolves to `target`, or to where `stop` halted the stage. Rejects if halting lost steps. */
  move(target: XyPosition, stop: AbortSignal): Promise<XyPosition>;
}

/** The tolerance on a position, in metres. */
const ROUNDING = 1e-9;

export function requireWithin(travel: StagePoint, target: StagePoint): void {
  for (const axis of ["x", "y"] as const) {
    if (target[axis] >= -ROUNDING && target[axis] <= travel[axis] + ROUNDING) continue;
    const [wanted, most] = [target[axis], travel[axis]].map((metres) => rounded(metres * 1e3, 6));
    throw new InputError(
      `${axis.toUpperCase()} = ${wanted} mm is outside the stage's travel, which is 0 to ${most} mm`,
    );
  }
}

export function xyStageOn(
  link: MessageLink,
  { xTravel, yTravel, settleSeconds }: FieldValues<typeof XY_FIELDS>,
  open: (io: MessageSession) => Promise<XyController>,
): XyStage {
  let controller: XyController;
  let origin: StageOrigin | undefined;
  link.onSetUp(async (io) => {
    origin = undefined;
    controller = await open(io);
  });

  function status(): StageStatus | undefined {
    if (!origin || !link.ready) return undefined;
    const { corner, at, reach = { X: xTravel, Y: yTravel } } = origin;
    const metres = (mm: number): number => Math.round(mm * 1e4) / 1e7;
    return {
      position: { x: metres(at.X - corner.X), y: metres(at.Y - corner.Y) },
      travel: { x: metres(Math.min(xTravel, reach.X)), y: metres(Math.min(yTravel, reach.Y)) },
      speed: controller.speed / 1e3,
      acceleration: controller.acceleration / 1e3,
      settleSeconds,
    };
  }

  /**
   * Runs a motion. Stop must not drop the link, which is needed to halt the stage. Resolves to whether the origin is
   * still known.
   */
  async function drive(stop: AbortSignal, work: () => Promise<StageOrigin | undefined>): Promise<boolean> {
    const failed = (error: unknown): never => {
      if (stop.aborted && error instanceof TransportError)
        link.warn("it did not confirm Stop; see that it stands still");
      throw error;
    };
    try {
      await link.uninterruptibleExchange(async () => stop.aborted || (origin = await work().catch(failed)));
    } finally {
      stop.throwIfAborted();
    }
    return origin !== undefined;
  }

  return {
    get status() {
      return status();
    },
    async home(stop) {
      let homed: StageOrigin | undefined;
      // A stage that cannot home keeps the origin that it was given.
      await drive(stop, async () => (homed = await controller.home(stop)) ?? origin);
      return homed !== undefined;
    },
    async release() {
      origin = undefined;
      await link.exchange(async () => controller.release?.());
    },
    async setOriginHere() {
      await link.exchange(async () => {
        const at = await controller.setOriginHere();
        origin = { corner: at, at };
      });
    },
    async moveTo(target, stop) {
      const known = status();
      if (!known) return false;
      requireWithin(known.travel, target);
      const arrived = await drive(stop, async () => {
        if (!origin) return undefined;
        const { corner } = origin;
        const at = await controller.move({ X: corner.X + 1e3 * target.x, Y: corner.Y + 1e3 * target.y }, stop);
        return { ...origin, at };
      });
      if (arrived) await link.clock.sleep(settleSeconds);
      return arrived;
    },
    idle: () => link.idle(),
  };
}
