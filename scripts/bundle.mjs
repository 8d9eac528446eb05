import { build } from "esbuild";

export const FOR_NODE = {
  bundle: true,
  metafile: true,
  platform: "node",
  target: "node20",
  // Native modules load their own binaries, so they stay in node_modules.
  external: ["electron", "koffi", "serialport"],
  logLevel: "warning",
};

/** Workers are entry points too, and land beside the chunks that start them: `new URL("./NAME.worker.js", import.meta.url)`. */
export function bundleModules(entries, outdir, options = {}) {
  return build({
    ...FOR_NODE,
    entryPoints: [...entries, "./drivers/**/*.worker.ts", "./station/**/*.worker.ts"],
    entryNames: "[name]",
    outdir,
    format: "esm",
    splitting: true,
    // Names stay, for stack traces.
    minifyWhitespace: true,
    logOverride: { "empty-glob": "silent" },
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    ...options,
  });
}
