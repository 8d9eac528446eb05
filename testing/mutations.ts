// Damage to a text that a parser takes: to its characters, its numbers, its words, its lines, or the values of its JSON.
import fc from "fast-check";

const JUNK = [
  ..."\n\t ,;\"'-+.%#!()[]{}<>=:/\\&0e",
  "",
  "END",
  "BEGIN",
  "\u00a0",
  "−",
  "µ",
  "°",
  "\ud800",
  "__proto__",
];
const NUMBERS =
  "0 -0 -1 1 2 0.5 1,5 1e-320 1e308 1e999 -1e999 NaN inf 200001 4294967296 999999999999999999999 0x10".split(" ");
const VALUES = [null, true, -1, 0, 0.5, 1e308, "", "constructor", [], [null], [[]], {}, { version: 1e9 }];
const NUMBER = /[-+]?\d+(\.\d*)?(e[-+]?\d+)?/gi;
const WORD = /[a-z_]\w*/gi;

const pick = (choices, n) => choices[n % choices.length];

/** Replaces one of the matches. */
function oneOf(text, pattern, n, replace) {
  const match = pick([...text.matchAll(pattern)], n);
  return match ? text.slice(0, match.index) + replace(match[0]) + text.slice(match.index + match[0].length) : text;
}

function inLines(text, edit) {
  const lines = text.split("\n");
  edit(lines);
  return lines.join("\n");
}

function inJson(text, n, m) {
  let root;
  try {
    root = { all: JSON.parse(text) };
  } catch {
    return text;
  }
  const placesIn = (owner) =>
    Object(owner) === owner ? Object.keys(owner).flatMap((key) => [[owner, key], ...placesIn(owner[key])]) : [];
  const places = placesIn(root);
  const [[owner, key], [other, otherKey]] = [pick(places, n), pick(places, m >> 2)];
  owner[key] = structuredClone([undefined, other[otherKey]][m % 4] ?? (m % 4 === 0 ? undefined : pick(VALUES, m >> 2)));
  return JSON.stringify(root.all) ?? "";
}

/** Each takes two whole numbers, and another sample of the same parser. */
const EDITS = [
  (text, n, m) => text.slice(0, n % (text.length + 1)) + pick(JUNK, m) + text.slice((n % (text.length + 1)) + (m % 3)),
  (text, n, m) => text.slice(0, n % (text.length + 1)) + text.slice((n % (text.length + 1)) + (m % 12)),
  (text, n) => text.slice(0, n % (text.length + 1)),
  (text, n, m) => oneOf(text, NUMBER, n, () => pick(NUMBERS, m)),
  (text, n, m) => oneOf(text, NUMBER, n, (digits) => String(Number(digits) + (m % 2 ? 1 : -1))),
  (text, n, m, other) => oneOf(text, WORD, n, (word) => pick(other.match(WORD) ?? [word], m)),
  (text, n, m) => oneOf(text, WORD, n, () => pick(["constructor", "__proto__", "toString"], m)),
  (text, n, m) => oneOf(text, /[^\s,;]+[\s,;]?|<[^<>]*>/g, n, (cell) => cell.repeat(pick([0, 2, 3, 300], m))),
  (text, n, m) => oneOf(text, /<[^<>]*>|\s\w+="[^"]*"/g, n, (tag) => tag.repeat(m % 3)),
  (text, n, m) => text.replaceAll(pick([...",;\t ."], n), pick([...",;\t ", ""], m)),
  (text, n) => inLines(text, (lines) => lines.splice(n % lines.length, 1)),
  (text, n, m) => inLines(text, (lines) => lines.splice(m % lines.length, 0, ...lines.splice(n % lines.length, 1))),
  (text, n, m, other) => inLines(text, (lines) => lines.splice(n % lines.length, 0, pick(other.split("\n"), m))),
  (text, n, m, other) => text.slice(0, n % (text.length + 1)) + other.slice(m % (other.length + 1)),
  (text, n, m, other) => text + other,
];

/** One of the samples, after a few edits. Most edits of JSON keep it JSON, or nothing past its syntax would be tried. */
export function mutated(samples) {
  const edits = samples[0].startsWith("{") ? [...EDITS, ...EDITS.flatMap(() => [inJson, inJson])] : EDITS;
  const [sample, whole] = [fc.constantFrom(...samples), fc.noBias(fc.nat(2 ** 20))];
  return fc
    .tuple(
      sample,
      fc.array(fc.tuple(fc.noBias(fc.constantFrom(...edits)), whole, whole, sample), { minLength: 1, maxLength: 4 }),
    )
    .map(([text, steps]) => steps.reduce((now, [edit, ...choices]) => edit(now, ...choices), text));
}

/** Options for a slow property: few runs in `npm test`, and as many as FUZZ_RUNS asks for in the fuzz benchmark. */
export const fewRuns = (count) => ({ numRuns: Number(process.env.FUZZ_RUNS ?? count) });
