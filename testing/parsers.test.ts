import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../core/errors.ts";
import { ExchangeFault } from "../drivers/instruments/link.ts";
import { TransportError } from "../drivers/transports/transport.ts";
import { fewRuns, mutated } from "./mutations.ts";
import { PARSERS } from "./parsers.ts";

/** The errors whose messages are shown as they stand. */
const WORDED = [InputError, ExchangeFault, TransportError];
/** Where NaN stands for a value that is missing. */
const MAY_BE_MISSING = /^(readings.*\.values|a scan\.(re|im)|an uncertainty file\.residual|a reply's form)$/;

/** Each place in a result that holds no number, or whose frequencies fall. */
function faultsIn(value, path) {
  if (typeof value === "number")
    return Number.isFinite(value) || (Number.isNaN(value) && MAY_BE_MISSING.test(path)) ? [] : [`${path} is ${value}`];
  if (Object(value) !== value) return [];
  if (
    path.endsWith(".frequencies") &&
    ArrayBuffer.isView(value) &&
    value.some((hertz, i) => !(hertz >= (value[i - 1] ?? 0)))
  )
    return [`${path} fall`];
  if (ArrayBuffer.isView(value)) return [...value].flatMap((each) => faultsIn(each, path)).slice(0, 1);
  return Object.entries(value).flatMap(([key, each]) => faultsIn(each, `${path}.${key}`));
}

test.each(Object.entries(PARSERS))(
  "%s, once damaged, gives a result or a message that names the cause",
  async (name, [parse, ...samples]) => {
    for (const sample of samples) await parse(sample);
    await fc.assert(
      fc.asyncProperty(mutated(samples), async (text) => {
        let result;
        try {
          result = await parse(text);
        } catch (error) {
          if (!WORDED.some((kind) => error instanceof kind)) throw error;
          const slip = /\b(undefined|NaN|Infinity)\b|\[object |native code|Cannot read/.exec(error.message)?.[0];
          return void expect(
            error.message.length > 10 && (!slip || text.toLowerCase().includes(slip.toLowerCase())),
            error.message,
          ).toBe(true);
        }
        expect(faultsIn(result, name)).toEqual([]);
      }),
      fewRuns(40),
    );
  },
);
