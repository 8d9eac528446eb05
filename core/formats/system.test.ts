import fc from "fast-check";
import { expect, test } from "vitest";
import { collector } from "../../testing/forward.ts";
import { ignoreWarnings } from "../errors.ts";
import { orderStates } from "./state-order.ts";
import { readStates, readSystem } from "./system.ts";

/** A three-port whose S11 tells which file it came from. */
const threePort = (mark, ohms = 50) => `# GHz S RI R ${ohms}\n10 ${mark}${" 0".repeat(17)}\n`;
const filesOf = (names) =>
  names.map((name, i) => ({ name, text: /\.s3p$/i.test(name) ? threePort(i / 100) : "notes" }));
const ordered = (names, warn = ignoreWarnings, options) =>
  readSystem(filesOf(names), warn, options).states.map(({ s }) => names[Math.round(100 * s[0])]);
const states = (...numbers) => numbers.map((number) => `state-${number}.s3p`);

test("numbered states are taken in order, past stray files, with no word", () => {
  const warn = collector();
  const strays = ["notes.txt", "._state-1.s3p", "state-1.s3p.bak", "Thumbs.db"];
  expect(ordered([...states(10, 9, 8, 7, 6, 5, 4, 3, 1), "STATE-2.S3P", ...strays], warn)).toEqual(
    states(1, 2, 3, 4, 5, 6, 7, 8, 9, 10).with(1, "STATE-2.S3P"),
  );
  expect(warn.warnings).toEqual([]);
});

test.each([
  "V0 V0.5 V2 V10",
  "0V 0p5V 1V 1p5V 10V",
  "-5V -2.5V 0V 2.5V",
  "bias_-400mV bias_0V bias_400mV bias_1.2V",
  "m10V m5V 0V 5V",
  "0V5 1V0 1V25 1V5",
  "bias-0V bias-2V bias-10V",
  "0,5V 1V 1,25V 1,5V",
  "2024-03-01_10GHz_0.5V 2024-03-01_10GHz_2V 2024-03-01_10GHz_10V",
  "run1_0_5V run1_1_25V run1_1_5V",
])("names are ordered by the value that they mean, and the order is shown: %s", (list) => {
  const names = list.split(" ").map((name) => `${name}.s3p`);
  const warn = collector();
  expect(ordered(names.toSorted().toReversed(), warn)).toEqual(names);
  expect(warn.warnings).toEqual([expect.stringContaining(names.join(", "))]);
});

test("any biases, spelt in any mix of ways, come in order", () => {
  const spellings = [
    (mv) => `${mv}mV`,
    (mv) => `${mv / 1e3}V`,
    (mv) => `${mv / 1e3}V`.replace(".", "p"),
    (mv) => `${mv / 1e3}V`.replace("-", "neg"),
  ];
  const biases = fc.uniqueArray(fc.tuple(fc.integer({ min: -400, max: 400 }), fc.constantFrom(...spellings)), {
    minLength: 3,
    selector: ([value]) => value,
  });
  fc.assert(
    fc.property(biases, fc.constantFrom("", "bias_", "shifter 2 "), (values, prefix) => {
      const { order, doubt } = orderStates(values.map(([value, spell]) => `${prefix}${spell(50 * value)}.s3p`));
      expect(doubt).toBeUndefined();
      expect(order.map((at) => values[at][0])).toEqual(values.map(([value]) => value).sort((a, b) => a - b));
    }),
  );
});

test("an unclear order is asked for, and then taken as it is given", () => {
  const names = ["500mV.s3p", "0.5V.s3p", "1V.s3p"];
  expect(() => ordered(names)).toThrow(/both mean 0.5.*--state-order/);
  expect(ordered(names, ignoreWarnings, { stateOrder: ["1V", "500mV", "0.5V.s3p"] })).toEqual([
    "1V.s3p",
    "500mV.s3p",
    "0.5V.s3p",
  ]);
  expect(ordered(states(1, 2, 3), ignoreWarnings, { stateOrder: "falling" })).toEqual(states(3, 2, 1));
});

test("a stray network among numbered states is named and passed over", () => {
  const warn = collector();
  expect(ordered([...states(1, 2, 3), "coupler.s3p"], warn)).toEqual(states(1, 2, 3));
  expect(warn.warnings).toEqual([expect.stringContaining("coupler.s3p")]);
});

test.each([
  [states(1, 2, 4, 5), /state 3 is missing/],
  [states(2, 3, 4), /state 1 is missing/],
  [[...states(1, 2, 3), "state-2 (copy).s3p"], /both state 2/],
  [states(1, 2), /at least three/],
  [["notes.txt", "more.txt"], /no .s3p/],
])("a system is refused: %j", (names, message) => {
  expect(() => ordered(names)).toThrow(message);
});

test("a state at 75 Ω is brought to the 50 Ω of the others", () => {
  const files = states(1, 2, 3).map((name, i) => ({ name, text: threePort(0, i === 1 ? 75 : 50) }));
  const { referenceOhms, s } = readSystem(files, ignoreWarnings).states[1];
  // A match to 75 Ω reflects (75 − 50) / (75 + 50).
  expect([referenceOhms, s[0]]).toEqual([[50, 50, 50], expect.closeTo(0.2, 12)]);
});

const PARAMETERS = [1, 2, 3].flatMap((to) => [1, 2, 3].map((from) => [to, from]));
const BIASES = [5, -5, 0];
const valueOf = (bias, [to, from]) => bias / 100 + to / 10 + from / 1000;

test.each([
  [
    "MDIF file",
    BIASES.map(
      (bias) =>
        `VAR Vb(real) = ${bias}\nBEGIN SP\n% freq(real) ${PARAMETERS.map((ports) => `S[${ports}](complex)`).join(" ")}\n1e10 ${PARAMETERS.map((ports) => `${valueOf(bias, ports)} 0`).join("\n")}\nEND\n`,
    ).join(""),
  ],
  [
    "CITIfile",
    `CITIFILE A.01.00\nNAME SP\nVAR Vb MAG 3\nVAR freq MAG 1\n${PARAMETERS.map((ports) => `DATA S[${ports}] RI\n`).join("")}VAR_LIST_BEGIN\n${BIASES.join("\n")}\nVAR_LIST_END\nVAR_LIST_BEGIN\n1e10\nVAR_LIST_END\n` +
      PARAMETERS.map((ports) => `BEGIN\n${BIASES.map((bias) => `${valueOf(bias, ports)},0\n`).join("")}END\n`).join(""),
  ],
])("one %s holds all the states", (_, text) => {
  const { names, networks } = readStates([{ name: "bench", text }], 3, ignoreWarnings);
  expect(names).toEqual(["Vb=-5", "Vb=0", "Vb=5"]);
  expect(networks.map(({ s }) => [...s])).toEqual(
    [-5, 0, 5].map((bias) => PARAMETERS.flatMap((ports) => [valueOf(bias, ports), 0])),
  );
});

test("version 2 files may end in .ts", () => {
  const text = (mark) =>
    `[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 3\n[Number of Frequencies] 1\n[Network Data]\n10 ${mark}${" 0".repeat(17)}\n[End]\n`;
  const files = [3, 1, 2].map((state) => ({ name: `state-${state}.ts`, text: text(state / 10) }));
  expect(readSystem(files, ignoreWarnings).states.map(({ s }) => s[0])).toEqual([0.1, 0.2, 0.3]);
});
