// Damped Gauss-Newton (Levenberg-Marquardt) at one frequency. It minimises Σ [w·(P − C·|a + b·Γ|² / |1 − s·Γ|²)]²
// over Γ = x + jy and, unless it is held, the level C. Γ is never clipped to the unit circle.
import type { Powers } from "../detector/law.ts";
import type { Model } from "../model/model.ts";
import { LinearFit } from "./linear-fit.ts";

const MAX_ITERATIONS = 60;
/** A step is the last when it lowers the cost by less than this share: it is then under 3 % of Γ's uncertainty. */
const SETTLED_COST = 1e-4;
const SETTLED_STEP_SQUARED = 1e-20;

/** Reused from point to point, so that the hot loop allocates nothing. */
export class PointFit {
  readonly states: number;
  readonly coefficients: Float64Array;
  readonly power: Float64Array;
  readonly weight: Float64Array;
  /** The readings' derivatives, where they were last made linear. */
  readonly linear: LinearFit;

  /** Index of the selected point's first reading. */
  first = 0;
  /** The level that a standard gave, or NaN. */
  knownLevel = NaN;
  /** Turns a relative deviation from `knownLevel` into a residual: 0 leaves C free, Infinity holds it. */
  levelWeight = 0.5;

  x = NaN;
  y = NaN;
  level = NaN;
  /** The sum of squared residuals. */
  cost = NaN;
  converged = false;

  // The normal equations, JᵀJ and Jᵀr, in x, y and the relative change in C.
  private xx = NaN;
  private xy = NaN;
  private yy = NaN;
  private xc = NaN;
  private yc = NaN;
  private cc = NaN;
  private rx = NaN;
  private ry = NaN;
  private rc = NaN;

  /** Γ's covariance for unit noise. */
  varianceX = NaN;
  covarianceXY = NaN;
  varianceY = NaN;
  /** The variance of ln C for unit noise. */
  levelVariance = NaN;
  /** dΓ / d(ln C): how the best Γ moves with the level. */
  levelSensitivityX = NaN;
  levelSensitivityY = NaN;
  /** How much of the cost would go if a held level were freed. */
  levelMisfit = NaN;

  constructor({ states, coefficients }: Model, { power, weight }: Powers) {
    this.states = states;
    this.coefficients = coefficients;
    this.power = power;
    this.weight = weight;
    this.linear = new LinearFit(states);
  }

  select(point: number, knownLevel: number, levelWeight: number): void {
    this.first = point * this.states;
    this.knownLevel = knownLevel;
    this.levelWeight = knownLevel > 0 ? levelWeight : 0;
  }

  /** Descends from (x, y) to the nearest minimum. */
  descend(x: number, y: number): void {
    const held = this.levelWeight === Infinity;
    let level = this.levelWeight > 0 ? this.knownLevel : this.bestLevel(x, y);
    let cost = this.linearize(x, y, level);
    let damping = 0;
    this.converged = false;

    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      // C enters linearly, so it is eliminated exactly and only Γ's step is damped.
      const inverse = held ? 0 : 1 / this.cc;
      const ridge = damping * (this.xx + this.yy);
      const xx = this.xx - this.xc * this.xc * inverse + ridge;
      const xy = this.xy - this.xc * this.yc * inverse;
      const yy = this.yy - this.yc * this.yc * inverse + ridge;
      const rx = this.rx - this.xc * this.rc * inverse;
      const ry = this.ry - this.yc * this.rc * inverse;
      const determinant = xx * yy - xy * xy;
      const dx = (yy * rx - xy * ry) / determinant;
      const dy = (xx * ry - xy * rx) / determinant;
      const dc = (this.rc - this.xc * dx - this.yc * dy) * inverse;
      const gain = dx * this.rx + dy * this.ry + dc * this.rc;

      if (damping === 0 && determinant > 0 && gain <= SETTLED_COST * cost) {
        this.finish(x + dx, y + dy, level * (1 + dc), cost - gain, true);
        return;
      }
      if (dx * dx + dy * dy < SETTLED_STEP_SQUARED && dc * dc < SETTLED_STEP_SQUARED) {
        this.finish(x, y, level, cost, true);
        return;
      }

      // Along the curved valley of a free C, its best value for the new Γ is a better step than the linear one.
      const nextLevel = this.levelWeight === 0 ? this.bestLevel(x + dx, y + dy) : level * (1 + dc);
      const nextCost = this.linearize(x + dx, y + dy, nextLevel);
      if (nextCost < cost) {
        const stalled = cost - nextCost < 1e-7 * cost;
        x += dx;
        y += dy;
        level = nextLevel;
        cost = nextCost;
        damping = damping < 1e-9 ? 0 : damping / 5;
        if (stalled) {
          this.finish(x, y, level, cost, true);
          return;
        }
      } else {
        this.linearize(x, y, level);
        damping = damping === 0 ? 1e-5 : damping * 8;
      }
    }
    this.finish(x, y, level, cost, false);
  }

  /** The least-squares C for this Γ. */
  private bestLevel(x: number, y: number): number {
    const { coefficients: k, power, weight } = this;
    let cross = 0;
    let square = 0;
    for (let i = this.first, end = i + this.states, at = 6 * i; i < end; i++, at += 6) {
      const nr = k[at] + k[at + 2] * x - k[at + 3] * y;
      const ni = k[at + 1] + k[at + 2] * y + k[at + 3] * x;
      const dr = 1 - k[at + 4] * x + k[at + 5] * y;
      const di = k[at + 4] * y + k[at + 5] * x;
      const shape = (weight[i] * (nr * nr + ni * ni)) / (dr * dr + di * di);
      cross += shape * weight[i] * power[i];
      square += shape * shape;
    }
    return cross / square;
  }

  /** Builds the normal equations at (x, y, level), and returns the cost there. */
  linearize(x: number, y: number, level: number): number {
    const { coefficients: k, power, weight, first } = this;
    const { byLevel, byX, byY } = this.linear;
    // prettier-ignore
    let xx = 0, xy = 0, yy = 0, xc = 0, yc = 0, cc = 0, rx = 0, ry = 0, rc = 0, cost = 0;
    for (let i = this.first, end = i + this.states, at = 6 * i; i < end; i++, at += 6) {
      const br = k[at + 2];
      const bi = k[at + 3];
      const sr = k[at + 4];
      const si = k[at + 5];
      // n = a + b·Γ and d = 1 − s·Γ
      const nr = k[at] + br * x - bi * y;
      const ni = k[at + 1] + br * y + bi * x;
      const dr = 1 - sr * x + si * y;
      const di = -sr * y - si * x;
      const inverse = 1 / (dr * dr + di * di);
      const shape = (nr * nr + ni * ni) * inverse;
      const gain = weight[i] * level;
      const slope = 2 * gain * inverse;
      const jx = (byX[i - first] = slope * (nr * br + ni * bi + shape * (dr * sr + di * si)));
      const jy = (byY[i - first] = slope * (ni * br - nr * bi + shape * (di * sr - dr * si)));
      const jc = (byLevel[i - first] = gain * shape);
      const residual = weight[i] * power[i] - jc;
      xx += jx * jx;
      xy += jx * jy;
      yy += jy * jy;
      xc += jx * jc;
      yc += jy * jc;
      cc += jc * jc;
      rx += jx * residual;
      ry += jy * residual;
      rc += jc * residual;
      cost += residual * residual;
    }
    if (this.levelWeight > 0 && this.levelWeight < Infinity) {
      const jc = (this.levelWeight * level) / this.knownLevel;
      const residual = this.levelWeight - jc;
      cc += jc * jc;
      rc += jc * residual;
      cost += residual * residual;
    }
    this.xx = xx;
    this.xy = xy;
    this.yy = yy;
    this.xc = xc;
    this.yc = yc;
    this.cc = cc;
    this.rx = rx;
    this.ry = ry;
    this.rc = rc;
    return cost;
  }

  private finish(x: number, y: number, level: number, cost: number, converged: boolean): void {
    this.x = x;
    this.y = y;
    this.level = level;
    this.cost = Math.max(0, cost);
    this.converged = converged && level > 0 && cost < Infinity;

    const inverse = 1 / (this.xx * this.yy - this.xy * this.xy);
    const slopeX = (this.xy * this.yc - this.yy * this.xc) * inverse;
    const slopeY = (this.xy * this.xc - this.xx * this.yc) * inverse;
    // The information on ln C with Γ eliminated: the Schur complement.
    const levelInformation = Math.max(0, this.cc + this.xc * slopeX + this.yc * slopeY);
    const held = this.levelWeight === Infinity;
    const levelVariance = (this.levelVariance = held ? 0 : 1 / levelInformation);
    const pull = this.rc + this.rx * slopeX + this.ry * slopeY;
    this.levelSensitivityX = slopeX;
    this.levelSensitivityY = slopeY;
    this.levelMisfit = held && levelInformation > 0 ? Math.min(this.cost, (pull * pull) / levelInformation) : 0;
    this.varianceX = this.yy * inverse + slopeX * slopeX * levelVariance;
    this.covarianceXY = -this.xy * inverse + slopeX * slopeY * levelVariance;
    this.varianceY = this.xx * inverse + slopeY * slopeY * levelVariance;
  }
}
