// The check standard's drift against the time of day, with its limit.
import type { CheckDrift } from "../traces/drift.ts";
import { localTime } from "../units.ts";
import { axis, type Figure, type PlotlyObject, rectangularFigure } from "./figure.ts";
import type { Palette } from "./palette.ts";

interface ChartedCheck {
  takenAt: string;
  /** The time of the check that its drift is counted from. */
  reference: string;
  drift?: CheckDrift;
  failure?: string;
}

/**
 * `checks` run from oldest to newest. The line breaks at each new reference. A check whose drift is unknown is drawn at
 * zero.
 */
export function controlChart(palette: Palette, checks: readonly ChartedCheck[]): Figure {
  const points = (some: readonly (ChartedCheck | undefined)[], y = (drift?: CheckDrift) => drift?.size ?? 0) => ({
    type: "scatter",
    x: some.map((check) => (check ? localTime(check.takenAt) : null)),
    y: some.map((check) => (check ? y(check.drift) : null)),
    cliponaxis: false,
  });
  const marks = (name: string, marker: PlotlyObject, wanted: (check: ChartedCheck) => boolean) => ({
    ...points(checks.filter(wanted)),
    name,
    mode: "markers",
    marker: { size: 9, ...marker },
  });
  const measured = checks.filter(({ drift }) => drift);
  const runs = measured.flatMap((check, i) =>
    i > 0 && check.reference !== measured[i - 1].reference ? [undefined, check] : [check],
  );
  const isReference = ({ takenAt, reference }: ChartedCheck): boolean => takenAt === reference;
  const data = [
    { ...points(runs), name: "Drift", mode: "lines", line: { color: palette.axis, width: 1.5 }, showlegend: false },
    marks("Reference", { color: palette.text, symbol: "diamond" }, (check) => !check.failure && isReference(check)),
    marks("Passed", { color: palette.good }, (check) => !check.failure && !isReference(check)),
    marks("Failed", { color: palette.bad, symbol: "x", size: 11 }, (check) => Boolean(check.failure)),
    {
      ...points(measured, (drift) => drift!.limit),
      name: "Limit",
      mode: measured.length > 1 ? "lines" : "markers",
      line: { color: palette.bad, width: 1.5, dash: "dot", shape: "hv" },
      marker: { symbol: "line-ew", size: 24, line: { color: palette.bad, width: 1.5 } },
    },
  ];
  const top = Math.max(1e-3, ...measured.flatMap(({ drift }) => [drift!.size, drift!.limit]));
  const [first, last] = [checks[0], checks.at(-1)!].map(({ takenAt }) => Date.parse(takenAt));
  const margin = Math.max(0.04 * (last - first), last > first ? 1000 : 600_000);
  const range = [first - margin, last + margin].map((time) => localTime(new Date(time).toISOString()));
  return rectangularFigure(
    palette,
    data,
    axis(palette, "", { type: "date", range }),
    axis(palette, "Drift (rms change in Γ)", { range: [0, 1.15 * top], exponentformat: "none" }),
    { showlegend: true },
  );
}
