import fc from "fast-check";
import { expect, test } from "vitest";
import { constant } from "../../testing/forward.ts";
import { ignoreWarnings } from "../errors.ts";
import { readLimitLines, writeLimitLines } from "../formats/limit-lines.ts";
import { linearGrid } from "../network/grid.ts";
import { judgeLimits } from "./limit-check.ts";
import { levelsOf, withLevels } from "./limit-line.ts";

const read = (text) => readLimitLines(text, ignoreWarnings);
/** |Γ| = 0.5 is −6.02 dB, and a VSWR of 3. */
const failing = (text) => judgeLimits(constant(linearGrid(8e9, 12e9, 9), 0.5), read(text)).failing;

test("a slope is straight in the unit that it was given in", () => {
  expect(failing("Start (GHz),Stop (GHz),Max (dB),Max at stop (dB)\n8,12,-2,-10")).toEqual([5, 6, 7, 8]);
  expect(failing("Start (GHz),Stop (GHz),Max (VSWR),Max at stop (VSWR)\n8,12,1.5,9.5")).toEqual([0, 1]);
  expect(failing("From [GHz];To [GHz];Min VSWR;Max VSWR;Max (dB)\n8;9;1;2,9;\n11;12;1;3,1;-7")).toEqual([
    0, 1, 2, 6, 7, 8,
  ]);
});

test.each([
  ["Start (GHz),Stop (GHz),Max (dB),Max at stop (dB)\n,12,-2,-10", "line 2: a sloped limit needs a start"],
  ["Start (GHz),Stop (GHz),Max (dB),Max at stop (dB)\n8,12,,-10", "none at the start"],
  ["Start (GHz),Stop (GHz),Max (VSWR)\n8,12,0.5", "must be above 1"],
  ["Start (GHz),Stop (GHz),Min (dB),Max (dB),Max at stop (dB)\n8,12,-20,-10,-30", "the minimum is above the maximum"],
  ["Start (GHz),Stop (GHz),Min (dB),VSWR\n8,12,-20,2", '"VSWR" is neither'],
])("refused: %s", (text, cause) => expect(() => read(text)).toThrow(cause));

test("any limits come back from their file", () => {
  const levels = fc.uniqueArray(fc.integer({ min: 11, max: 90 }), { minLength: 1, maxLength: 2 });
  const line = fc.tuple(fc.boolean(), fc.constantFrom("min", "max"), levels).map(([inVswr, side, tenths]) => {
    const bare = { startHz: 8e9, stopHz: 9e9, minDb: null, maxDb: null, ...(inVswr && { inVswr }) };
    const typed = tenths.map((each) => each / (inVswr ? 10 : -10));
    expect(levelsOf(withLevels(bare, side, typed), side)).toEqual(typed);
    return withLevels(bare, side, typed);
  });
  fc.assert(
    fc.property(fc.array(line, { minLength: 1 }), (lines) => void expect(read(writeLimitLines(lines))).toEqual(lines)),
  );
});
