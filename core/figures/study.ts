import { MEASURE_HEADINGS, type Measures, type StudyOutcome } from "../studies/monte-carlo.ts";
import type { Prediction } from "../studies/prediction.ts";
import { headingOf, MAGNITUDES_DB } from "../studies/settings.ts";
import { type Study, type VnaErrors, vnaMeasures } from "../studies/study.ts";
import { axis, type Figure, rectangularFigure } from "./figure.ts";
import type { Palette } from "./palette.ts";
import type { PlotCurve, Plot } from "./plot.ts";

const PHASE_LEVELS = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100];

/**
 * The Monte Carlo result in colour, with dashed contours of the Cramér–Rao bound. The phase error spans decades, so its
 * colours are logarithmic.
 */
export function studyMap(palette: Palette, study: Study, measure: keyof Measures): Figure {
  const isPhase = measure === "phaseSdDeg";
  const levels = isPhase ? { start: -2, end: 2, size: 0.5 } : { start: -60, end: 20, size: 10 };
  const layer = (name: string, pick: (outcome: StudyOutcome) => Measures) => ({
    type: "contour",
    name,
    x: study.values,
    y: MAGNITUDES_DB,
    z: MAGNITUDES_DB.map((_, j) => study.grid.map((row) => (isPhase ? Math.log10 : Number)(pick(row[j])[measure]))),
    autocontour: false,
    hoverinfo: "skip",
  });
  const ticks = isPhase ? { tickvals: PHASE_LEVELS.map((_, i) => i / 2 - 2), ticktext: PHASE_LEVELS } : {};
  const data = [
    {
      ...layer("Monte Carlo", (outcome) => outcome),
      contours: levels,
      colorscale: "Viridis",
      line: { width: 0 },
      colorbar: {
        title: { text: MEASURE_HEADINGS[measure], side: "right" },
        thickness: 12,
        outlinewidth: 0,
        ypad: 0,
        ...ticks,
      },
    },
    {
      ...layer("Cramér–Rao bound", ({ bound }) => bound),
      contours: { ...levels, coloring: "none" },
      line: { color: "#ffffff", dash: "dash", width: 1 },
    },
  ];
  return rectangularFigure(palette, data, axis(palette, headingOf(study.axis)), axis(palette, headingOf("gamma")));
}

function curves(x: number[], outcomes: StudyOutcome[], measure: keyof Measures): PlotCurve[] {
  return [
    { name: "Monte Carlo", x, y: outcomes.map((outcome) => outcome[measure]), role: "points" },
    { name: "Cramér–Rao bound", x, y: outcomes.map(({ bound }) => bound[measure]) },
  ];
}

/**
 * `alongAxis` varies the study's parameter at the chosen |Γ|; `alongMagnitude` varies |Γ| at the parameter's chosen
 * value.
 */
export function studyCurves(
  study: Study,
  alongAxis: StudyOutcome[],
  alongMagnitude: StudyOutcome[],
  measure: keyof Measures,
  vna?: VnaErrors,
): Plot[] {
  const shared = { yTitle: MEASURE_HEADINGS[measure], logarithmic: measure === "phaseSdDeg" };
  const commercial = vna
    ? [{ name: "VNA", x: MAGNITUDES_DB, y: MAGNITUDES_DB.map((db) => vnaMeasures(vna, db)[measure]) }]
    : [];
  return [
    {
      ...shared,
      title: "At the chosen |Γ|",
      xTitle: headingOf(study.axis),
      curves: curves(study.values, alongAxis, measure),
    },
    {
      ...shared,
      title: "Against |Γ|",
      xTitle: headingOf("gamma"),
      curves: [...curves(MAGNITUDES_DB, alongMagnitude, measure), ...commercial],
    },
  ];
}

/** The axis starts at zero, so that a small ripple looks small. */
export function predictionFigure(palette: Palette, { band }: Prediction): Figure {
  const curve = {
    type: "scatter",
    mode: band.length === 1 ? "markers" : "lines",
    name: "Predicted",
    x: band.map(({ hertz }) => hertz / 1e9),
    y: band.map(({ uncertainty }) => uncertainty),
    line: { color: palette.traces[0], width: 2 },
  };
  const top = 1.15 * Math.max(...curve.y.filter(Number.isFinite));
  const y = axis(palette, "Uncertainty of Γ", { exponentformat: "none", range: [0, top] });
  return rectangularFigure(palette, [curve], axis(palette, "Frequency (GHz)"), y, { showlegend: false });
}
