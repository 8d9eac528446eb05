// Marker n is the window's marker n.
import { nearestPoint } from "../../../core/network/grid.ts";
import { withFrequencies } from "../../../core/traces/between.ts";
import { type Marker, MOST, NEW_MARKER } from "../../../core/traces/display.ts";
import { placeMarker } from "../../../core/traces/markers.ts";
import { scientific } from "../../../drivers/scpi/data.ts";
import { scpiError } from "../../../drivers/scpi/errors.ts";
import { FLAG, numeric, oneOf } from "../../../drivers/scpi/interpreter.ts";
import { sweepFrequencies } from "../../project/schema/settings.ts";
import type { Analyzer, Graded } from "./analyzer.ts";
import { CALCULATE, FORMAT, type Readout } from "./response.ts";

const MARKER = `${CALCULATE}:MARKer#`;
const SEARCH = oneOf("MINimum", "MAXimum");

export function addMarkers(analyzer: Analyzer, { format, values }: Readout): void {
  const markers = (): Marker[] => analyzer.settings.display.markers;
  /** What the window has no setting for. */
  let own: { search?: string; format?: string }[] = [];
  analyzer.onReset(() => (own = []));
  const indexOf = (suffixes: number[]): number => {
    const index = suffixes.at(-1)! - 1;
    if (index < 0 || index >= MOST.markers) throw scpiError("Header suffix out of range");
    own[index] ??= {};
    return index;
  };
  const markerOf = (suffixes: number[]): Marker => {
    const marker = markers().at(indexOf(suffixes));
    if (!marker) throw scpiError("Settings conflict", "this marker is off");
    return marker;
  };
  const change = (suffixes: number[], changed: Partial<Marker>): Promise<unknown> => {
    const index = indexOf(suffixes);
    const all = Array.from({ length: Math.max(index + 1, markers().length) }, (_, i) => markers()[i] ?? NEW_MARKER);
    return analyzer.inControl.setDisplay({ markers: all.with(index, { ...all[index], ...changed }) });
  };
  const searchOf = (word = "MAX"): Marker["search"] => (word === "MIN" ? "minimum" : "maximum");

  async function placed(marker: Marker): Promise<{ trace: Graded; hertz: number }> {
    const trace = await analyzer.swept();
    const { hertz, problem } = placeMarker(trace, marker);
    if (problem) throw scpiError("Settings conflict", problem);
    return { trace, hertz };
  }

  // The window always has its first marker, and no gap among the others.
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
      if (marker.search !== "fixed") return (await placed(marker)).hertz;
      const frequencies = sweepFrequencies(analyzer.settings.sweep);
      return marker.hertz ?? frequencies[frequencies.length >> 1];
    },
    (hertz, suffixes) => change(suffixes, { hertz, search: "fixed" }),
  );
  analyzer.on(`${MARKER}:Y?`, async (_, suffixes) => {
    const { trace, hertz } = await placed(markerOf(suffixes));
    const marked = withFrequencies(trace, [hertz]) as Graded;
    const word = own[indexOf(suffixes)].format ?? format.value;
    const [first, second = 0] = values(marked, [nearestPoint(marked.frequencies, hertz)], word);
    return `${scientific(first, 12)},${scientific(second, 12)}`;
  });
  analyzer.property(
    `${MARKER}:FORMat`,
    { ...FORMAT, parse: (word) => (/^DEF/i.test(word) ? "DEF" : FORMAT.parse(word)) },
    (suffixes) => own[indexOf(suffixes)].format ?? "DEF",
    (word, suffixes) => (own[indexOf(suffixes)].format = word === "DEF" ? undefined : word),
  );
  analyzer.property(
    `${MARKER}:FUNCtion[:SELect]`,
    SEARCH,
    (suffixes) => own[indexOf(suffixes)].search ?? "MAX",
    (word, suffixes) => (own[indexOf(suffixes)].search = word),
  );
  /** A search goes by |Γ|, so it is refused in a format that would order the points otherwise. */
  const searching = (suffixes: number[], word = own[indexOf(suffixes)].search): Marker["search"] => {
    if (/^(PHAS|UPH|REAL|IMAG|GDEL)$/.test(format.value))
      throw scpiError("Settings conflict", "a marker searches the magnitude only");
    return searchOf(word);
  };
  analyzer.on(`${MARKER}:FUNCtion:EXECute`, async (word, suffixes) => {
    const { hertz } = await placed({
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
