import fc from "fast-check";
import { expect, test } from "vitest";
import { fill, replyReader } from "./templates.ts";

test("numbers are written in full, or to the decimals asked for", () => {
  expect(fill("F {Hz} {MHz:1} X{value}", { Hz: 8.2e9, MHz: 433.92, value: 1e-7 })).toBe(
    "F 8200000000 433.9 X0.000000100000",
  );
});

test("a reply's form finds the whole number, or nothing", () => {
  const read = replyReader("*A0={value} mV*");
  expect(["t=3 A0=-12.5 mV ok", "A0=1e-3 mV", "A0=12.5", "A0=1.2.3 mV", "A0= mV"].map(read)).toEqual([
    -12.5,
    0.001,
    undefined,
    undefined,
    undefined,
  ]);
  expect(replyReader("*{value}*")("V=-0.125;")).toBe(-0.125);
});

test("any text around a value stands for itself", () => {
  const text = fc.string({ unit: fc.constantFrom(..."abV=;:,()[]^$\\/|?# ") }).map((each) => `<${each}>`);
  fc.assert(
    fc.property(text, fc.integer(), text, (before, whole, after) => {
      const form = `${before}{value}${after}`;
      expect(replyReader(form)(fill(form, { value: whole / 64 }))).toBe(whole / 64);
      expect(replyReader(form)(`x${fill(form, { value: 1 })}`)).toBeUndefined();
    }),
  );
});
