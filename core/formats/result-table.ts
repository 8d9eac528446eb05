// Γ and what is derived from it, as CSV for a spreadsheet.
import { QUALITIES } from "../estimation/quality.ts";
import { abs, arg } from "../math/complex.ts";
import { normalizedImpedance } from "../network/network.ts";
import { decibels, valueAt, vswr } from "../network/trace.ts";
import { DEGREE, rounded } from "../units.ts";
import { writeSheetWithOrigin } from "./csv/write.ts";
import type { TraceResult } from "./result.ts";

/** A value that is not finite, such as the VSWR from |Γ| = 1 up, is an empty cell. */
export function writeResultTable(gamma: TraceResult["gamma"], header: readonly string[]): string {
  return writeSheetWithOrigin(
    [
      ["Frequency (Hz)", "Re", "Im", "Magnitude", "Magnitude (dB)", "Phase (deg)", "VSWR", "R/Z0", "X/Z0", "Quality"],
      ...Array.from(gamma.frequencies, (hertz, point) => {
        const value = valueAt(gamma, point);
        const z = normalizedImpedance(value);
        const numbers = [value.re, value.im, abs(value), decibels(value), arg(value) / DEGREE, vswr(value), z.re, z.im];
        const cells = numbers.map((number) => (Number.isFinite(number) ? rounded(number, 12) : NaN));
        return [hertz, ...cells, QUALITIES[gamma.quality[point]].name];
      }),
    ],
    header,
  );
}
