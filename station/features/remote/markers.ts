// Marker n is the window's marker n. If several measurements place it, the window shows the last position that was set.
import { nearestPoint } from "../../../core/network/grid.ts";
import { withFrequencies } from "../../../core/traces/between.ts";
import { type Marker, MOST, NEW_MARKER } from "../../../core/traces/display.ts";
import { placeMarker } from "../../../core/traces/markers.ts";
import { scientific } from "../../../drivers/scpi/data.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { FLAG, numeric, oneOf } from "../../../drivers/scpi/interpreter.ts";
import { sweepFrequencies } from "../../project/schema/settings.ts";
import type { RemoteAnalyzer, FlaggedTrace } from "./analyzer.ts";
import { columnsOf, FORMAT, VNA_FORMATS } from "./formats.ts";
import { CALCULATE, type ChannelMeasurement } from "./measurements.ts";
import type { Readout } from "./response.ts";

const MARKER = `${CALCULATE}:MARKer#`;
const SEARCH = oneOf("MINimum", "MAXimum");

/** What one measurement has set for a marker, beyond the window's settings. */
interface MarkerState {
  search?: string;
  format?: string;
  discrete?: boolean;
  /** This measurement's position for the marker, kept here once another measurement has moved the window's marker. */
  displaced?: Marker;
}

export function addMarkers(analyzer: RemoteAnalyzer, { measurements, values }: Readout): void {
  const markers = (): Marker[] => analyzer.settings.display.markers;
  const states = new WeakMap<ChannelMeasurement, MarkerState[]>();
  /** For each marker, the state of the measurement whose position the window shows. */
  const shown: (MarkerState | undefined)[] = [];
  const indexOf = (suffixes: number[]): number => {
    const index = suffixes.at(-1)! - 1;
    if (index < 0 || index >= MOST.markers) throw scpiError("Header suffix out of range");
    return index;
  };
  const stateOf = (suffixes: number[]): MarkerState => {
    const measurement = measurements.at(suffixes);
    if (!states.has(measurement)) states.set(measurement, []);
    return (states.get(measurement)![indexOf(suffixes)] ??= {});
  };
  const markerOf = (suffixes: number[]): Marker => {
    const marker = markers().at(indexOf(suffixes));
    if (!marker) throw scpiError("Settings conflict", "this marker is off");
    return stateOf(suffixes).displaced ?? marker;
  };
  async function change(suffixes: number[], changed: Partial<Marker>): Promise<void> {
    const [index, own] = [indexOf(suffixes), stateOf(suffixes)];
    const all = Array.from({ length: Math.max(index + 1, markers().length) }, (_, i) => markers()[i] ?? NEW_MARKER);
    await analyzer.inControl.setDisplay({ markers: all.with(index, { ...(own.displaced ?? all[index]), ...changed }) });
    if (shown[index]) shown[index].displaced = all[index];
    shown[index] = own;
    delete own.displaced;
  }
  const searchOf = (word = "MAX"): Marker["search"] => (word === "MIN" ? "minimum" : "maximum");

  async function placed(marker: Marker, discrete = false): Promise<{ trace: FlaggedTrace; hertz: number }> {
    const trace = await analyzer.swept();
    const { hertz, point, problem } = placeMarker(trace, marker);
    if (problem) throw scpiError("Settings conflict", problem);
    return { trace, hertz: discrete ? trace.frequencies[point] : hertz };
  }

  /** The frequency that a search finds. `sent` is the same, or NaN at a flagged point, as that point's values are. */
  async function found(marker: Marker): Promise<{ hertz: number; sent: number }> {
    const { trace, hertz } = await placed(marker);
    const [sent] = values(trace, [nearestPoint(trace.frequencies, hertz)], [() => () => hertz]);
    return { hertz, sent };
  }

  // The window always has marker 1 and allows no gap in the numbers, so only the last marker can be switched off.
  analyzer.property(
    `${MARKER}[:STATe]`,
    FLAG,
    (suffixes) => indexOf(suffixes) < markers().length,
    (on, suffixes) => {
      const index = indexOf(suffixes);
      if (on) return change(suffixes, {});
      return (
        index > 0 &&
        index === markers().length - 1 &&
        analyzer.inControl.setDisplay({ markers: markers().slice(0, -1) })
      );
    },
  );
  analyzer.on(`${MARKER}:AOFF`, async () => void (await analyzer.inControl.setDisplay({ markers: [NEW_MARKER] })));
  analyzer.property(
    `${MARKER}:X`,
    numeric({ min: 1, max: 1e13, unit: "HZ" }),
    async (suffixes) => {
      const marker = markerOf(suffixes);
      if (marker.search !== "fixed") return (await found(marker)).sent;
      const frequencies = sweepFrequencies(analyzer.settings.sweep);
      const hertz = marker.hertz ?? frequencies[frequencies.length >> 1];
      return stateOf(suffixes).discrete ? frequencies[nearestPoint(frequencies, hertz)] : hertz;
    },
    (hertz, suffixes) => change(suffixes, { hertz, search: "fixed" }),
  );
  analyzer.property(
    `${MARKER}:DISCrete`,
    FLAG,
    (suffixes) => stateOf(suffixes).discrete ?? false,
    (on, suffixes) => (stateOf(suffixes).discrete = on),
  );
  analyzer.plain(`${MARKER}:Y?`, async (suffixes) => {
    const { discrete, format = measurements.at(suffixes).format } = stateOf(suffixes);
    const { trace, hertz } = await placed(markerOf(suffixes), discrete);
    const marked = { ...trace, ...withFrequencies(trace, [hertz]) } as FlaggedTrace;
    const [first, second = 0] = values(marked, [nearestPoint(marked.frequencies, hertz)], columnsOf(format));
    return `${scientific(first, 12)},${scientific(second, 12)}`;
  });
  analyzer.property(
    `${MARKER}:FORMat`,
    { ...FORMAT, parse: (word) => (/^DEF/i.test(word) ? "DEF" : FORMAT.parse(word)) },
    (suffixes) => stateOf(suffixes).format ?? "DEF",
    (word, suffixes) => (stateOf(suffixes).format = word === "DEF" ? undefined : word),
  );
  analyzer.property(
    `${MARKER}:FUNCtion[:SELect]`,
    SEARCH,
    (suffixes) => stateOf(suffixes).search ?? "MAX",
    (word, suffixes) => (stateOf(suffixes).search = word),
  );
  /** A search goes by |Γ|, so it is refused in a format that would order the points otherwise. */
  const searching = (suffixes: number[], word = stateOf(suffixes).search): Marker["search"] => {
    if (!VNA_FORMATS[measurements.at(suffixes).format].byMagnitude)
      throw scpiError("Settings conflict", "a marker searches the magnitude only");
    return searchOf(word);
  };
  analyzer.on(`${MARKER}:FUNCtion:EXECute`, async (word, suffixes) => {
    const { hertz } = await found({
      ...NEW_MARKER,
      search: searching(suffixes, word ? SEARCH.parse(word) : undefined),
    });
    await change(suffixes, { hertz, search: "fixed" });
  });
  analyzer.property(
    `${MARKER}:FUNCtion:TRACking`,
    FLAG,
    (suffixes) => markerOf(suffixes).search !== "fixed",
    (on, suffixes) => change(suffixes, { search: on ? searching(suffixes) : "fixed" }),
  );
}
