import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { READINGS_FORMS, SAVES } from "../../../testing/file-forms.ts";
import { collector } from "../../../testing/forward.ts";
import { fewRuns } from "../../../testing/mutations.ts";
import { ANY_FREQUENCY } from "../../detector/table.ts";
import { ignoreWarnings } from "../../errors.ts";
import { readDetectorTable } from "../detector-table.ts";
import { identify } from "../identify.ts";
import { decodeText } from "../text.ts";
import { readReadings } from "./read.ts";

const GIGAHERTZ = [8.2, 10.35, 12.4];
const ROWS = [
  [-1.5, -2.25, -3.5, -4.75],
  [-5.5, -6.25, -7.5, -8.75],
  [-9.5, -10.25, -11.5, -12.75],
];

function read(text, options) {
  const warn = collector();
  const { frequencies, values, states, unit } = readReadings(text, warn, options);
  return { frequencies: [...frequencies], values: [...values], states, unit, warnings: warn.warnings.join("\n") };
}

const expected = (gigahertz, rows) => ({
  frequencies: gigahertz.map((each) => expect.closeTo(each * 1e9, 2)),
  values: rows.flat().map((mv) => expect.closeTo(mv / 1e3, 12)),
  states: rows[0].length,
  unit: "V",
});

const anySweep = fc
  .tuple(
    fc.uniqueArray(fc.integer({ min: 100, max: 4000 }), { minLength: 3, maxLength: 7 }),
    fc.integer({ min: 3, max: 12 }),
  )
  .chain(([frequencies, states]) =>
    fc.tuple(
      fc.constant(frequencies.toSorted((a, b) => a - b).map((each) => each / 100)),
      fc.array(
        fc.array(
          fc.integer({ min: 1, max: 80_000 }).map((each) => -each / 100),
          { minLength: states, maxLength: states },
        ),
        { minLength: frequencies.length, maxLength: frequencies.length },
      ),
    ),
  );

describe.each(Object.entries(READINGS_FORMS))("readings %s", (_, write) => {
  test("give their values however they were saved, and are known for readings", () => {
    fc.assert(
      fc.property(anySweep, fc.constantFrom(...Object.values(SAVES)), ([gigahertz, rows], save) => {
        const text = decodeText(save(write(gigahertz, rows)));
        expect(read(text)).toMatchObject(expected(gigahertz, rows));
        expect(identify({ name: "a.s1p.bak", text }, {})).toBe("readings");
      }),
      fewRuns(30),
    );
  });

  test("are read with decimal commas", () => {
    const text = write(GIGAHERTZ, ROWS)
      .replaceAll(",", ";")
      .replace(/(\d)\.(\d)/g, "$1,$2");
    expect(read(text)).toMatchObject(expected(GIGAHERTZ, ROWS));
  });
});

test("a malformed frequency above transposed readings is named as that", () => {
  const rows = [1, 2, 3].map((state) => `State ${state} (mV),1,2,3,4\n`).join("");
  expect(() => read(`Frequency (GHz),8,,10,11\n${rows}`)).toThrow(/line 1: the frequency is missing/);
});

test("a dash in the row of units leaves the heading's unit", () => {
  const text = "Frequency (GHz),State 1 (mV),State 2 (mV),State 3 (mV)\nGHz,-,mV,[-]\n10,1,2,3\n";
  expect(read(text)).toMatchObject(expected([10], [[1, 2, 3]]));
});

test("a bias in a heading is not the readings' unit, and keeps its sign", () => {
  const text = "Frequency (GHz),2 V,-4 V,-400 mV,0V\n10,-31,-34,-33,-32\n";
  expect(() => read(text)).toThrow(/--reading-unit/);
  expect(read(text, { readingUnit: "dBm" })).toMatchObject({
    unit: "dBm",
    values: [-34, -33, -32, -31],
    warnings: expect.stringContaining("-4 V, -400 mV, 0V, 2 V"),
  });
  expect(read(text, { readingUnit: "dBm", statesByPosition: true }).values).toEqual([-31, -34, -33, -32]);
});

test.each(["9.9E+37", "-9.9e37", "9.91E37", "-999", "-9999.0", "inf", "OVLD", "+9.99999E+9"])(
  "%s loses that reading alone",
  (cell) => {
    const { values, warnings } = read(
      `Frequency (GHz),State 1 (mV),State 2 (mV),State 3 (mV)\n9,12,${cell},14\n10,15,16,17\n`,
    );
    expect(values).toEqual([0.012, NaN, 0.014, 0.015, 0.016, 0.017]);
    expect(warnings).toMatch(/line 2: state 2/);
  },
);

test.each(["-200", "-99.99", "-100", "-187.3"])(
  "%s dBm is a sentinel among readings near −20, and a reading among others near it",
  (cell) => {
    const among = (other) =>
      read(`Frequency (GHz),State 1 (dBm),State 2 (dBm),State 3 (dBm)\n9,${other},${cell},${other}\n`);
    expect(among(-20.5)).toMatchObject({
      values: [-20.5, NaN, -20.5],
      warnings: expect.stringMatching(/line 2: state 2/),
    });
    expect(among(Number(cell) + 12.5).values[1]).toBe(Number(cell));
  },
);

test("an .lvm file may have an X column for each channel, or only a start and a step", () => {
  const lvm = (gap, heading, rows) =>
    [
      ["Y_Unit_Label", "mV"],
      ["X_Dimension", "Frequency"],
      ["X_Unit_Label", "GHz"],
      ["X0", "9,0E+0"],
      ["Delta_X", "0,5"],
    ]
      .map(([name, value]) => `${name}\t${[value, value, value].join(gap)}\n`)
      .join("") + `${heading}\n${rows}`.replaceAll(" ", "\t");
  const whole = expected(
    [9, 9.5],
    [
      [1.5, 2, 3],
      [4, 5, 6],
    ],
  );
  expect(read(lvm("\t\t", "X_Value S1 X_Value S2 X_Value S3", "9 1,5 9 2 9 3\n9,5 4 9,5 5 9,5 6"))).toMatchObject(
    whole,
  );
  expect(read(lvm("\t", "X_Value S1 S2 S3", " 1,5 2 3\n 4 5 6"))).toMatchObject(whole);
});

test("transposed readings may have many frequencies", () => {
  const gigahertz = Array.from({ length: 30_000 }, (_, i) => 8 + i / 1e4);
  const text = READINGS_FORMS.transposed(
    gigahertz,
    gigahertz.map(() => [1, 2, 3]),
  );
  expect(read(text).frequencies).toHaveLength(gigahertz.length);
});

test("999 is a reading where the others lie near it", () => {
  expect(read("Frequency (GHz),State 1 (mV),State 2 (mV),State 3 (mV)\n9,950,999,1100\n").values).toEqual([
    0.95, 0.999, 1.1,
  ]);
});

test("with no heading, the options give one", () => {
  const text = "9000 1 2 3\n9500 4 5 6\n";
  expect(() => read(text)).toThrow(/--frequency-unit, --reading-unit and --states-by-position/);
  expect(read(text, { frequencyUnit: "MHz", readingUnit: "mV", statesByPosition: true })).toMatchObject(
    expected(
      [9, 9.5],
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
    ),
  );
});

test("two frequency columns that differ are refused, until one is named", () => {
  const text = "Freq set (GHz),Freq out (GHz),State 1 (mV),State 2 (mV),State 3 (mV)\n3,9,1,2,3\n4,12,4,5,6\n";
  expect(() => read(text)).toThrow(/--frequency-column/);
  expect(read(text, { frequencyColumn: "2" }).frequencies).toEqual([9e9, 12e9]);
});

describe("a detector table", () => {
  const table = (text) => readDetectorTable(text, ignoreWarnings);
  const run = (volts) => ({ attenuationsDb: [0, 5, 10], volts });

  test("may be against input power, with no frequency", () => {
    expect(table("Input power (dBm),Output (mV)\n-20,4\n-15,12\n-10,35\n")).toEqual({
      frequencies: Float64Array.of(ANY_FREQUENCY),
      runs: [run([0.035, 0.012, 0.004])],
    });
  });

  test("may have a column for each frequency", () => {
    expect(table("Attenuation (dB),12 GHz (mV),8 GHz (mV)\n0,30,35\n5,10,12\n10,3,4\n")).toEqual({
      frequencies: Float64Array.of(8e9, 12e9),
      runs: [run([0.035, 0.012, 0.004]), run([0.03, 0.01, 0.003])],
    });
  });

  test("leaves out a step that overloaded the meter", () => {
    expect(
      table("Frequency (GHz),Attenuation (dB),Detector (V)\n9,-5,9.9E+37\n9,0,0.035\n9,5,0.012\n9,10,0.004\n").runs,
    ).toEqual([run([0.035, 0.012, 0.004])]);
  });
});
