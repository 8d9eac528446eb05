// Plots a standard's definition against frequency, so that a mistake in its units is easy to see.
import { COVERAGE_FACTOR, statesUncertainty, toleranceAt } from "../model/tolerance.ts";
import type { Trace } from "../network/trace.ts";
import { parasiticAt } from "../standards/coefficients.ts";
import { hasCoefficients, type Load } from "../standards/load.ts";
import { FORMATS } from "../traces/formats.ts";
import { againstFrequency, type Plot } from "./plot.ts";

/** `gamma` is the Γ that the load's definition gives. */
export function definitionPlots(load: Load, gamma: Trace): Plot[] {
  const { frequencies } = gamma;
  // Without rounding, the axis of a constant would zoom in on its floating-point noise.
  const plot = (title: string, yTitle: string, y: Float64Array): Plot =>
    againstFrequency(title, yTitle, frequencies, [{ name: title, y: y.map((value) => Number(value.toFixed(9))) }]);
  const reflects = gamma.re.some(Boolean) || gamma.im.some(Boolean);
  const inFormat = (format: "db" | "unwrapped"): Float64Array => {
    const [{ value }] = FORMATS[format].quantities(gamma, 1);
    return frequencies.map((_, point) => value(point));
  };
  const plots = reflects
    ? [plot("Magnitude", "|Γ| (dB)", inFormat("db")), plot("Phase", "Phase (°)", inFormat("unwrapped"))]
    : [];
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
