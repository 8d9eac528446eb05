// Each trace's values at each marker, as text. A value after ± is the half-width of its 95 % interval.
import { QUALITIES } from "../estimation/quality.ts";
import { formatFixed, formatFrequency, rounded } from "../units.ts";
import { FORMAT_NAMES, type FormatName } from "./display.ts";
import { formatHeading, FORMATS, type FormatQuantity } from "./formats.ts";
import type { PlacedMarker } from "./markers.ts";
import type { Scene } from "./scene.ts";
import { type AnyTrace, isFlagged, K_INTERVAL, propagatedVariance } from "./uncertainty.ts";

interface MarkerRow {
  /** Indices into the scene's markers and traces. */
  marker: number;
  trace: number;
  /** One per heading. The first names the marker, and the trace if it is not the measurement. */
  cells: string[];
  /** A flag, a bandwidth, or why a search found nothing. */
  remark?: string;
}

interface MarkerTable {
  headings: string[];
  rows: MarkerRow[];
}

const ALWAYS_READ: readonly FormatName[] = ["db", "phase", "vswr", "impedance"];

export function markerTable({ display, traces, markers, ohms }: Scene): MarkerTable {
  const names = FORMAT_NAMES.filter(
    (name) => ALWAYS_READ.includes(name) || display.plots.some((p) => p.format === name),
  );
  const columns = traces.map(({ marked }) => names.map((name) => FORMATS[name].quantities(marked, ohms)));
  const rows = markers.flatMap((placed, marker) =>
    traces.map(({ name, symbol, marked }, trace): MarkerRow => {
      const reference = placed.delta && marker > 0 ? markers[0] : undefined;
      const label = reference ? `Δ${marker + 1}` : `${marker + 1}`;
      const offset = placed.hertz - (reference?.hertz ?? 0);
      const graded = display.uncertainty && marked.covariance ? marked : undefined;
      const flagged = [placed, reference].find((each) => each && isFlagged(marked, each.at));
      const remarks = [
        flagged && `flagged ${QUALITIES[marked.quality![flagged.at]].name}`,
        trace === 0 && (placed.problem ?? describeBandwidth(placed)),
      ];
      return {
        marker,
        trace,
        cells: [
          trace === 0 ? label : `${label} ${symbol ?? name}`,
          `${offset < 0 ? "−" : reference ? "+" : ""}${formatFrequency(Math.abs(offset), 7)}`,
          ...names.map((format, i) => readOut(format, columns[trace][i], placed.at, reference?.at, graded)),
        ],
        remark: remarks.filter(Boolean).join("; ") || undefined,
      };
    }),
  );
  return { headings: ["Marker", "Frequency", ...names.map((name) => formatHeading(name, ohms))], rows };
}

function describeBandwidth({ bandwidth }: PlacedMarker): string | undefined {
  if (!bandwidth) return undefined;
  const { lowHz, highHz, levelDb } = bandwidth;
  const [width, centre] = [highHz - lowHz, (lowHz + highHz) / 2];
  return (
    `bandwidth ${formatFrequency(width, 4)} at ${formatFixed(levelDb, 1)} dB, ` +
    `${formatFrequency(lowHz, 5)} to ${formatFrequency(highHz, 5)}, centre/width ${rounded(centre / width, 3)}`
  );
}

/**
 * A value at `point` as text, or its difference from the point `reference`. With `graded`, the text includes the
 * uncertainty, in which errors common to the two points cancel.
 */
export function readOut(
  name: FormatName,
  parts: FormatQuantity[],
  point: number,
  reference?: number,
  graded?: AnyTrace,
) {
  const [value, imaginary] = parts.map(
    (part) => part.value(point) - (reference === undefined ? 0 : part.value(reference)),
  );
  if (Number.isNaN(value)) return "–";
  const decimals = name === "vswr" && Math.abs(value) >= 100 ? 0 : FORMATS[name].decimals;
  if (parts.length > 1) {
    return `${formatFixed(value, decimals)} ${imaginary < 0 ? "−" : "+"} j${formatFixed(Math.abs(imaginary), decimals)}`;
  }
  const text = formatFixed(name === "phase" ? value - 360 * Math.round(value / 360) : value, decimals);
  if (!graded || !Number.isFinite(value)) return text;
  // An uncertainty is rounded up, so that none reads as zero.
  const roundedUp = (halfWidth: number): string =>
    formatFixed(Math.ceil(halfWidth * 10 ** decimals) / 10 ** decimals, decimals);
  const [{ interval, sensitivities }] = parts;
  if (reference !== undefined) {
    const negated = sensitivities(reference).map(({ point, re, im }) => ({ point, re: -re, im: -im }));
    const halfWidth = K_INTERVAL * Math.sqrt(propagatedVariance(graded, [...sensitivities(point), ...negated]));
    return Number.isNaN(halfWidth)
      ? text
      : `${text} ±${roundedUp(name === "phase" ? Math.min(180, halfWidth) : halfWidth)}`;
  }
  const [low, high] = interval(point);
  const [below, above] = [value - low, high - value];
  const widest = Math.max(below, above);
  if (Number.isNaN(widest)) return text;
  return widest > 1.5 * Math.min(below, above)
    ? `${text} +${roundedUp(above)}/−${roundedUp(below)}`
    : `${text} ±${roundedUp(widest)}`;
}
