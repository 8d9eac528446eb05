import fc from "fast-check";
import { expect, test } from "vitest";
import { workbookOf, zipOf } from "../../../testing/archives.ts";
import { collector } from "../../../testing/forward.ts";
import { fewRuns } from "../../../testing/mutations.ts";
import { InputError, TooLarge } from "../../errors.ts";
import { readReadings } from "../readings/read.ts";
import { readOneMember, unpack } from "./unpack.ts";

const HEADING = ["Frequency (GHz)", "State 1 (V)", "State 2 (V)", "State 3 (V)"];

async function readings(bytes, options = {}) {
  const warn = collector();
  const { values } = readOneMember(await unpack("book", bytes), warn, options, ({ text }, warn) =>
    readReadings(text, warn),
  );
  return { values: [...values], warnings: warn.warnings.join("\n") };
}

test("an archive gives its files by their names, without the hidden files that macOS adds", async () => {
  const bytes = zipOf({
    "bänk/a.txt": "one\r\n",
    "__MACOSX/bänk/._a.txt": "\0",
    "bänk\\b.txt": "two",
    "photo.png": Buffer.from("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "latin1"),
  });
  expect(await unpack("a.dat", bytes)).toMatchObject([
    { name: "bänk/a.txt", text: "one\n" },
    { text: "two" },
    { name: "photo.png", problem: expect.stringMatching(/not a text/) },
  ]);
});

test("the size limit holds for what an archive unpacks to, whatever it claims", async () => {
  await expect(unpack("a.zip", zipOf({ a: "1", b: "2" }, { claimed: () => 150 * 2 ** 20 }))).rejects.toThrow(TooLarge);
  await expect(unpack("a.zip", zipOf({ a: Buffer.alloc(2 ** 22, "1") }, { claimed: () => 100 }))).rejects.toThrow(
    /damaged/,
  );
  const [inner] = await unpack("a.zip", zipOf({ "b.zip": zipOf({ a: "1" }) }));
  expect(inner.problem).toMatch(/inside an archive/);
});

test("a workbook keeps every digit", async () => {
  const value = fc.double({ min: 1e-9, max: 100, noNaN: true });
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(value, value, value), { minLength: 5, maxLength: 20 }), async (rows) => {
      const book = workbookOf({
        Data: [["Bench 2"], [], ["", ...HEADING], ...rows.map((row, i) => ["", 8 + i, ...row])],
      });
      expect((await readings(book)).values).toEqual(rows.flat());
    }),
    fewRuns(8),
  );
});

test("of several sheets, the one with data is read; and of two with data, the one that is named", async () => {
  const [Notes, Plate, Horn] = [[["Measured on Monday"]], [HEADING, [9, 1, 2, 3]], [HEADING, [9, 4, 5, 6]]];
  expect(await readings(workbookOf({ Notes, Horn }))).toEqual({
    values: [4, 5, 6],
    warnings: expect.stringContaining('"Horn"'),
  });
  await expect(readings(workbookOf({ Plate, Horn }))).rejects.toThrow(/--sheet/);
  expect((await readings(workbookOf({ Plate, Horn }), { sheet: "horn" })).values).toEqual([4, 5, 6]);
});

test("a damaged workbook or archive is refused in words, or gives the same values", async () => {
  const rows = [HEADING, [9, 1, 2, 3]];
  const whole = [workbookOf({ rows }), zipOf({ "a.csv": rows.join("\n") })];
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...whole),
      fc.nat(),
      fc.integer({ min: 0, max: 255 }),
      fc.boolean(),
      async (bytes, place, byte, cut) => {
        const at = 4 + (place % (bytes.length - 4));
        const got = await readings(cut ? bytes.subarray(0, at) : Uint8Array.from(bytes).with(at, byte)).catch(
          (error) => error,
        );
        if (got instanceof Error) expect(got).toBeInstanceOf(InputError);
        else expect(got.values).toEqual([1, 2, 3]);
      },
    ),
    fewRuns(80),
  );
});

test.each([
  ["MATLAB 5.0 MAT-file\0", /writetable/],
  ["TDSm\x0e\0\0\0", /TDMS.*export/],
])("a format that is not read says how to export it: %j", async (start, remedy) => {
  await expect(unpack("run", Buffer.from(start, "latin1"))).rejects.toThrow(remedy);
});
