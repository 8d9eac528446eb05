// ESLint rules that keep imports running one way. They count imports of types, which eslint-plugin-import's no-cycle skips.
import { readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import ts from "typescript";

/** Each file's imports. An editor keeps ESLint running, so the file's date is checked again after RECHECK_MS. */
const cache = new Map();
const RECHECK_MS = 2000;

/** The project's files that `text` imports, each with the position of its name in `text`. */
function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => /^\..*\.(tsx?|mjs)$/.test(fileName))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName), pos }));
}

function importsOf(file) {
  const cached = cache.get(file);
  if (Date.now() - cached?.checkedAt < RECHECK_MS) return cached.imports;
  const modified = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  const read = () => (modified === undefined ? [] : importsIn(file, readFileSync(file, "utf8")));
  const imports = cached && cached.modified === modified ? cached.imports : read();
  cache.set(file, { checkedAt: Date.now(), modified, imports });
  return imports;
}

/** A chain of imports that leads from `from` to `to`, if there is one. */
function wayBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const { target } of importsOf(from)) {
    const way = wayBetween(target, to, seen);
    if (way) return [from, ...way];
  }
  return undefined;
}

/** Makes a rule from `objection`, which returns a message for an import that is not allowed. */
function rule(objection) {
  return {
    meta: { schema: false },
    create: (context) => ({
      Program() {
        const { filename, sourceCode } = context;
        for (const { target, pos } of importsIn(filename, sourceCode.text)) {
          const message = objection(context, target);
          if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
        }
      },
    }),
  };
}

export const oneWay = {
  rules: {
    "no-circle": rule(({ filename, cwd }, target) => {
      const way = wayBetween(target, resolve(filename));
      return way && `This import comes back: ${way.map((file) => relative(cwd, file)).join(" → ")}`;
    }),

    "core-floors": rule(({ filename, cwd, options: [floors, barred] }, target) => {
      const [from, to] = [filename, target].map((file) => relative(cwd, file).split(sep));
      if (from[0] !== "core" || to[0] !== "core" || from[1] === "index.ts") return undefined;
      // The files at the core's top share the first floor.
      const [own, other] = [from, to].map((path) => (path.length === 2 ? floors[0] : path[1]));
      if (!floors.includes(own)) return `core/${own} is not a floor.`;
      if (floors.indexOf(other) > floors.indexOf(own))
        return `core/${from[1]} may not import ${other}, which is above it.`;
      return barred[own]?.includes(other) ? `core/${own} may not import ${other}.` : undefined;
    }),

    floors: rule(({ filename, cwd, options: [floors] }, target) => {
      const [from, to] = [filename, target].map((file) => relative(cwd, file).split(sep));
      if (from[0] !== "station" || to[0] !== "station") return undefined;
      // The files at the station's top stand above every floor.
      const height = (path) => (path.length === 2 ? floors.length : floors.indexOf(path[1]));
      if (height(from) < 0) return `station/${from[1]} is not a floor.`;
      if (height(to) > height(from)) return `station/${from[1]} may not import ${to[1]}, which is above it.`;
      const sideways = from[1] === floors.at(-1) && to[1] === from[1] && to.length > 3 && to[2] !== from[2];
      return sideways ? "No feature may import another; move what they share to a floor below." : undefined;
    }),
  },
};
