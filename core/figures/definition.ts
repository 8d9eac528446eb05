// A standard's definition against frequency, in which a slip of units shows.
import { arg, conj, mul } from "../math/complex.ts";
import { COVERAGE_FACTOR, statesUncertainty, toleranceAt } from "../model/tolerance.ts";
import { decibels, type Trace, valueAt } from "../network/trace.ts";
import { parasiticAt } from "../standards/coefficients.ts";
import { hasCoefficients, type Load } from "../standards/load.ts";
import { DEGREE } from "../units.ts";
import { againstFrequency, type Plot } from "./plot.ts";

/** In degrees, with no jump of a whole turn. */
function unwrappedPhase(gamma: Trace): Float64Array {
  let phase = arg(valueAt(gamma, 0));
  return gamma.re.map((_, point) => {
    if (point > 0) phase += arg(mul(valueAt(gamma, point), conj(valueAt(gamma, point - 1))));
    return phase / DEGREE;
  });
}

/** `gamma` is the load's own. */
export function definitionPlots(load: Load, gamma: Trace): Plot[] {
  const { frequencies } = gamma;
  // Rounding keeps an axis from spreading the last bits of a constant.
  const plot = (title: string, yTitle: string, y: Float64Array): Plot =>
    againstFrequency(title, yTitle, frequencies, [{ name: title, y: y.map((value) => Number(value.toFixed(9))) }]);
  const reflects = gamma.re.some(Boolean) || gamma.im.some(Boolean);
  const plots = !reflects
    ? []
    : [
        plot(
          "Magnitude",
          "|Γ| (dB)",
          gamma.re.map((_, point) => decibels(valueAt(gamma, point))),
        ),
        plot("Phase", "Phase (°)", unwrappedPhase(gamma)),
      ];
  if (hasCoefficients(load) && load.kind !== "match") {
    const { kind, coefficients } = load;
    const values = frequencies.map((hertz) => parasiticAt(kind, coefficients, hertz));
    plots.push(kind === "open" ? plot("Capacitance", "C (fF)", values) : plot("Inductance", "L (pH)", values));
  }
  if (statesUncertainty(load)) {
    const tolerance = toleranceAt({ load, tolerance: 0 });
    plots.push(
      plot(
        "Standard uncertainty",
        "u(Γ)",
        frequencies.map((hertz) => tolerance(hertz) / COVERAGE_FACTOR),
      ),
    );
  }
  return plots;
}
