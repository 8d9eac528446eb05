import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rigolTrace, SAVES, TRACE_FORMS } from "../../../testing/file-forms.ts";
import { collector } from "../../../testing/forward.ts";
import { fewRuns } from "../../../testing/mutations.ts";
import { ignoreWarnings, TooLarge } from "../../errors.ts";
import { decodeText } from "../text.ts";
import { readNetworks, readTrace } from "./read.ts";

const POINTS = [
  { hertz: 1e9, re: 0.3, im: -0.4 },
  { hertz: 1.5e9, re: -0.1, im: 0.25 },
  { hertz: 2.25e9, re: 0.02, im: 0.6 },
];

function read(text, options = {}, name = "trace") {
  const warn = collector();
  const { gamma, referenceOhms } = readTrace({ name, text }, warn, options);
  const points = Array.from(gamma.frequencies, (hertz, i) => ({ hertz, re: gamma.re[i], im: gamma.im[i] }));
  return { points, referenceOhms, warnings: warn.warnings.join("\n") };
}

const near = (points) =>
  points.map(({ hertz, re, im }) => ({
    hertz: expect.closeTo(hertz, 2),
    re: expect.closeTo(re, 9),
    im: expect.closeTo(im, 9),
  }));

const part = fc.integer({ min: 1, max: 700 }).chain((n) => fc.constantFrom(n / 1e3, -n / 1e3));
const anyPoints = fc
  .uniqueArray(
    fc.record({ hertz: fc.integer({ min: 10, max: 110_000 }).map((megahertz) => megahertz * 1e6), re: part, im: part }),
    { minLength: 3, maxLength: 9, selector: ({ hertz }) => hertz },
  )
  .map((points) => points.toSorted((a, b) => a.hertz - b.hertz));

describe.each(Object.entries(TRACE_FORMS))("%s", (_, write) => {
  test("gives its values, whatever it is called and however it was saved", () => {
    fc.assert(
      fc.property(
        anyPoints,
        fc.constantFrom(...Object.values(SAVES)),
        fc.constantFrom("DATA_1", "a.txt", "a.csv"),
        (points, save, name) => {
          expect(read(decodeText(save(write(points))), {}, name).points).toEqual(near(points));
        },
      ),
      fewRuns(30),
    );
  });
});

test.each([
  "Keysight",
  "Anritsu",
  "LibreVNA",
  "CITIfile with a list",
  "FieldFox in two blocks",
  "FieldFox on a Smith chart",
])("%s is read after a European spreadsheet has saved it", (form) => {
  const cells = (line) =>
    /^[-\d]/.test(line)
      ? line.replaceAll(",", ";").replaceAll(".", ",")
      : form.startsWith("CITI")
        ? line
        : line.replaceAll(",", ";");
  expect(
    read(
      TRACE_FORMS[form](POINTS)
        .split("\n")
        .map((line) => `${cells(line)};;`)
        .join("\n"),
    ).points,
  ).toEqual(near(POINTS));
});

test("a CITIfile's segments are spread evenly", () => {
  const text =
    "CITIFILE A.01.00\n#NA VERSION HP8510C\nNAME DATA\nVAR FREQ MAG 3\nDATA S RI\nSEG_LIST_BEGIN\nSEG 2E9 4E9 3\nSEG_LIST_END\nBEGIN\n1E-1,0\n0,2E-1\n-3E-1,0\nEND\n";
  expect(read(text).points).toEqual([
    { hertz: 2e9, re: 0.1, im: 0 },
    { hertz: 3e9, re: 0, im: 0.2 },
    { hertz: 4e9, re: -0.3, im: 0 },
  ]);
});

test("a two-port gives S11 and says so, or the port that is asked for", () => {
  const text = "# GHz S RI R 50\n1 0.1 0 0.9 0 0.9 0 0.2 0\n2 0.3 0 0.8 0 0.8 0 0.4 0\n";
  expect(read(text, {}, "a.s2p")).toMatchObject({
    points: [{ re: 0.1 }, { re: 0.3 }],
    warnings: expect.stringMatching(/S11.*--trace-port/),
  });
  expect(read(text, { tracePort: 2 }, "a.s2p").points).toMatchObject([{ re: 0.2 }, { re: 0.4 }]);
});

test("Touchstone may have −inf dB, and segments out of order", () => {
  const { points } = read("# GHz S DB R 50\n3 -inf 0\n4 -20 0\n1 0 180\n2 -20 90\n", {}, "a.s1p");
  expect(points).toEqual(
    near([
      { hertz: 1e9, re: -1, im: 0 },
      { hertz: 2e9, re: 0, im: 0.1 },
      { hertz: 3e9, re: 0, im: 0 },
      { hertz: 4e9, re: 0.1, im: 0 },
    ]),
  );
});

test("port impedances that contradict the option line are warned of, and those that agree are not", () => {
  const text = (ohms) =>
    `# GHz S MA R 50\n9 0.5 10\n! Gamma 0 130\n! Port Impedance ${ohms} 0\n10 0.5 20\n! Port Impedance ${ohms} 0\n`;
  expect(read(text(498.7), {}, "a.s1p").warnings).toMatch(/impedance/i);
  expect(read(text(50), {}, "a.s1p").warnings).toBe("");
});

test.each([
  ["a sweep against time", "! Sweep type: CW time\n# S S RI R 50\n0 0.1 0\n0.001 0.1 0\n", /time/],
  ["a table against time", "Time (s),S11 (dB),S11 (deg)\n0,-3,10\n1,-3,20\n", /against time/],
  ["a magnitude with no phase", "Frequency (GHz),S11 (dB)\n1,-3\n2,-4\n", /phase/],
  [
    "a magnitude that may be in dB",
    "Frequency (GHz),S11 Magnitude,S11 Phase (deg)\n1,0.3,10\n2,0.4,20\n",
    /--trace-format/,
  ],
  ["a transmission alone", "Frequency (GHz),S21 (dB),S21 (deg)\n1,-3,10\n2,-4,20\n", /no reflection/],
  ["a FieldFox's magnitudes", TRACE_FORMS["FieldFox in two blocks"](POINTS).replace(/END[^]*/, "END"), /phase/],
  ["a phase at other frequencies", TRACE_FORMS["Keysight in two blocks"](POINTS).replace("\n15", "\n16"), /phase/],
  ["a phase that could be either's", "Freq (GHz),S21 (dB),S11 (dB),Phase (deg)\n1,-3,-9,10\n", /phase/],
  ["Touchstone that goes on after END", "# GHz S RI\n1 0 0\nEND\n2 0 0\n", /line 4.*after the END/],
  ["a Rigol's distance to fault", rigolTrace(POINTS, "DTF"), /"DTF"/],
  ["a Rigol's transmission", rigolTrace(POINTS, "S21"), /no reflection/],
  ["a Rigol's trace that lacks a point", rigolTrace(POINTS).replace(/2.ampz.*/, ""), /as many points/],
  ["a CITIfile cut short", TRACE_FORMS["CITIfile with a list"](POINTS).slice(0, -6), /cut short/],
  ["an MDIF file cut short", TRACE_FORMS["MDIF with types"](POINTS).slice(0, -4), /cut short/],
])("%s is refused", (_, text, message) => {
  expect(() => read(text, {}, "a.s1p")).toThrow(message);
});

test("an ambiguous table is settled by its option", () => {
  const text = "Frequency (GHz),S11 Magnitude,S11 Phase (deg)\n1,0.3,90\n2,0.4,180\n";
  expect(read(text, { traceFormat: "MA" }).points).toEqual(
    near([
      { hertz: 1e9, re: 0, im: 0.3 },
      { hertz: 2e9, re: -0.4, im: 0 },
    ]),
  );
});

test("our own flags stay with their points", () => {
  const { quality } = readTrace(
    { name: "a.s1p", text: "# GHz S RI R 50\n3 0 0\n2 0 0\n1 0 0 ! flagged: ambiguous\n" },
    ignoreWarnings,
  ).gamma;
  expect([...quality].map(Boolean)).toEqual([true, false, false]);
});

test("a CITIfile of two variables has a sweep for each value of the outer", () => {
  const text =
    "CITIFILE A.01.00\nNAME SP\nVAR Vb MAG 2\nVAR freq MAG 2\nDATA S[1,1] RI\nVAR_LIST_BEGIN\n0\n5\nVAR_LIST_END\nVAR_LIST_BEGIN\n1e9\n2e9\nVAR_LIST_END\nBEGIN\n0.1,0\n0.2,0\n0.3,0\n0.4,0\nEND\n";
  const sweeps = readNetworks({ name: "a", text }, ignoreWarnings).map(({ variables, s }) => [variables.Vb, ...s]);
  expect(sweeps).toEqual([
    ["0", 0.1, 0, 0.2, 0],
    ["5", 0.3, 0, 0.4, 0],
  ]);
});

test("a Rigol's points go by their numbers, and its memory trace is ignored", () => {
  const points = Array.from({ length: 12 }, (_, i) => ({ hertz: 1e9 + i * 1e8, re: i / 20, im: -0.1 }));
  expect(read(rigolTrace(points)).points).toEqual(near(points));
  expect(read(rigolTrace(points).replace(/m_f64Stop.*/, "m_f64Span=1100000000")).points).toEqual(near(points));
});

test("a later block adds rows, or completes a parameter, and never replaces one", () => {
  const block = (heading, row) => `BEGIN CH1_DATA\nFreq(Hz),${heading}\n${row}\nEND\n`;
  const first = block("S11(DB),S11(DEG)", "1e9,-20,0");
  expect(read(first + block("S11(DB),S11(DEG)", "2e9,0,0")).points).toMatchObject([{ re: 0.1 }, { re: 1 }]);
  expect(read(first + block("S11(REAL),S11(IMAG)", "1e9,0.5,0"))).toMatchObject({
    points: [{ re: 0.1 }],
    warnings: expect.stringMatching(/line 4: what follows END/),
  });
  expect(() => read(first + block("S11(DB),S11(DEG)", "2e9,0,x"))).toThrow(/line 7/);
  const phase = TRACE_FORMS["FieldFox in two blocks"](POINTS).replace(/END\n.*\n.*\n/, "END\n! DATA Freq,Phase\n");
  expect(read(phase).points).toEqual(near(POINTS));
});

const SEGMENT = "SEG_LIST_BEGIN\nSEG 1 2 200001\nSEG_LIST_END\n";
test.each([
  ["variables that are long lists", `CITIFILE\n${"VAR v MAG 200001\n".repeat(2000)}DATA S RI\n${SEGMENT.repeat(2000)}`],
  ["a line of names", `BEGIN a\n% ${"a ".repeat(200_000)}\n1 2\nEND\n`],
  ["sweeps of one parameter among 256", `BEGIN a\n% f S[16,16](complex)\n${"1 0 0\n".repeat(11_000)}END\n`.repeat(9)],
  ["rows that end early", `Freq (Hz),S11 (dB),S11 (deg)${",x".repeat(3000)}\n${"1,0\n".repeat(10_000)}`],
])("the limits are on what a file expands to: %s", (_, text) => {
  expect(() => readNetworks({ name: "a", text }, ignoreWarnings)).toThrow(TooLarge);
});

test("S[1,11] and S[11,1] are different parameters, and one that is listed twice is refused", () => {
  const ports = (names) =>
    readNetworks({ name: "a", text: `BEGIN a\n% f ${names}\n1 0.1 0 0.2 0\nEND\n` }, ignoreWarnings);
  const [{ s }] = ports("S[1,11](complex) S[11,1](complex)");
  expect([s[2 * 10], s[2 * 10 * 11]]).toEqual([0.1, 0.2]);
  expect(() => ports("S[2,1](complex) S[2,1](complex)")).toThrow("S21 is there twice");
});

test("frequencies with no unit are taken as Hz, with a warning where they could be kHz", () => {
  const table = (first) => `Frequency,Re,Im\n${first},0.1,0.2\n${2 * first},0.1,0.3\n`;
  expect(read(table(8.2e9)).warnings).toBe("");
  expect(read(table(8.2e6)).warnings).toContain("were taken as Hz");
  expect(read(table(8.2e6), { frequencyUnit: "kHz" })).toMatchObject({ points: [{ hertz: 8.2e9 }, {}], warnings: "" });
});
