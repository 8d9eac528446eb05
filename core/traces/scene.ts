// A scene is all that the charts show: the processed measurement, memory traces, formulas, markers and limit results.
// The screen and the reports both draw from it.
import { ignoreWarnings, InputError } from "../errors.ts";
import { Quality, type QualityName } from "../estimation/quality.ts";
import { covers, nearestPoint, nearestPoints, sameFrequency, sameGrid } from "../network/grid.ts";
import { NOMINAL_OHMS } from "../network/network.ts";
import { resampler } from "../network/resample.ts";
import { gapAround } from "../network/spacing.ts";
import { emptyTrace } from "../network/trace.ts";
import { type Guide, parseGuide } from "../network/waveguide.ts";
import { formatMillimetres } from "../units.ts";
import { withFrequencies } from "./between.ts";
import { deEmbed, describeFixture, type FixtureNetwork } from "./de-embed.ts";
import type { Display } from "./display.ts";
import { extendPort } from "./extension.ts";
import { gateTrace } from "./gate.ts";
import { judgeLimits, type LimitResult } from "./limit-check.ts";
import { type PlacedMarker, placeMarker } from "./markers.ts";
import { type ResonanceResult, tryResonance } from "./resonance-limits.ts";
import { domainOf, FEWEST_POINTS, unsuitedSpacing } from "./time-domain.ts";
import type { AnyTrace } from "./uncertainty.ts";

export interface Overlay {
  name: string;
  trace: AnyTrace;
  /** What formulas call it, such as `M1`. */
  symbol?: string;
  /** The fixture, the port extension and the gate apply to it too. */
  processed?: boolean;
  /** Not drawn, but available to formulas. */
  hidden?: boolean;
}

export interface Formula {
  name: string;
  /** `overlays` are keyed by symbol, and lie on the grid of `measured`. Never throws. */
  evaluate(measured: AnyTrace, overlays: ReadonlyMap<string, AnyTrace>, guide: Guide): AnyTrace;
}

interface SceneInput {
  /** As measured: before the fixture, the port extension and the gate. */
  trace: AnyTrace;
  name?: string;
  overlays?: readonly Overlay[];
  formulas?: readonly Formula[];
  display: Display;
  /** The default is a TEM line. */
  guide?: Guide;
  referenceOhms?: number;
  /** The data of the fixture that `display.fixture` names. */
  fixture?: FixtureNetwork;
}

/** Where a trace was measured, and the fixture that lay between there and the device. */
export interface Mounting {
  guide: Guide;
  referenceOhms: number;
  fixture: FixtureNetwork | undefined;
}

interface ShownTrace {
  name: string;
  symbol?: string;
  trace: AnyTrace;
  /** Changes with every sweep. */
  live?: boolean;
  /** The trace on the measurement's grid, with a point added at each marker. NaN outside the trace's own span. */
  marked: AnyTrace;
}

export interface Scene {
  display: Display;
  guide: Guide;
  /** The unit of impedance. A waveguide has no impedance in ohms, so there it is 1. */
  ohms: number;
  /** The measurement comes first, and markers and limits belong to it. */
  traces: ShownTrace[];
  /** `at` is the marker's index in each `marked` trace. */
  markers: (PlacedMarker & { at: number })[];
  /** Absent with no limits. */
  limits?: LimitResult;
  /** Absent unless the resonance fit is on. */
  resonance?: ResonanceResult;
  /** The processing that was applied to the measurement, and any that could not be. */
  notes: string[];
}

/** Limits the computation: a gate's width in resolution cells, times the sweep's points. */
const MOST_GATE_WORK = 8e6;

type Displayed = { trace: AnyTrace; notes: string[] };

/** Whether one of a scene's notes says that the fixture or the gate could not be applied. */
export const isFailureNote = (note: string): boolean => note.startsWith("Not ");

function allFlagged(trace: AnyTrace, name: QualityName): AnyTrace {
  return {
    ...trace,
    quality: Uint8Array.from(trace.re, (_, point) => Math.max(trace.quality?.[point] ?? 0, Quality[name])),
  };
}

function withoutFixture(trace: AnyTrace, { fixture, ...port }: Mounting): Displayed {
  if (!fixture) return { trace, notes: [] };
  try {
    return { trace: deEmbed(trace, fixture, port), notes: [describeFixture(fixture)] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { trace: allFlagged(trace, "not-de-embedded"), notes: [`Not de-embedded: ${error.message}`] };
  }
}

/** Γ behind the fixture, and then `extension` metres further along the guide. */
export function atReferencePlane(measured: AnyTrace, extension: number, mounting: Mounting): Displayed {
  const [{ trace, notes }, { guide }] = [withoutFixture(measured, mounting), mounting];
  if (extension === 0) return { trace, notes };
  return {
    trace: extendPort(trace, guide, extension),
    notes: [...notes, `Port extension: ${formatMillimetres(extension)} of ${guide.name}`],
  };
}

/**
 * Γ as it is shown: at the reference plane, then gated. Each note is a line for a file's header. Where the fixture or the
 * gate does not fit the sweep, Γ is not what was asked for, and every point is flagged.
 */
export function displayedTrace(
  measured: AnyTrace,
  { extension, gate }: Pick<Display, "extension" | "gate">,
  mounting: Mounting,
): Displayed {
  const [{ trace, notes }, { guide }] = [atReferencePlane(measured, extension, mounting), mounting];
  if (!gate.on) return { trace, notes };

  const ungated = (why: string) => ({ trace: allFlagged(trace, "not-gated"), notes: [...notes, `Not gated: ${why}`] });
  const unsuited = unsuitedSpacing(trace.frequencies);
  if (unsuited) return ungated(`a gate needs even steps, and ${unsuited}; use a linear sweep`);
  const domain = domainOf(trace.frequencies, guide);
  if (!domain) return ungated(`a gate needs a sweep of at least ${FEWEST_POINTS} points above the guide's cutoff`);
  // Aliases depend on the distance from the port, which an extension does not change.
  const [nearest, furthest] = [-domain.period / 2 - extension, domain.period - domain.cell - extension];
  if (gate.start < nearest || gate.stop > furthest) {
    const [from, to] = [nearest, furthest].map((metres) => formatMillimetres(metres, 3));
    return ungated(`this sweep is free of aliases only from ${from} to ${to}; use more points`);
  }
  const widest = Math.min(domain.period, (domain.cell * MOST_GATE_WORK) / trace.re.length) - 2 * domain.cell;
  if (gate.stop - gate.start > widest)
    return ungated(`this sweep allows a gate of at most ${formatMillimetres(widest, 3)}`);
  // One unmeasured point makes every gated point NaN, as it should.
  return {
    trace: gateTrace(trace, domain, gate.start, gate.stop),
    notes: [...notes, `Gate: ${formatMillimetres(gate.start)} to ${formatMillimetres(gate.stop)}`],
  };
}

export function composeScene(input: SceneInput): Scene {
  const { display, guide = parseGuide("tem"), name = "Γ", overlays = [], formulas = [] } = input;
  const mounting = { guide, referenceOhms: input.referenceOhms ?? NOMINAL_OHMS, fixture: input.fixture };
  const { trace, notes } = displayedTrace(input.trace, display, mounting);
  const others = overlays.map((overlay) => showOverlay(overlay, trace.frequencies, display, mounting));
  const symbols = new Map(others.flatMap(({ symbol, aligned }) => (symbol ? [[symbol, aligned] as const] : [])));
  const computed = formulas.map((formula) => {
    const result = formula.evaluate(trace, symbols, guide);
    return { name: formula.name, symbol: formula.name.split(" ")[0], trace: result, aligned: result, live: true };
  });
  const placed = display.markers.map((marker) => placeMarker(trace, marker));
  const wanted = placed.map(({ hertz }) => hertz);
  const traces = [
    { name, trace, aligned: trace, live: true },
    ...others.filter((_, i) => !overlays[i].hidden),
    ...computed,
  ].map(({ aligned, ...shown }) => ({ ...shown, marked: withFrequencies(aligned, wanted) }));
  const [{ marked }] = traces;
  // If the grid repeats a frequency, this keeps the repeat that the search found.
  const pointOf = ({ hertz, point }: PlacedMarker): number =>
    sameFrequency(hertz, trace.frequencies[point])
      ? marked.frequencies.indexOf(trace.frequencies[point]) +
        point -
        trace.frequencies.indexOf(trace.frequencies[point])
      : nearestPoint(marked.frequencies, hertz);
  return {
    display,
    guide,
    ohms: guide.kind === "tem" ? mounting.referenceOhms : 1,
    traces,
    markers: placed.map((marker) => ({ ...marker, at: pointOf(marker) })),
    limits: display.limits.length > 0 ? judgeLimits(trace, display.limits) : undefined,
    resonance: display.resonance.on ? tryResonance(trace, display.resonance) : undefined,
    notes,
  };
}

type Aligned = Omit<ShownTrace, "marked"> & { aligned: AnyTrace };

/** Cached, because a memory trace does not change from sweep to sweep. */
const shownOverlays = new WeakMap<Overlay, { key: string; grid: Float64Array; shown: Aligned }>();

function showOverlay(overlay: Overlay, grid: Float64Array, display: Display, mounting: Mounting): Aligned {
  const key = JSON.stringify([
    display.extension,
    display.gate,
    mounting.guide.name,
    mounting.referenceOhms,
    display.fixture,
    !mounting.fixture || "problem" in mounting.fixture,
  ]);
  const kept = shownOverlays.get(overlay);
  if (kept?.key === key && sameGrid(kept.grid, grid)) return kept.shown;
  const trace = overlay.processed ? displayedTrace(overlay.trace, display, mounting).trace : overlay.trace;
  const shown = { name: overlay.name, symbol: overlay.symbol, trace, aligned: align(trace, grid) };
  shownOverlays.set(overlay, { key, grid, shown });
  return shown;
}

/**
 * A trace interpolated onto `grid`, with each nearest point's flag and covariance. NaN outside its span and in its
 * gaps.
 */
function align(trace: AnyTrace, grid: Float64Array): AnyTrace {
  if (sameGrid(trace.frequencies, grid)) return trace;
  const aligned = emptyTrace(grid);
  aligned.re.fill(NaN);
  aligned.im.fill(NaN);
  const first = grid.findIndex((hertz) => covers(trace.frequencies, hertz));
  if (first < 0) return aligned;
  const end = grid.findLastIndex((hertz) => covers(trace.frequencies, hertz)) + 1;
  const { re, im } = resampler("an overlay", trace.frequencies, grid.subarray(first, end), ignoreWarnings).trace(trace);
  aligned.re.set(re, first);
  aligned.im.set(im, first);
  grid.forEach((hertz, point) => {
    if (gapAround(trace.frequencies, hertz)) aligned.re[point] = aligned.im[point] = NaN;
  });
  const [nearest, { quality, covariance }] = [nearestPoints(trace.frequencies, grid), trace];
  return {
    ...aligned,
    quality: quality && Uint8Array.from(nearest, (at, point) => (point >= first && point < end ? quality[at] : 0)),
    covariance:
      covariance &&
      Float64Array.from({ length: 3 * grid.length }, (_, i) => covariance[3 * nearest[Math.floor(i / 3)] + (i % 3)]),
  };
}
