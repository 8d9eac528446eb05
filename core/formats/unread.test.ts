import { expect, test } from "vitest";
import { ignoreWarnings } from "../errors.ts";
import { identify } from "./identify.ts";
import { readTrace } from "./networks/read.ts";
import { readReadings } from "./readings/read.ts";
import { decodeText } from "./text.ts";

const READERS = [
  (text) => identify({ name: "a", text }, {}),
  (text) => readTrace({ name: "a", text }, ignoreWarnings),
  (text) => readReadings(text, ignoreWarnings),
];

test.each([
  ['{ "s11": [1, 2] }', /JSON/],
  ['<?xml version="1.0"?>\n<trace/>', /XML/],
  ["[Setup]\nstart=1e9\n[Data]\n1=0.5\n", /settings in sections/],
  ["Freq (MHz),SWR,Rs,Xs\n1,1.5,50,2\n2,1.6,51,3\n", /"SWR"/],
  [
    "! DATA Freq,SA Clear-Write\n! FREQ UNIT Hz\n! DATA UNIT dBm\nBEGIN\n1e9,-70\n2e9,-71\nEND\n",
    /SA Clear-Write \(dBm\)/,
  ],
  ["Second,Volt,Volt,Volt\n0.1,1,2,3\n0.2,1,2,3\n", /"Second", "Volt"/],
  ["1e9,0.1,0.2\n2e9,0.1,0.2\n", /3 columns of numbers with no heading/],
  ["Dear Ann,\nthe file follows.\n", /begins "Dear Ann,"/],
])("%j is told what it holds, and is not asked for states", (text, what) => {
  for (const read of READERS) {
    expect(() => read(text)).toThrow(what);
    expect(() => read(text)).not.toThrow(/State 1|--states/);
  }
});

test("a table that could be readings is told how to say so", () => {
  const text = "Frequency (GHz),A (mV),B (mV),C (mV)\n9,1,2,3\n";
  expect(() => READERS[0](text)).toThrow(/"A \(mV\)".*pass --states-by-position/);
});

test.each([
  ["%PDF-1.7\n", /PDF/],
  ["\x1f\x8b\x08\0", /archive.*unpack/],
  ["\x89PNG\r\n\x1a\n\0", /picture/],
])("%j is known by its first bytes", (start, what) => {
  expect(() => decodeText(Buffer.from(start, "latin1"))).toThrow(what);
});
