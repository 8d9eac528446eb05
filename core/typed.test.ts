import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "./errors.ts";
import { parseFrequency, parseNumber } from "./typed.ts";

test.each([
  ["9e9", 9e9],
  ["9", 9e9],
  ["10,3", 10.3e9],
  ["10,300", 10.3e9],
  ["10,300 GHz", 10.3e9],
  ["10,300 MHz", 10.3e9],
  ["10 300mhz", 10.3e9],
  ["8,200,000,000", 8.2e9],
  ["8.200.000.000 Hz", 8.2e9],
  [" .5G ", 5e8],
  ["50k", 5e4],
])("the frequency %s", (text, hertz) => expect(parseFrequency(text)).toBe(hertz));

test.each([
  ["1,601", { whole: true }, 1601],
  ["1.601", { whole: true }, 1601],
  ["1 601", {}, 1601],
  ["1'601", {}, 1601],
  ["2k", {}, 2000],
  ["1,601.5", {}, 1601.5],
  ["1.601,5", {}, 1601.5],
  ["0,125", {}, 0.125],
  ["1.250", {}, 1.25],
  ["− 3 dbm", { unit: "dBm" }, -3],
  ["0.5 in", { unit: "mm" }, 12.7],
  ["20 ms", { unit: "s" }, 0.02],
  ["0.4V", { unit: "mV" }, 400],
])("the number %s", (text, typing, value) => expect(parseNumber(text, typing)).toBe(value));

test("what could be two things, or is in the wrong unit, is refused in plain words", () => {
  expect(() => parseNumber("1,250")).toThrow("1,250 could be 1250 or 1.250");
  expect(() => parseNumber("3 W", { unit: "dBm" })).toThrow('"W" does not fit here; use dBm');
  expect(() => parseNumber("0x10")).toThrow("is not a number");
  expect(() => parseFrequency("9000")).toThrow("give 9000 its unit");
  for (const text of ["-9", "9 dB", "1,2,3", ""]) expect(() => parseFrequency(text)).toThrow("is not a frequency");
});

test("a count reads back as any of these countries writes it, and any text gives a number or a complaint", () => {
  const locales = fc.constantFrom("en-US", "de-DE", "fr-FR", "de-CH", "sv-SE");
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 9e6 }), locales, (count, locale) => {
      // 2.000 is two, written with decimals.
      fc.pre(!/^\d+\.000$/.test(count.toLocaleString(locale)));
      expect(parseNumber(count.toLocaleString(locale), { whole: true })).toBe(count);
    }),
  );
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."0159,.e-+ kGm") }), (text) => {
      for (const parse of [parseNumber, parseFrequency]) {
        try {
          expect(parse(text)).not.toBeNaN();
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }
    }),
  );
});
