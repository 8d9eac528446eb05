import { expect, test } from "vitest";
import { collector } from "../../testing/forward.ts";
import { ignoreWarnings } from "../errors.ts";
import { patternOf } from "../slotted-line/index.ts";
import { pairProbeFiles, readProbeReadings } from "./probe-readings.ts";

const read = (text, options) => readProbeReadings(text, ignoreWarnings, options);
const plain = ({ positions, values }) => [[...positions].map((metres) => Math.round(metres * 1e3)), [...values]];
const [LOAD, SHORT] = [
  [
    [1, 2],
    [0.003, 0.004],
  ],
  [
    [1, 2],
    [0.005, 0.006],
  ],
];

test.each([
  ["Position (mm),Current (µA)\n1,3000\n2,4000"],
  ["Position,I\nmm,mA\n1,3\n2,4"],
  ["x (mm),Current\n1,3 mA\n2,4000 uA"],
  ["Position (mm),Meter (div)\n1,0.003\n2,0.004"],
  ["1 3\n2 4", { positionUnit: "mm", readingUnit: "mA" }],
])("%j is in proportion to volts, and takes no detector's table or log law", (text, options) => {
  const readings = read(text, options);
  expect(plain(readings)).toEqual(LOAD);
  expect([...patternOf("a", readings, {}, ignoreWarnings).power]).toEqual(LOAD[1]);
  const detector = { kind: "log", voltsPerDb: 0.025, interceptDbm: -80 };
  expect(() => patternOf("a", readings, { detector }, ignoreWarnings)).toThrow(/law is for volts/);
});

test.each([
  ["Position (mm),Short (mV),Horn (mV)\n1,5,3\n2,6,4"],
  ["z_mm;V_load_mV;V_short_mV\n1;3;5\n2;4;6"],
  ["Position Load Short\n1 3 5\n2 4 6", { positionUnit: "mm", readingUnit: "mV" }],
  ["Position (cm),Short (mV),Position (mm),Load (mV)\n0.1,5,2,4\n0.2,6,,\n,,1,3"],
  ["Termination,Position (mm),Detector (mV)\nhorn,1,3\nhorn,2,4\nshort,1,5\nshort,2,6"],
  ["Load,Position (mm),Detector (mV)\nshort,1,5\nshort,2,6\nhorn,1,3\nhorn,2,4"],
  ["Position (mm),Load,Detector (mV)\n1,Short,5\n1,DUT,3\n2,Short,6\n2,DUT,4"],
  ["Position (mm),Iris (mV),Short (mV),Horn (mV)\n1,9,5,3\n2,9,6,4", { readingColumn: "horn" }],
])("%j holds both patterns, whichever it is given as", (text, options) => {
  const [file, warn] = [read(text, options), collector()];
  for (const given of [
    [file, undefined],
    [undefined, file],
    [file, file],
  ])
    expect(pairProbeFiles(...given, warn).map(plain)).toEqual([LOAD, SHORT]);
  expect(warn.warnings).toEqual([]);
});

test("a short that is given separately is used, with a warning", () => {
  const warn = collector();
  const [both, apart] = ["Position (mm),Load (mV),Short (mV)\n1,3,7\n2,4,8", "Position (mm),Short (mV)\n1,5\n2,6"].map(
    (text) => read(text),
  );
  expect(pairProbeFiles(both, apart, warn).map(plain)).toEqual([LOAD, SHORT]);
  expect(warn.warnings).toEqual([expect.stringMatching(/holds a short too/)]);
  expect(pairProbeFiles(apart, undefined, warn)[1]).toBeUndefined();
});

test.each([
  ["Position (mm),A (mV),B (mV)\n1,3,5", /head the short's like Short/],
  ["Position (mm),Iris (mV),Short (mV),Horn (mV)\n1,9,5,3", /--reading-column/],
  ["Load,Position (mm),Detector (mV)\niris,1,3\nhorn,1,4\nshort,1,5", /both "iris" and "horn"/],
  ["Load,Position (mm),Detector (mV)\nKurz,1,3\nHorn,1,4", /both "kurz" and "horn"/],
  ["1 3 5 7\n2 4 6 8", /4 columns.*Position \(mm\),Load \(mV\),Short \(mV\)/],
])("%j does not say which pattern is which", (text, message) => {
  expect(() => read(text, { positionUnit: "mm", readingUnit: "mV" })).toThrow(message);
});
