import { builtinModules } from "node:module";
import js from "@eslint/js";
import hooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { oneWay } from "./scripts/one-way.mjs";

/** What each layer may import of ours. The renderer may also import the station's types. */
const LAYERS = {
  core: [],
  drivers: ["core"],
  station: ["core", "drivers"],
  electron: ["station"],
  renderer: ["core"],
  cli: ["core", "drivers", "station"],
};
/** From the ground up. Each uses only those before it, and no feature uses another. */
const FLOORS = ["ground", "project", "bench", "measuring", "features"];
/** The same for the core's folders. */
// prettier-ignore
const CORE_FLOORS = [
  "math", "solver", "network", "aperture", "standards", "detector", "model", "estimation", "uncertainty",
  "calibration", "characterization", "slotted-line", "methods", "traces", "materials", "imaging", "diagnosis",
  "studies", "comparison", "formats", "figures", "report",
];
/** The model knows no solver, and a diagnosis reads only a fit's plain results. */
const BARRED = { model: ["solver"], diagnosis: ["solver"] };
/** The station and the commands use each of these through its index.ts alone. */
const ENCLOSED = [
  "solver",
  "model",
  "estimation",
  "uncertainty",
  "calibration",
  "characterization",
  "slotted-line",
  "methods",
  "diagnosis",
];
const TESTS = ["**/*.test.{ts,tsx}"];
const hostOnly = (names) =>
  Object.keys(names).filter((name) => !(name in globals.builtin) && !/^Text(En|De)coder$/.test(name));

function layer([name, allowed]) {
  const others = [...Object.keys(LAYERS), "testing"].filter((other) => other !== name && !allowed.includes(other));
  const patterns = others.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message: `${name}/ may not import ${other}/.`,
    allowTypeImports: name === "renderer" && other === "station",
  }));
  if (name === "station" || name === "cli")
    patterns.push({ regex: `/core/(${ENCLOSED.join("|")})/(?!index\\.ts$)`, message: "Use that folder's index.ts." });
  if (name !== "electron") patterns.push({ regex: "^electron$", message: "Only electron/ may import Electron." });
  if (name === "core" || name === "renderer") {
    patterns.push({ regex: `^(node:|(${builtinModules.join("|")})$)`, message: `${name}/ may not use Node.` });
  }
  const banned = {
    core: hostOnly({ ...globals.browser, ...globals.node }),
    renderer: ["process", "Buffer", "require"],
    electron: [],
  };
  return {
    files: [`${name}/**/*.{ts,tsx}`],
    ignores: TESTS,
    rules: {
      "@typescript-eslint/no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": ["error", ...(banned[name] ?? ["window", "document"])],
    },
  };
}

export default defineConfig(
  { ignores: ["dist", "release", "test-results"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    files: Object.keys(LAYERS).map((name) => `${name}/**/*.{ts,tsx}`),
    ignores: TESTS,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/await-thenable": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
      "@typescript-eslint/consistent-type-imports": "error",
    },
  },
  ...Object.entries(LAYERS).map(layer),
  {
    files: ["**/*.{ts,tsx,mjs}"],
    ignores: TESTS,
    plugins: { "one-way": oneWay },
    rules: {
      "one-way/no-circle": "error",
      "one-way/floors": ["error", FLOORS],
      "one-way/core-floors": ["error", CORE_FLOORS, BARRED],
    },
  },
  {
    files: ["renderer/**/*.{ts,tsx}"],
    plugins: { "react-hooks": hooks },
    rules: {
      "react-hooks/rules-of-hooks": "error",
      "react-hooks/exhaustive-deps": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: "JSXOpeningElement[name.name='table']",
          message: "Use Table or SavableTable of ui/Table.tsx, which save as CSV.",
        },
      ],
    },
  },
  { files: ["e2e/**", "benchmarks/**"], languageOptions: { globals: globals.browser } },
);
