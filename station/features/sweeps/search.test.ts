import { expect, test } from "vitest";
import { sweepSearch } from "./search.ts";

const SWEEPS = {
  twelfth: [["SN-001", "pass"], new Date(2026, 11, 12, 9, 30)],
  noon: [["SN-002", "fail"], new Date(2026, 11, 24, 12, 12, 12)],
  late: [["SN-003", "before Dec 12 repair"], new Date(2026, 11, 31, 23, 55)],
  first: [["SN-004", "pass"], new Date(2027, 0, 1, 0, 5)],
};

test.each([
  ["Dec 12", "twelfth late"],
  ["12 December 2026", "twelfth"],
  ["Dec 24, 2026, 12:12:12 PM", "noon"],
  ["dec 1", "late"],
  ["Jan 1st", "first"],
  ["12/24/2026", "noon"],
  ["24.12.2026", "noon"],
  ["12/24/2025", ""],
  ["2026-12-31", "late"],
  ["2026-12", "twelfth noon late"],
  ["yesterday", "late"],
  ["today pass", "first"],
  ["11:55 pm", "late"],
  ["23:55", "late"],
  ["fail sn-002 dec", "noon"],
])("a search for %s finds: %s", (search, expected) => {
  const matches = sweepSearch(search, new Date(2027, 0, 1, 8));
  const found = Object.entries(SWEEPS).filter(([, [texts, date]]) => matches(texts, date.toISOString()));
  expect(found.map(([name]) => name).join(" ")).toBe(expected);
});
