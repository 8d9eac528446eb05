// Builds the command, the Electron shell, the renderer and the report's script into dist/. Name parts to build only those.
import { chmod, rm } from "node:fs/promises";
import { install } from "./prepare.mjs";

install();
const { build } = await import("esbuild");
const { bundleModules, FOR_NODE } = await import("./bundle.mjs");

const parts = {
  async cli() {
    await bundleModules(["cli/standwave.ts"], "dist/cli");
    await chmod("dist/cli/standwave.js", 0o755);
  },
  async electron() {
    await bundleModules(["electron/main.ts"], "dist/electron");
    // A sandboxed preload must be CommonJS, in one file.
    await build({
      ...FOR_NODE,
      entryPoints: ["electron/preload.ts"],
      outfile: "dist/electron/preload.cjs",
      format: "cjs",
    });
  },
  async renderer() {
    await (await import("vite")).build({ configFile: "renderer/vite.config.mjs", logLevel: "warn" });
  },
  async report() {
    await build({
      entryPoints: ["renderer/export/report-page.ts"],
      outfile: "dist/report/page.js",
      bundle: true,
      minify: true,
      target: "es2020",
      define: { global: "globalThis" },
      // In a report plotly.js injects its own style sheet.
      loader: { ".css": "empty" },
      banner: { js: "/*! Includes plotly.js, copyright Plotly Technologies Inc., under the MIT licence */" },
      logLevel: "warning",
    });
  },
};

const named = process.argv.slice(2);
await Promise.all(
  (named.length > 0 ? named : Object.keys(parts)).map(async (name) => {
    await rm(`dist/${name}`, { recursive: true, force: true });
    await parts[name]();
  }),
);
