// What a simulated controller's motors move. It knows where the stage really is, in mm from its origin; the firmware only counts.
import type { SimulatedHardware } from "./hardware.ts";

export const AXES = ["X", "Y", "Z"] as const;
export type Axis = (typeof AXES)[number];
export type Place = Record<Axis, number>;

export const eachAxis = (value: (axis: Axis) => number): Place => ({ X: value("X"), Y: value("Y"), Z: value("Z") });

/** Where the switch at each axis's low end closes. The other is a travel further on. */
export const LOW_SWITCH = -1;

interface Drive {
  get(): number;
  set(mm: number): void;
}

export class Carriage {
  /** The least and the most that each axis has been moved to. */
  readonly reached = { X: [Infinity, -Infinity], Y: [Infinity, -Infinity], Z: [Infinity, -Infinity] };
  /** All that Z has moved, up or down. On a scanning stage it must stay 0. */
  zMotion = 0;
  /** The axes that drive nothing. */
  private readonly idle: Place = { X: 0, Y: 0, Z: 10 };

  private constructor(
    readonly travel: number,
    private readonly drives: Partial<Record<Axis, Drive>>,
  ) {}

  /** X moves the shifter, a millimetre to a unit of control. */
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

  at(axis: Axis): number {
    return this.drives[axis]?.get() ?? this.idle[axis];
  }

  put(axis: Axis, position: number): void {
    const [exact, reached] = [Number(position.toFixed(9)) + 0, this.reached[axis]];
    if (axis === "Z") this.zMotion += Math.abs(exact - this.idle.Z);
    this.idle[axis] = exact;
    this.drives[axis]?.set(exact);
    reached.splice(0, 2, Math.min(reached[0], exact), Math.max(reached[1], exact));
  }
}

/** A straight move, by the count of steps. */
export interface Motion {
  from: Place;
  to: Place;
  start: number;
  seconds: number;
}

/** Undefined where it goes nowhere. The speed rises to `topSpeed` at most, and falls again. */
export function motionOf(from: Place, to: Place, start: number, topSpeed: number, acceleration: number) {
  const length = Math.hypot(...AXES.map((axis) => to[axis] - from[axis]));
  const speed = Math.min(topSpeed, Math.sqrt(length * acceleration));
  return length > 0 ? { from, to, start, seconds: length / speed + speed / acceleration } : undefined;
}

export const secondsLeft = ({ start, seconds }: Motion, now: number): number => Math.max(0, start + seconds - now);

export function countAt(motion: Motion, now: number): Place {
  const [{ from, to }, left] = [motion, secondsLeft(motion, now) / motion.seconds];
  return eachAxis((axis) => to[axis] + (from[axis] - to[axis]) * left);
}

/** A waiting controller looks this often, in seconds, for an order to stop. */
export const ATTENTION = 0.01;
