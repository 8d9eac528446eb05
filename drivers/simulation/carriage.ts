// The mechanics that a simulated controller's motors move. The carriage holds the true position, in mm from the origin,
// while the firmware only counts steps.
import type { SimulatedHardware } from "./hardware.ts";

export const AXES = ["X", "Y", "Z"] as const;
export type MotorAxis = (typeof AXES)[number];
export type AxisPositions = Record<MotorAxis, number>;

export const eachAxis = (value: (axis: MotorAxis) => number): AxisPositions => ({
  X: value("X"),
  Y: value("Y"),
  Z: value("Z"),
});

/** Where the limit switch at each axis's low end closes. The other switch is `travel` further on. */
export const LOW_SWITCH = -1;

interface Drive {
  get(): number;
  set(mm: number): void;
}

export class Carriage {
  /** The lowest and the highest position that each axis has reached. */
  readonly reached = { X: [Infinity, -Infinity], Y: [Infinity, -Infinity], Z: [Infinity, -Infinity] };
  /** The total distance that Z has moved, up or down. On a scanning stage it must stay 0. */
  zMotion = 0;
  /** The positions of the axes that drive nothing. */
  private readonly idle: AxisPositions = { X: 0, Y: 0, Z: 10 };

  private constructor(
    readonly travel: number,
    private readonly drives: Partial<Record<MotorAxis, Drive>>,
  ) {}

  /** X moves the shifter: one millimetre is one unit of its control value. */
  static ofShifter(hardware: SimulatedHardware): Carriage {
    return new Carriage(20, { X: { get: () => hardware.controlSetting, set: (mm) => hardware.setControl(mm) } });
  }

  static ofProbe(hardware: SimulatedHardware): Carriage {
    const drive = (axis: "x" | "y"): Drive => ({
      get: () => 1e3 * hardware.probe[axis],
      set: (mm) => (hardware.probe = { ...hardware.probe, [axis]: mm / 1e3 }),
    });
    return new Carriage(202, { X: drive("x"), Y: drive("y") });
  }

  at(axis: MotorAxis): number {
    return this.drives[axis]?.get() ?? this.idle[axis];
  }

  put(axis: MotorAxis, position: number): void {
    const [exact, reached] = [Number(position.toFixed(9)) + 0, this.reached[axis]];
    if (axis === "Z") this.zMotion += Math.abs(exact - this.idle.Z);
    this.idle[axis] = exact;
    this.drives[axis]?.set(exact);
    reached.splice(0, 2, Math.min(reached[0], exact), Math.max(reached[1], exact));
  }
}

/** A straight move, in the firmware's coordinates. */
export interface Motion {
  from: AxisPositions;
  to: AxisPositions;
  start: number;
  seconds: number;
}

/** A move with a trapezoidal speed profile, or undefined if its length is zero. */
export function motionOf(
  from: AxisPositions,
  to: AxisPositions,
  start: number,
  topSpeed: number,
  acceleration: number,
) {
  const length = Math.hypot(...AXES.map((axis) => to[axis] - from[axis]));
  const speed = Math.min(topSpeed, Math.sqrt(length * acceleration));
  return length > 0 ? { from, to, start, seconds: length / speed + speed / acceleration } : undefined;
}

export const secondsLeft = ({ start, seconds }: Motion, now: number): number => Math.max(0, start + seconds - now);

export function countAt(motion: Motion, now: number): AxisPositions {
  const [{ from, to }, left] = [motion, secondsLeft(motion, now) / motion.seconds];
  return eachAxis((axis) => to[axis] + (from[axis] - to[axis]) * left);
}

/** How often a moving stage checks for a stop command, in seconds. */
export const STOP_POLL_SECONDS = 0.01;
