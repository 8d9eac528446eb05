// A scan's report: its peaks with the slices through them, or its map of thickness with the verdict.
import { PALETTES } from "../figures/palette.ts";
import { focusedFigure, nearSlice, thicknessFigure } from "../figures/scan.ts";
import { indexOn } from "../imaging/grid.ts";
import type { FocusedImage } from "../imaging/image.ts";
import { depthSlice, projection, rangeOf } from "../imaging/maps.ts";
import { formatMillimetres } from "../units.ts";
import type { Raster } from "../imaging/scan.ts";
import type { ThicknessMap } from "../imaging/thickness.ts";
import { describeThickness, NO_PEAKS, peakTable } from "../imaging/wording.ts";
import { capitalized } from "../text.ts";
import { type Html, markup } from "./html.ts";
import { chart, entryOf, list, page, SIMULATED_BANNER, table } from "./parts.ts";
import { SHEET_WIDTH } from "./style.ts";

interface ScanReport {
  title: string;
  raster: Raster;
  /** The scan's provenance, one fact to a line. */
  origin: readonly string[];
  simulated: boolean;
  warnings: readonly string[];
  image?: FocusedImage;
  thickness?: ThicknessMap;
  program: string;
}

const MOST_SLICES = 4;

/** The height in pixels that keeps a map of this width to scale, unless that would be very flat or very tall. */
const heightFor = ({ x, y }: Raster, width: number): number =>
  Math.round(
    90 +
      Math.min(
        width / 1.7,
        Math.max(90, ((width - 160) * y.count * (y.step || x.step)) / (x.count * (x.step || y.step))),
      ),
  );

export function writeScanReport(report: ScanReport, script: string): string {
  const { title, raster, origin, simulated, warnings, image, thickness, program } = report;
  const judged = thickness?.judged;
  const map = thickness && {
    title: describeThickness(thickness),
    figure: thicknessFigure(PALETTES.light, raster, thickness),
  };
  const body = markup`<header><h1>${title}</h1>${judged && markup`<div class="verdict ${judged.verdict}">${judged.label}</div>`}</header>
${simulated && SIMULATED_BANNER}
${warnings.map((warning) => markup`<p class="caution">${capitalized(warning)}.</p>`)}
${judged && markup`<p class="finding"><strong class="${judged.verdict}">${judged.label}</strong>, ${judged.reason}.</p>`}
${map && chart(map, SHEET_WIDTH, heightFor(raster, SHEET_WIDTH))}
${image && focusedSection(image)}
<section class="whole"><h2>How it was made</h2>${list(origin.map(entryOf))}</section>`;
  return page(title, program, body, script);
}

function focusedSection(image: FocusedImage): Html {
  const { volume, peaks } = image;
  const [top, half] = [rangeOf(volume.magnitude)[1], SHEET_WIDTH / 2 - 10];
  const whole = {
    title: "The strongest echo at any depth",
    figure: focusedFigure(PALETTES.light, projection(image), { top, peaks }),
  };
  const slices = peaks.slice(0, MOST_SLICES).map(({ depth }, i) => {
    const slice = indexOn(volume.depth, depth);
    const view = { top, peaks, shows: nearSlice(volume.depth, slice) };
    const figure = focusedFigure(PALETTES.light, depthSlice(image, slice), view);
    return chart(
      { title: `Through peak ${i + 1}, ${formatMillimetres(depth, 3)} deep`, figure },
      half,
      heightFor(volume, half),
    );
  });
  const [headings, ...rows] = peakTable(peaks);
  return markup`${chart(whole, SHEET_WIDTH, heightFor(volume, SHEET_WIDTH))}
<h2>Peaks</h2>${peaks.length > 0 ? table(headings, rows) : markup`<p>${NO_PEAKS}</p>`}
${[slices.slice(0, 2), slices.slice(2)].map((pair) => markup`<div class="beside">${pair}</div>`)}`;
}
