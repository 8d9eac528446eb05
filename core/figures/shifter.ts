// A shifter's phase or level against its control, with the chosen and the present states marked.
import {
  isExplored,
  middleOf,
  type ResponsePoint,
  type ShifterResponse,
  valueFor,
} from "../characterization/shifter/response.ts";
import { evenIndices } from "../math/statistics.ts";
import { DEGREE, formatFrequency } from "../units.ts";
import { axis, type Figure, rectangularFigure } from "./figure.ts";
import type { Palette } from "./palette.ts";

const QUANTITIES = {
  phase: { title: "Round trip (°)", of: ({ phase }: ResponsePoint) => phase.map((radians) => radians / DEGREE) },
  level: { title: "Relative to the direct wave (dB)", of: ({ levelDb }: ResponsePoint) => levelDb },
};

interface Marked {
  codes: boolean;
  chosen: readonly number[];
  present: readonly number[];
}

export function shifterFigure(
  palette: Palette,
  response: ShifterResponse,
  quantity: keyof typeof QUANTITIES,
  { codes, chosen, present }: Marked,
): Figure {
  const [{ title, of }, { controls, points }, middle] = [QUANTITIES[quantity], response, middleOf(response)];
  const curves = evenIndices(points, 3).map((index, i) => {
    const isMiddle = points[index] === middle;
    const color = isMiddle ? palette.traces[0] : palette.muted;
    return {
      type: "scatter",
      mode: codes && isMiddle ? "lines+markers" : "lines",
      name: formatFrequency(points[index].hertz, 4),
      x: controls,
      y: of(points[index]),
      line: { color, width: isMiddle && !codes ? 2 : 1, dash: isMiddle ? "solid" : i === 0 ? "dot" : "dash" },
      marker: { color, size: 4 },
    };
  });
  const marks = (name: string, states: readonly number[], marker: object) => {
    const x = states.filter((control) => isExplored(response, codes, control));
    return { type: "scatter", mode: "markers", name, x, y: x.map((at) => valueFor(controls, of(middle), at)), marker };
  };
  const data = [
    ...curves,
    marks("Present", present, { color: palette.text, size: 12, symbol: "circle-open" }),
    marks("Chosen", chosen, { color: palette.traces[1], size: 8 }),
  ];
  return rectangularFigure(palette, data, axis(palette, "Control value"), axis(palette, title), { showlegend: true });
}
