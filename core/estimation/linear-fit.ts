// The least-squares fit of ln C and Γ at one point, made linear. It is reused from point to point.

export class LinearFit {
  /** By reading, and filled in by the caller: its derivatives by ln C and by Γ's two parts. */
  readonly byLevel: Float64Array;
  readonly byX: Float64Array;
  readonly byY: Float64Array;
  /** The rows of (JᵀJ)⁻¹·Jᵀ: how far a unit change in each reading moves ln C, and Γ's two parts with C held. */
  readonly level: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** dΓ / d(ln C). */
  slopeX = NaN;
  slopeY = NaN;
  /** One over the variance of ln C, for unit noise. 0 where the readings cannot separate C from Γ. */
  information = NaN;

  constructor(readonly readings: number) {
    const all = new Float64Array(6 * readings);
    const part = (k: number): Float64Array => all.subarray(k * readings, (k + 1) * readings);
    [this.byLevel, this.byX, this.byY, this.level, this.x, this.y] = [0, 1, 2, 3, 4, 5].map(part);
  }

  /** Returns whether the readings fix Γ. */
  // prettier-ignore
  solve(): boolean {
    const { byLevel: c, byX: u, byY: v, level, x, y, readings } = this;
    let cc = 0, cx = 0, cy = 0, xx = 0, xy = 0, yy = 0;
    for (let i = 0; i < readings; i++) {
      cc += c[i] * c[i]; cx += c[i] * u[i]; cy += c[i] * v[i];
      xx += u[i] * u[i]; xy += u[i] * v[i]; yy += v[i] * v[i];
    }
    const inverse = 1 / (xx * yy - xy * xy);
    const slopeX = (this.slopeX = (xy * cy - yy * cx) * inverse), slopeY = (this.slopeY = (xy * cx - xx * cy) * inverse);
    const left = cc + slopeX * cx + slopeY * cy;
    const variance = (this.information = left > 1e-14 * cc ? left : 0) && 1 / left;
    for (let i = 0; i < readings; i++) {
      level[i] = (c[i] + slopeX * u[i] + slopeY * v[i]) * variance;
      x[i] = (yy * u[i] - xy * v[i]) * inverse;
      y[i] = (xx * v[i] - xy * u[i]) * inverse;
    }
    return inverse > 0 && inverse < Infinity;
  }

  /** From `first` on, `values` holds a change in each reading, `step` apart. Leaves its residuals there, and returns the change in ln C. */
  // prettier-ignore
  residualize(values: Float64Array, first = 0, step = 1): number {
    const { byX, byY, level, x, y, readings } = this;
    let dc = 0, dx = 0, dy = 0;
    for (let i = 0, at = first; i < readings; i++, at += step) {
      dc += level[i] * values[at]; dx += x[i] * values[at]; dy += y[i] * values[at];
    }
    const pull = dc * this.information;
    for (let i = 0, at = first; i < readings; i++, at += step) values[at] -= byX[i] * dx + byY[i] * dy + level[i] * pull;
    return dc;
  }

  /** The share of reading j that the fit puts into reading i: an entry of the hat matrix. */
  hat(i: number, j: number): number {
    return this.byX[i] * this.x[j] + this.byY[i] * this.y[j] + this.information * this.level[i] * this.level[j];
  }
}
