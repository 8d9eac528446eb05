// A chart as a picture of the screen, or as a vector figure for a journal's column.
import { type Figure, plainText } from "../../core/figures/figure.ts";
import { type SizedFigure, withFooter, withLegend, wrapped } from "../../core/figures/legend.ts";
import { asVectors, type JournalColumn, COLUMNS, forPrint } from "../../core/figures/print.ts";
import { Plotly } from "../charts/plotly.ts";
import type { ChartSize } from "../charts/surface.ts";
import { saveFile } from "../link/connection.ts";
import { fileNameFor, type ExportOrigin } from "./origin.ts";

/** Pixels of a PNG for each pixel of the screen, so that it stays sharp in print. */
const PNG_SCALE = 2;
/** A smaller chart is saved at this size. */
const SMALLEST = { width: 480, height: 240 };
/** A saved file cannot reach the window's own font. */
const SAVED_FONT = "Helvetica, Arial, sans-serif";
const SVG = "http://www.w3.org/2000/svg";

/**
 * Renders a figure, and returns the payload of its data URL. The page's security policy forbids fetching such a URL.
 */
async function drawn({ data, layout, ...size }: SizedFigure, format: "png" | "svg"): Promise<string> {
  // plotly.js writes into the layout that it is given.
  const figure = {
    data,
    layout: structuredClone({ ...layout, font: { ...(layout.font as object), family: SAVED_FONT } }),
  };
  const url = await Plotly.toImage(figure, { format, ...size, scale: format === "png" ? PNG_SCALE : 1 });
  return url.slice(url.indexOf(",") + 1);
}

export async function savePicture(figure: Figure, size: ChartSize, label: string, origin: ExportOrigin): Promise<void> {
  const width = Math.max(SMALLEST.width, Math.round(size.width));
  const height = Math.max(SMALLEST.height, Math.round(size.height));
  const footer = wrapped(plainText(origin.lines.join(" · ")), Math.floor((width - 80) / 5.6));
  const payload = await drawn(withFooter(withLegend({ ...figure, width, height }), footer), "png");
  const content = Uint8Array.from(atob(payload), (byte) => byte.charCodeAt(0));
  await saveFile({ name: fileNameFor(label, origin, "png"), content });
}

/** plotly.js draws a heat map as an image. This gives the same cells as paths. */
async function vectorsFor(tag: string): Promise<string> {
  const attribute = (name: string): string => new RegExp(`[ :]${name}="([^"]*)"`).exec(tag)![1];
  const image = Object.assign(new Image(), { src: attribute("href") });
  await image.decode();
  const { width, height } = image;
  const context = new OffscreenCanvas(width, height).getContext("2d")!;
  context.drawImage(image, 0, 0);
  const paths = asVectors(context.getImageData(0, 0, width, height).data, width);
  const [x, y, across, down] = ["x", "y", "width", "height"].map((name) => Number(attribute(name)));
  const place = `translate(${x} ${y}) scale(${across / width} ${down / height})`;
  return `<g transform="${place}" shape-rendering="crispEdges">${paths.map(({ fill, d }) => `<path fill="${fill}" d="${d}"/>`).join("")}</g>`;
}

/** `figure` must be in the light palette. The provenance goes in the SVG's `<desc>`. */
export async function saveFigure(
  figure: Figure,
  column: JournalColumn,
  label: string,
  origin: ExportOrigin,
): Promise<void> {
  const printed = forPrint(figure, column, origin.simulated ? ["SIMULATED"] : []);
  let body = decodeURIComponent(await drawn(printed, "svg")).replace(/^<svg[^>]*>/, "");
  for (const [tag] of body.matchAll(/<image [^>]*>(<\/image>)?/g)) body = body.replace(tag, await vectorsFor(tag));
  const { width, height } = printed;
  const mm = (pixels: number): string => `${Number(((pixels * COLUMNS[column].width) / width).toFixed(2))}mm`;
  const content =
    `<svg xmlns="${SVG}" xmlns:xlink="http://www.w3.org/1999/xlink" width="${mm(width)}" height="${mm(height)}" viewBox="0 0 ${width} ${height}">` +
    `<title>${plainText(label)}</title><desc>${plainText(origin.lines.join("\n"))}</desc>` +
    // Line widths must scale with the figure.
    body.replaceAll(/vector-effect: [\w-]+; ?/g, "");
  const name = fileNameFor(column === "double" ? `${label} wide` : label, origin, "svg");
  // XML allows no control characters, even as entities.
  await saveFile({ name, content: content.replaceAll(/[^\P{Cc}\t\n]/gu, " ") });
}
