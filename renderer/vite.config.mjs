import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  root: import.meta.dirname,
  // Electron loads the page from a file, so every asset's path is relative.
  base: "./",
  plugins: [react()],
  // Parts of plotly.js expect Node's name for the global object.
  define: { global: "globalThis" },
  build: {
    outDir: "../dist/renderer",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 3000,
    rolldownOptions: { checks: { bundlerTimings: false } },
  },
});
