// Builds the command, the Electron shell and the renderer into dist/. Name parts to build only those.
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
};

const named = process.argv.slice(2);
await Promise.all(
  (named.length > 0 ? named : Object.keys(parts)).map(async (name) => {
    await rm(`dist/${name}`, { recursive: true, force: true });
    await parts[name]();
  }),
);
