// A project for a production line, and readers of the files that a batch hands over.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { unzip } from "../core/formats/containers/zip.ts";
import { presetSettings } from "../station/project/schema/settings.ts";

/** Writes a simulated X-band project with a short sweep and a limit of −10 dB, and returns its folder. */
export function lineProject(home, points, change = () => {}) {
  const settings = presetSettings("x-band", "Line 1");
  settings.sweep.points = points;
  settings.display.limits = [{ startHz: null, stopHz: null, minDb: null, maxDb: -10 }];
  change(settings);
  const folder = join(home, "Line 1");
  mkdirSync(folder);
  writeFileSync(join(folder, "project.json"), JSON.stringify(settings));
  return folder;
}

export const summaryRows = (text) => Papa.parse(text.replace(/^\ufeff/, "").trim(), { header: true }).data;

/** A report's words, with `|` wherever it has tags. */
export const wordsOf = (html) =>
  html
    .slice(html.indexOf("<main>"))
    .replace(/(\s*<[^>]*>\s*)+/g, "|")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));

/** Each file's text, by its name. */
export async function unpacked(bytes) {
  const files = await unzip(new Uint8Array(bytes), Infinity);
  return Object.fromEntries(files.map(({ name, bytes }) => [name, Buffer.from(bytes).toString()]));
}
