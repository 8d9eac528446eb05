// METAS's .sdatcv, laid out as scikit-rf's `ns_2_sdatcv` writes it: each point's Γ and its whole covariance.
// It has no comments, no flags, and no place for correlation between frequencies.
import { counted, InputError, type Warn } from "../errors.ts";
import { covarianceAt } from "../math/covariance.ts";
import type { AnyTrace } from "../traces/uncertainty.ts";

/** Added to each part's variance at a flagged point. That covers every passive Γ, so the point has no weight and passes no limit. */
const FLAGGED_VARIANCE = 1;

/** As C's `%.18e`. */
const cell = (value: number): string =>
  value.toExponential(18).replace(/e([-+])(\d)$/, (_, sign: string, digit: string) => `e${sign}0${digit}`);

export function writeSdatcv(trace: AnyTrace, referenceOhms: number, warn: Warn): string {
  const { frequencies, re, im, covariance, quality } = trace;
  if (!covariance)
    throw new InputError("this result has no uncertainty, which an .sdatcv file must hold; save it as .s1p");
  let flagged = 0;
  const rows = Array.from(frequencies, (hertz, point) => {
    const { xx, xy, yy } = covarianceAt(covariance, point);
    const values = [re[point], im[point], xx, xy, xy, yy];
    const isGood = !quality?.[point] && values.every(Number.isFinite);
    if (isGood) return [hertz, ...values];
    flagged++;
    const [x, y, a, b, , c] = values.map((value) => (Number.isFinite(value) ? value : 0));
    const between = Number.isFinite(xx + yy) ? b : 0;
    return [hertz, x, y, a + FLAGGED_VARIANCE, between, between, c + FLAGGED_VARIANCE];
  });
  if (flagged > 0)
    warn(
      `an .sdatcv file holds no flags, so ${counted(flagged, "flagged point")} got a standard uncertainty of 1 or more`,
    );
  const lines = [
    ["SDATCV"],
    ["Ports"],
    ["1", ""],
    ["Zr[1]re", "Zr[1]im"],
    [Number.isInteger(referenceOhms) ? referenceOhms.toFixed(1) : String(referenceOhms), "0.0"],
    ["Freq", "S[1,1]re", "S[1,1]im", "CV[1,1]", "CV[2,1]", "CV[1,2]", "CV[2,2]"],
    ...rows.map((row) => row.map(cell)),
  ];
  return lines.map((cells) => `${cells.join("\t")}\n`).join("");
}
