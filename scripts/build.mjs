// Builds each part of the product into its own folder in dist/. Name parts to build only those.
// A part is left as it is while no source has changed, so that npm start is quick and tests can run side by side.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { chmod, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { writeNotices } from "./notices.mjs";
import { attempt, install } from "./prepare.mjs";

install();
const { build } = await import("esbuild");
const { bundleModules, FOR_NODE } = await import("./bundle.mjs");

const sourcesOf = ({ metafile }) => Object.keys(metafile.inputs);

/** Each returns the paths of what it bundled. */
const parts = {
  async cli() {
    const bundle = await bundleModules(["cli/standwave.ts"], "dist/cli");
    await chmod("dist/cli/standwave.js", 0o755);
    return sourcesOf(bundle);
  },
  async electron() {
    // A sandboxed preload must be CommonJS, in one file.
    const preload = { entryPoints: ["electron/preload.ts"], outfile: "dist/electron/preload.cjs", format: "cjs" };
    const bundles = [
      await bundleModules(["electron/main.ts"], "dist/electron"),
      await build({ ...FOR_NODE, ...preload }),
    ];
    return bundles.flatMap(sourcesOf);
  },
  async renderer() {
    const { output } = await (await import("vite")).build({ configFile: "renderer/vite.config.mjs", logLevel: "warn" });
    return output.flatMap(({ moduleIds = [] }) => moduleIds);
  },
  async report() {
    const bundle = await build({
      entryPoints: ["renderer/export/report-page.ts"],
      outfile: "dist/report/page.js",
      bundle: true,
      metafile: true,
      minify: true,
      target: "es2020",
      define: { global: "globalThis" },
      // In a report plotly.js injects its own style sheet.
      loader: { ".css": "empty" },
      banner: { js: "/*! Includes plotly.js, copyright Plotly Technologies Inc., under the MIT licence */" },
      logLevel: "warning",
    });
    return sourcesOf(bundle);
  },
  async core() {
    const bundle = await build({
      entryPoints: ["core/index.ts"],
      outfile: "dist/core/index.js",
      bundle: true,
      metafile: true,
      format: "esm",
      target: "es2023",
      logLevel: "warning",
    });
    if (!attempt(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "scripts/tsconfig.types.json"]))
      throw new Error("The types of standwave/core could not be written.");
    return sourcesOf(bundle);
  },
};

const FOLDERS = ["cli", "core", "drivers", "electron", "renderer", "resources", "scripts", "station"];
const sources = createHash("sha256");
for (const path of [
  ...["package.json", "package-lock.json", "tsconfig.json"],
  ...FOLDERS.flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name))).sort(),
]) {
  if (statSync(path).isFile()) sources.update(path).update(readFileSync(path));
}
const mark = sources.digest("hex");

const named = process.argv.slice(2);
await Promise.all(
  (named.length > 0 ? named : Object.keys(parts)).map(async (name) => {
    const [folder, built] = [`dist/${name}`, `dist/${name}.built`];
    if ([folder, built].every(existsSync) && readFileSync(built, "utf8") === mark) return;
    for (const path of [built, folder]) await rm(path, { recursive: true, force: true });
    writeNotices(folder, await parts[name]());
    await writeFile(built, mark);
  }),
);
