import fc from "fast-check";
import { expect, test } from "vitest";
import { parseFlukeReading } from "./fluke-8840a.ts";
import { ExchangeFault } from "./link.ts";
import { parseFloats, parseNumber, parseNumbers } from "./replies.ts";
import { askBlock } from "./scpi.ts";

test.each([
  ["+12.3456E-3", 0.0123456],
  ["-199.999E-3", -0.199999],
  ["+9.99999E+9", /overloaded/],
  ["-9.99999E+9", /overloaded/],
  ["+1.0071E+21", /error 71/],
  ["+12.345E-3", /not a reading/],
  ["+12.3456E-", /not a reading/],
  ["+12.3456E+3", /on this range/],
])("the Fluke's %s", (reply, outcome) => {
  if (outcome instanceof RegExp) expect(() => parseFlukeReading(reply, 0.2)).toThrow(outcome);
  else expect(parseFlukeReading(reply, 0.2)).toBe(outcome);
});

test.each(["", " ", "0x10", "1,2", "1.5 V", "NaN", "Infinity", "9.9E37", "-9.9E37", "9.91E37", "1E999"])(
  "%j is no reading",
  (reply) => expect(() => parseNumber(reply)).toThrow(ExchangeFault),
);

/** Resolves to the values, or to none after an ExchangeFault. */
async function orNone(parse) {
  try {
    return await parse();
  } catch (error) {
    if (error instanceof ExchangeFault) return [];
    throw error;
  }
}

test("any reply gives a fault, or numbers that an instrument could mean", () => {
  const reply = fc.string({ unit: fc.constantFrom(..."0123456789+-.,E #\0é") });
  return fc.assert(
    fc.asyncProperty(reply, fc.uint8Array({ minLength: 16, maxLength: 16 }), async (text, bytes) => {
      const parsers = [
        () => [parseNumber(text)],
        () => parseNumbers(text, 2),
        () => [parseFlukeReading(text, 2)],
        () => parseFloats(Buffer.from(bytes), "float32-be"),
        () => parseFloats(Buffer.from(bytes), "float64-le"),
      ];
      for (const parse of parsers) for (const value of await orNone(parse)) expect(Math.abs(value)).toBeLessThan(1e30);
    }),
  );
});

test("a block is taken only if its header gives the length that was asked for", () =>
  fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(..."#0128"), maxLength: 5 }), async (header) => {
      let rest = Buffer.from(`${header}abcdefgh\n${"x".repeat(20)}`);
      const io = { send() {}, readBytes: (count) => [rest.subarray(0, count), (rest = rest.subarray(count))][0] };
      const block = await orNone(() => askBlock(io, "DATA?", 8, true));
      expect(block.length).toBe(/^#(18|208)/.test(header) ? 8 : 0);
    }),
    { examples: [["#18"], ["#208"], ["#12"], ["#0"]] },
  ));
