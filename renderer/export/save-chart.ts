import type { Figure } from "../../core/figures/figure.ts";
import { Plotly } from "../charts/plotly.ts";
import { saveFile } from "../link/connection.ts";

/** Pixels of a PNG for each pixel of the screen, so that it stays sharp in print. */
const PNG_SCALE = 2;

export async function saveChart(
  figure: Figure,
  label: string,
  format: "png" | "svg",
  size: { width: number; height: number },
): Promise<void> {
  const url = await Plotly.toImage(
    { data: figure.data, layout: structuredClone(figure.layout) },
    { format, width: Math.round(size.width), height: Math.round(size.height), scale: format === "png" ? PNG_SCALE : 1 },
  );
  // The page's security policy forbids fetching a data URL.
  const payload = url.slice(url.indexOf(",") + 1);
  const content =
    format === "svg" ? decodeURIComponent(payload) : Uint8Array.from(atob(payload), (byte) => byte.charCodeAt(0));
  const words = label.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  await saveFile({ name: `${["standwave", ...words].join("-").slice(0, 60)}.${format}`, content });
}
