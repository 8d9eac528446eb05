// Each reader at two sizes, in a fresh process. Ten times the input may cost twelve times the time and the memory.
import { ignoreWarnings } from "../core/errors.ts";
import { readDetectorTable } from "../core/formats/detector-table.ts";
import { readTrace } from "../core/formats/networks/read.ts";
import { readProbeReadings } from "../core/formats/probe-readings.ts";
import { readReadings } from "../core/formats/readings/read.ts";
import { readScanTable } from "../core/formats/scan/table.ts";
import { readSegments } from "../core/formats/segments.ts";
import { readUncertainty } from "../core/formats/uncertainty.ts";
import { openSystem, parseFile } from "../station/ground/inputs.ts";
import { workbookOf, zipOf } from "../testing/archives.ts";
import { READINGS_FORMS, rigolTrace, TRACE_FORMS } from "../testing/file-forms.ts";
import { measured } from "./command.ts";
import { target } from "./target.ts";
import { inScratchFolder } from "./timing.ts";

const [POINTS, STATES] = [100_000, 5];

const each = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const gigahertz = (i) => (8e6 + 10 * i) / 1e6;
const rowsOf = (points) =>
  each(points, (i) => each(STATES, (state) => Number((-20 + 9 * Math.sin(i + state)).toFixed(6))));
const table = (points) => [
  ["Frequency (GHz)", ...each(STATES, (state) => `State ${state + 1} (mV)`)],
  ...rowsOf(points).map((row, i) => [gigahertz(i), ...row]),
];
const traceOf = (points) => each(points, (i) => ({ hertz: 8e9 + 1e4 * i, re: Math.cos(i) / 2, im: Math.sin(i) / 2 }));
const csv = (heading, row) => (count) => [heading, ...each(count, row)].join("\n");

const parsed = (parse) => (path) => parseFile(path, ignoreWarnings, (text, warn) => parse(text, warn));
const [readings, trace] = [parsed(readReadings), parsed((text, warn) => readTrace({ name: "", text }, warn))];
const threePort = csv("# GHz S RI R 50", (i) => `${gigahertz(i)}${" 0.123456".repeat(18)}`);

/** For each form: its reader, a function that writes its file, and the larger size if that is not `POINTS`. */
const FORMS = {
  "plain readings": [readings, (points) => table(points).join("\n")],
  ...Object.fromEntries(
    ["one reading a row", "transposed", "apart by spaces", "with units in the cells", "LabVIEW against frequency"].map(
      (form) => [form, [readings, (points) => READINGS_FORMS[form](each(points, gigahertz), rowsOf(points))]],
    ),
  ),
  workbook: [readings, (points) => workbookOf({ Data: table(points) })],
  zip: [readings, (points) => zipOf({ "readings.csv": table(points).join("\n") })],
  ...Object.fromEntries(
    [
      "Touchstone between BEGIN and END",
      "CITIfile with a list",
      "MDIF with types",
      "Keysight",
      "FieldFox in two blocks",
      "METAS",
      "sdatcv",
    ].map((form) => [form, [trace, (points) => TRACE_FORMS[form](traceOf(points))]]),
  ),
  Rigol: [trace, (points) => rigolTrace(traceOf(points))],
  system: [
    (path) => openSystem(path, ignoreWarnings),
    (points) => zipOf(Object.fromEntries(each(3, (k) => [`state-${k + 1}.s3p`, threePort(points)]))),
  ],
  "detector table": [
    parsed(readDetectorTable),
    csv("Frequency (GHz),Attenuation (dB),Detector (mV)", (i) => [gigahertz(i >> 4), i % 16, 99 - (i % 16)]),
  ],
  uncertainty: [
    parsed(readUncertainty),
    csv("Frequency (GHz),Re,Im,u(Re),u(Im),Correlation", (i) => `${gigahertz(i)},0.1,0.2,0.01,0.01,0.3`),
  ],
  scan: [
    parsed(readScanTable),
    csv("X (mm),Y (mm),Frequency (GHz),Re,Im", (i) => [
      i % 10,
      Math.floor(i / 10) % 10,
      30 + Math.floor(i / 100) / 100,
      0.1,
      0.2,
    ]),
  ],
  "slotted line": [
    parsed(readProbeReadings),
    csv("Position (mm),Load (uA),Short (uA)", (i) => [i / 100, 5, 7]),
    20_000,
  ],
  segments: [parsed(readSegments), csv("Frequency (GHz),Averages", (i) => [8 + i / 1e3, 2]), 2000],
};

/** Runs in the fresh process, and gives the time of the reading alone. */
export async function readOne(name) {
  const start = process.cpuUsage();
  await FORMS[name][0]("file");
  const { user, system } = process.cpuUsage(start);
  console.error((user + system) / 1e6);
}

function cost(name, size) {
  const script = `import(${JSON.stringify(import.meta.url)}).then(({ readOne }) => readOne(${JSON.stringify(name)}))`;
  const { stderr, megabytes } = inScratchFolder({ file: FORMS[name][1](size) }, (folder) =>
    measured(folder, ["-e", script]),
  );
  return { seconds: Number(stderr), megabytes };
}

export function run() {
  if (process.platform !== "linux") return console.log("This benchmark reads memory from Linux's /proc.");
  const growths = Object.entries(FORMS).map(([name, [, , size = POINTS]]) => {
    const [small, large] = [cost(name, size / 10), cost(name, size)];
    const show = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${megabytes} MB`;
    console.log(`${name}: ${show(small)}; at ten times the size, ${show(large)}`);
    return [large.seconds / small.seconds, large.megabytes / small.megabytes];
  });
  const [time, memory] = [0, 1].map((i) => Math.max(...growths.map((growth) => growth[i])));
  console.log(
    `Ten times the file costs at most ${time.toFixed(1)} times the time, and ${memory.toFixed(1)} times the memory.`,
  );
  target("the time for ten times the file", time, { most: 12 });
  target("the memory for ten times the file", memory, { most: 12 });
  return { formsTimeGrowth: time, formsMemoryGrowth: memory };
}
