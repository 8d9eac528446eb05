import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { collector } from "../../../testing/forward.ts";
import { InputError } from "../../errors.ts";
import { linearGrid } from "../../network/grid.ts";
import { writeSheet } from "../csv/write.ts";
import { readDetectorTable, writeDetectorTable } from "../detector-table.ts";
import { readReadings } from "./read.ts";
import { writeReadings } from "./write.ts";
import { decodeText } from "../text.ts";

const HEADING = "Frequency (GHz),State 1 (mV),State 2 (mV),State 3 (mV)";
const CLEAN = `${HEADING}\n8.2,-1.5,-2.25,-3.125\n12.4,-4,-5.5,-6.75\n`;
const EXPECTED = {
  frequencies: [8.2e9, 12.4e9],
  states: 3,
  unit: "V",
  values: [-1.5, -2.25, -3.125, -4, -5.5, -6.75].map((mv) => expect.closeTo(mv / 1e3, 15)),
};

function read(content, options) {
  const warn = collector();
  const { frequencies, values, ...rest } = readReadings(decodeText(Buffer.from(content)), warn, options);
  return {
    readings: { ...rest, frequencies: [...frequencies], values: [...values] },
    warnings: warn.warnings.join("\n"),
  };
}

const european = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const microvolts = "Freq [MHz],state_1 [µV],state_2 [µV],state_3 [µV]\n8200,-1500,-2250,-3125\n12400,-4000,-5500,-6750";

describe("readings", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      "with a byte-order mark and CRLF": `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`,
      "with lone CRs": CLEAN.replaceAll("\n", "\r"),
      "in UTF-16": Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le"),
      "in big-endian UTF-16 with no mark": Buffer.from(CLEAN, "utf16le").swap16(),
      "in a Windows code page": Buffer.from(microvolts, "latin1"),
      "with uV": microvolts.replaceAll("µ", "u"),
      "with semicolons and decimal commas": european,
      "with quoted decimal commas": european.replace(/[^;\n]+/g, '"$&"').replaceAll(";", ","),
      "with grouped digits":
        "Frequency (MHz);State 1 (mV);State 2 (mV);State 3 (mV)\n8.200;-1,5;-2,25;-3,125\n12.400,0;-4;-5,5;-6,75",
      "in upper case": CLEAN.toUpperCase(),
      "under a preamble": `Bench 2, "run 7\nFrequency points,101\n\n${CLEAN}`,
      "with empty rows and trailing separators": CLEAN.replaceAll("\n", ",,\n,,,\n\n"),
      "with its states in another order":
        "State 3 (mV),Frequency (GHz),State 1 (V),State 2 (mV)\n-3.125,8.2,-0.0015,-2.25\n-6.75,12.4,-0.004,-5.5",
      "with falling frequencies": `${HEADING}\n12.4,-4,-5.5,-6.75\n8.2,-1.5,-2.25,-3.125`,
      "with a row of units": `Frequency,State 1,State 2 (mV),State 3\n[GHz],mV,mV,(mV)${CLEAN.slice(HEADING.length)}`,
      "with fullwidth digits and brackets": CLEAN.replace(/[()\d]/g, (c) =>
        String.fromCharCode(c.charCodeAt(0) + 0xfee0),
      ),
      "with comments among the rows": CLEAN.replace("12.4", "# RF was off here\n12.4"),
      "with true minus signs": CLEAN.replaceAll("-", "−"),
    }),
  )("%s read alike", (_, content) => {
    expect(read(content)).toEqual({ readings: EXPECTED, warnings: "" });
  });

  test.each(["", "9.9E+37", "#N/A", "#DIV/0!", "#WERT!"])("a cell of %j costs only that reading", (cell) => {
    const { readings, warnings } = read(CLEAN.replace("-5.5", cell));
    expect(readings.values).toEqual(EXPECTED.values.with(4, NaN));
    expect(warnings).toMatch(/line 3: state 2/);
  });

  test.each([
    [CLEAN.replace(" (GHz)", ""), /line 1: .*--frequency-unit/, { frequencyUnit: "GHz" }],
    [CLEAN.replaceAll(" (mV)", ""), /line 1: .*--reading-unit/, { readingUnit: "mV" }],
    [
      CLEAN.replace("State 3", "State 2"),
      /line 1: state 2 is repeated.*--states-by-position/,
      { statesByPosition: true },
    ],
    [CLEAN.replace("State 3", "State 4"), /line 1: state 3 is missing/, { statesByPosition: true }],
  ])("an ambiguous file names the flag that settles it: %#", (text, message, options) => {
    expect(() => read(text)).toThrow(message);
    expect(read(text, options).readings).toEqual(EXPECTED);
  });

  test.each([
    [CLEAN.replace("-5.5", "-5.5x"), /line 3: "-5.5x" under "State 2 \(mV\)" is not a number/],
    [CLEAN.replace("-5.5", "-5,5"), /line 3: there are 5 cells under 4 headings/],
    [CLEAN.replace("12.4", ""), /line 3: the frequency is missing/],
    [CLEAN.replace("2 (mV)", "2 (dBm)"), /line 1: .*different quantities/],
    [CLEAN.replace("2 (mV)", "2 (mA)"), /line 1: .*not a known unit/],
    [european.replace("-5,5", "-5.5"), /line 2: "-3,125" is ambiguous/],
    [CLEAN.replace("12.4", "#REF!"), /line 3: the frequency is missing/],
    [CLEAN.replace("\n", "\nGHz,V,V,V\n"), /line 1: "State 1 \(mV\)" is in "mV or V"/],
    [HEADING, /no data/],
    ["8.2,1,2,3", /no heading/],
    ["", /empty/],
    ["PK\x03\x04", /workbook/],
  ])("bad input is refused: %#", (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  const sweeps = fc
    .record({
      points: fc.integer({ min: 1, max: 5 }),
      states: fc.integer({ min: 3, max: 12 }),
      unit: fc.constantFrom("V", "dBm", "dB"),
    })
    .chain(({ points, states, unit }) =>
      fc
        .float64Array({ minLength: points * states, maxLength: points * states, min: -98, max: 98, noNaN: true })
        .map((values) => ({
          frequencies: linearGrid(8.2e9, 12.4e9, points),
          states,
          unit,
          values: values.map((value, i) => (i % 7 === 5 ? NaN : value + 0)),
        })),
    );

  test("whatever is written reads back to the last digit", () => {
    fc.assert(
      fc.property(sweeps, (sweep) => void expect(readReadings(writeReadings(sweep), collector())).toEqual(sweep)),
    );
  });

  test("a damaged file gives a clear error or a well-formed sweep", () => {
    const damage = fc.array(
      fc.record({
        at: fc.nat(),
        cut: fc.nat(6),
        insert: fc.oneof(fc.constantFrom("\n", ",", ";", '"', "(", "e999", "State 1"), fc.string({ unit: "binary" })),
      }),
      { maxLength: 4 },
    );
    fc.assert(
      fc.property(sweeps, damage, (sweep, edits) => {
        const text = edits.reduce(
          (now, { at, cut, insert }) => now.slice(0, at % now.length) + insert + now.slice((at % now.length) + cut),
          writeReadings(sweep),
        );
        let readings;
        try {
          ({ readings } = read(text));
        } catch (error) {
          return error instanceof InputError;
        }
        expect(readings.values).toHaveLength(readings.states * readings.frequencies.length);
        expect(readings.frequencies.every((hertz, i, all) => hertz < Infinity && hertz >= (all[i - 1] ?? 0))).toBe(
          true,
        );
        expect(readings.values.some((value) => Math.abs(value) === Infinity)).toBe(false);
      }),
    );
  });
});

test("a detector table is sorted, its repeats averaged, and it reads back", () => {
  const text =
    "Diode 7\nAtten. [dB];Freq [MHz];Output [mV]\n10;9000;-1\n0;9000;-8\n10;9000;-2\n0;8000;-9,5\n10;8000;-1,25\n";
  const table = readDetectorTable(text, collector());
  expect(table).toEqual({
    frequencies: Float64Array.of(8e9, 9e9),
    runs: [
      { attenuationsDb: [0, 10], volts: [-0.0095, -0.00125] },
      { attenuationsDb: [0, 10], volts: [-0.008, -0.0015] },
    ],
  });
  expect(readDetectorTable(writeDetectorTable(table), collector())).toEqual(table);
});

test("text in a sheet stays text", () => {
  expect(writeSheet([["=1+1", 'a,"b"', -1.5, NaN]])).toBe(`"'=1+1","a,""b""",-1.5,\n`);
});
