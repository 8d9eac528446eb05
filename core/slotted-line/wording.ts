// A slotted line's result in words, for the command and the window alike.
import { abs, arg } from "../math/complex.ts";
import { vswr } from "../network/trace.ts";
import { DEGREE, formatFixed, rounded, withUncertainty } from "../units.ts";
import { polarOf, type SlottedLineResult } from "./slotted-line.ts";

export function describeSlottedLine(result: SlottedLineResult): { rows: string[][]; notes: string[] } {
  const { gamma, covariance, guideWavelength, wavelengthUncertainty, probeAdmittance: y, misfit, classical } = result;
  const { magnitude, phase, vswr: ratio } = polarOf(result);
  const row = (name: string, [value, uncertainty]: number[], plain: number, decimals: number): string[] => [
    name,
    Number.isFinite(value) ? withUncertainty(value, uncertainty) : "∞",
    formatFixed(plain, decimals),
  ];
  return {
    rows: [
      ["", "Fitted ± standard uncertainty", "Minimum and maximum"],
      row("|Γ|", magnitude, abs(classical), 3),
      row(
        "Phase (°)",
        phase.map((angle) => angle / DEGREE),
        arg(classical) / DEGREE,
        1,
      ),
      row("VSWR", ratio, vswr(classical), 2),
      row("Re Γ", [gamma.re, Math.sqrt(covariance.xx)], classical.re, 3),
      row("Im Γ", [gamma.im, Math.sqrt(covariance.yy)], classical.im, 3),
    ],
    notes: [
      `Γ is at the short's plane. The guide wavelength is ${withUncertainty(guideWavelength * 1e3, wavelengthUncertainty * 1e3)} mm.`,
      `The probe's admittance is ${formatFixed(y.re, 2)} ${y.im < 0 ? "−" : "+"} j${Math.abs(y.im).toFixed(2)}, and the source reflects ${abs(result.sourceReflection).toFixed(2)}.`,
      `The rms residual is ${rounded(100 * misfit.load, 2)} % of the load's readings, and ${rounded(100 * misfit.short, 2)} % of the short's.`,
    ],
  };
}
