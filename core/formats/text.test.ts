import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText, keepAscii } from "./text.ts";

test("a line end of any kind is one LF, wherever it falls in a long file", () => {
  for (const end of ["\n", "\r\n", "\r", "\r\r\n"]) {
    for (let before = 2 ** 16 - 4; before <= 2 ** 16 + 1; before++) {
      const lines = ["a".repeat(before), "b", ""];
      expect(decodeText(Buffer.from(lines.join(end))).split("\n")).toEqual(lines);
    }
  }
});

test("a file's ASCII holds its rows, in any encoding", () =>
  fc.assert(
    fc.property(
      fc.array(fc.stringMatching(/^[\d.,; -]+$/)),
      fc.constantFrom("\n", "\r\n", "\r"),
      fc.constantFrom(["utf8", ""], ["utf8", "\ufeff"], ["utf16le", "\ufeff"], ["latin1", ""]),
      (rows, end, [encoding, mark]) => {
        const bytes = Buffer.from([`${mark}! 23 °C`, ...rows].join(end), encoding);
        expect(bytes.toString("utf8", 0, keepAscii(bytes)).split("\n")).toEqual(["! 23 C", ...rows]);
      },
    ),
  ));

test("a file of too many lines is refused", () => {
  expect(() => decodeText(Buffer.alloc(10_000_001, "\n"))).toThrow(/at most 10,000,000 lines/);
});
