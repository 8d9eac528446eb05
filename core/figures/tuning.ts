// The tuning view's Smith or polar chart, to be read from a distance: the target, a trail of the last few seconds, the
// best reading and the present one.
import { complex } from "../math/complex.ts";
import { covarianceAt } from "../math/covariance.ts";
import { valueAt } from "../network/trace.ts";
import type { Strip } from "../traces/history.ts";
import type { Scene } from "../traces/scene.ts";
import { boundsOf, type Target } from "../traces/tuning.ts";
import { type AnyTrace, ellipse, isFlagged } from "../traces/uncertainty.ts";
import { type Figure, LIVE, type PlotlyObject } from "./figure.ts";
import { flagMarker, traceColour, translucent } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { roundChartRadius } from "./round-chart.ts";
import { circle, smithFigure, smithTrace } from "./smith.ts";

/** The trail covers `seconds` or `readings`, whichever is longer, and fades in `shades` steps. */
const TRAIL = { seconds: 6, readings: 30, shades: 10 };

/** The |Γ| at the rim of each zoomed-in chart, and the largest fraction of that radius which the target may fill. */
const ZOOM = { rims: [0.03, 0.1, 0.3], share: 0.7 };

interface TuningState {
  strip: Strip;
  target?: Target;
  best?: AnyTrace;
  /** The reading is current. */
  live: boolean;
}

export function tuningFigure(palette: Palette, scene: Scene, { strip, target, best, live }: TuningState): Figure {
  const [{ trace }, { grid, uncertainty }] = [scene.traces[0], scene.display];
  const [gamma, colour] = [valueAt(trace, 0), live ? traceColour(palette, 0) : palette.muted];
  const flagged = isFlagged(trace, 0);
  const dot = flagged
    ? { ...flagMarker(palette), size: 24 }
    : { symbol: live ? "circle" : "circle-open", size: 22, color: colour };
  const moving = [
    ...trail(strip, colour),
    smithTrace(best ? [valueAt(best, 0)] : [], {
      name: "Best",
      mode: "markers",
      marker: { symbol: "diamond", size: 14, color: palette.marker },
    }),
    smithTrace(uncertainty && trace.covariance && !flagged ? ellipse(gamma, covarianceAt(trace.covariance, 0)) : [], {
      name: "95 % region",
      mode: "lines",
      fill: "toself",
      fillcolor: translucent(colour, 0.14),
      line: { color: translucent(colour, 0.55), width: 1 },
    }),
    smithTrace([gamma], { name: "Γ", mode: "markers", marker: dot }),
  ];
  const data = [...targetArea(palette, target), ...moving.map((each) => ({ ...each, meta: LIVE }))];
  return smithFigure(palette, data, {}, { grid, radius: tuningRadius(scene, strip, target) });
}

/**
 * The |Γ| at the rim. Unless the user has set it, the chart zooms in on a small target once the whole trail is near it.
 */
export function tuningRadius(scene: Scene, strip: Strip, target: Target | undefined): number {
  const { re, im, quality } = strip;
  if (scene.display.radius !== 1 || !target) return roundChartRadius(scene);
  // With no valid reading this stays NaN, so the chart does not zoom in.
  let furthest = NaN;
  for (let point = trailStart(strip); point < re.length; point++)
    if (!quality[point]) furthest = Math.max(furthest || 0, Math.hypot(re[point], im[point]));
  const needed = Math.max(furthest, 10 ** (target.maxDb / 20) / ZOOM.share);
  return ZOOM.rims.find((rim) => needed <= rim) ?? roundChartRadius(scene);
}

function trailStart({ seconds }: Strip): number {
  const last = seconds.length - 1;
  const recent = seconds.findIndex((time) => time >= seconds[last] - TRAIL.seconds);
  return Math.max(0, Math.min(recent, last - TRAIL.readings));
}

/** A disc, or with a lower limit a ring. */
function targetArea({ good }: Palette, target: Target | undefined): PlotlyObject[] {
  const bounds = boundsOf(target);
  if (!target || bounds.length === 0) return [];
  const [inner, outer] = [10 ** (target.minDb / 20), target.maxDb < Infinity ? 10 ** (target.maxDb / 20) : 1];
  return [
    smithTrace(inner < outer ? [...circle(outer), ...circle(inner).reverse()] : [], {
      name: "Target",
      mode: "none",
      fill: "toself",
      fillcolor: translucent(good, 0.16),
    }),
    ...bounds.map(({ name, magnitude }) =>
      smithTrace(circle(magnitude), { name, mode: "lines", line: { color: good, width: 3 } }),
    ),
  ];
}

/** The oldest part first. A flagged reading leaves a gap. */
function trail(strip: Strip, colour: string): PlotlyObject[] {
  const { re, im, quality } = strip;
  const [first, last] = [trailStart(strip), re.length - 1];
  if (last < 1) return [];
  const end = (shade: number): number => first + Math.round(((last - first) * shade) / TRAIL.shades);
  return Array.from({ length: TRAIL.shades }, (_, shade) => {
    const points = Array.from({ length: end(shade + 1) - end(shade) + 1 }, (_, i) => end(shade) + i);
    const share = (shade + 1) / TRAIL.shades;
    return smithTrace(
      points.map((point) => (quality[point] ? complex(NaN, NaN) : complex(re[point], im[point]))),
      {
        name: `Trail ${shade + 1}`,
        legendgroup: "Trail",
        mode: "lines",
        line: { color: translucent(colour, share), width: 2 + 3 * share },
      },
    );
  });
}
