// Every parser of ours but SCPI's, with texts that it takes. `parsers.test.ts` fuzzes each.
import { readdirSync, readFileSync } from "node:fs";
import { parseControls } from "../core/characterization/controls.ts";
import { ignoreWarnings as warn } from "../core/errors.ts";
import { textOf, unpack } from "../core/formats/containers/unpack.ts";
import { readSheets } from "../core/formats/containers/workbook.ts";
import { readDetectorTable } from "../core/formats/detector-table.ts";
import { identify } from "../core/formats/identify.ts";
import { parseJson } from "../core/formats/json.ts";
import { readKitContent } from "../core/formats/kit.ts";
import { readLimitLines } from "../core/formats/limit-lines.ts";
import { readNetworks, readTrace } from "../core/formats/networks/read.ts";
import { readProbeReadings } from "../core/formats/probe-readings.ts";
import { readReadings } from "../core/formats/readings/read.ts";
import { positionsIn } from "../core/formats/scan/positions.ts";
import { readScanTable } from "../core/formats/scan/table.ts";
import { readSegments } from "../core/formats/segments.ts";
import { orderStates } from "../core/formats/state-order.ts";
import { readSystem } from "../core/formats/system.ts";
import { decodeText } from "../core/formats/text.ts";
import { readTwoPortSet } from "../core/formats/two-port-set.ts";
import { readUncertainty } from "../core/formats/uncertainty.ts";
import { parseBacking, parseLayer } from "../core/materials/stack.ts";
import { readBudget } from "../core/formats/budget.ts";
import { parseGuide } from "../core/network/waveguide.ts";
import { parseNamedLoad } from "../core/standards/load.ts";
import { compileFormula } from "../core/traces/compile-formula.ts";
import { parseFrequency, parseNumber } from "../core/typed.ts";
import { parseLength } from "../core/units.ts";
import { parseFlukeReading } from "../drivers/instruments/fluke-8840a.ts";
import { parseNumbers } from "../drivers/instruments/replies.ts";
import { replyReader } from "../drivers/instruments/templates.ts";
import { parseResource } from "../drivers/transports/resource.ts";
import { readSettings } from "../station/project/versions.ts";
import { workbookOf, zipOf } from "./archives.ts";
import { READINGS_FORMS, rigolTrace, SAVES, TRACE_FORMS } from "./file-forms.ts";

const fixture = (path) => readFileSync(`testing/fixtures/${path}`, "utf8");
const lines = (...texts) => texts.map((text) => `${text.replaceAll("|", "\n")}\n`);
const asBytes = (text) => Buffer.from(text, "latin1");

const POINTS = [1, 2, 3].map((i) => ({ hertz: i * 1e9, re: 0.3 * Math.cos(i), im: 0.3 * Math.sin(i) }));
const formsOf = (pattern) =>
  Object.entries(TRACE_FORMS).flatMap(([name, write]) => (pattern.test(name) ? write(POINTS) : []));
const TOUCHSTONE = lines(
  "! A note|# MHz S DB R 75|1000 -3 10|2000 -4 20 ! flagged: ambiguous",
  "# GHz Z MA R 50|1 3 0 2 0 2 0 3 0|2 3 5 2 5 2 5 3 5|1 0.5 0.3 40 0.2",
  "[Version] 2.1|# GHz Y RI R 50|[Number of Ports] 2|[Two-Port Data Order] 12_21|[Number of Frequencies] 1|[Reference] 50|75|[Matrix Format] Lower|[Begin Information]|a|[End Information]|[Network Data]|1 0.1 0|0.2 0 0.3 0|[End]",
);
const CITI = lines(
  "CITIFILE A.01.00|CONSTANT Z0 50|VAR Vb MAG 2|VAR FREQ MAG 2|DATA S[1,1] RI|VAR_LIST_BEGIN|0|5|VAR_LIST_END|SEG_LIST_BEGIN|SEG 1e9 2e9 2|SEG_LIST_END|BEGIN|0.1,0|0.2,0|0.3,0|0.4,0|END",
);
const TABLES = formsOf(/^(?!CITI|MDIF|Touchstone|a two-port)/);
const READINGS = [
  ...Object.values(READINGS_FORMS).map((write) =>
    write(
      [8, 9, 10],
      [
        [1, 2, 3],
        [4, 5, 6],
        [7, 8, 9.5],
      ],
    ),
  ),
  ...lines(
    "# Detector channels: 2|# Averages: 1 x 1, 1 x 16|Frequency (GHz),State 1 (dBm),State 2 (dBm),State 3 (dBm),State 4 (dBm),Reference detector (mV)|8,-1,-2,-3,-4,5|9,-1,-2,-3,-4,5",
  ),
];
const DETECTORS = lines(
  "Frequency (GHz),Attenuation (dB),Detector (mV),Channel|9,0,35,1|9,5,12,1|9,0,30,2|9,5,11,2|9,0,9,reference",
  "Input power (mW);8 GHz (mV);12 GHz (mV)|1;35,5;30|0,5;12;10",
);
const LIMIT_LINES = lines(
  "Start (GHz),Stop (GHz),Min (dB),Max (dB),Max at stop (dB),Max (VSWR),Gain|8,9,-40,-15,-12,,no|9,10,,,,1.5,no",
);
const PROBES = lines(
  "Position (mm),Current (uA)|1,3|2,4",
  "x (cm),Short (mV),x (cm),Load (mV)|1,3,1,5|2,4,,",
  "Load,Position (mm),Detector (dBm)|short,1,-3|horn,1,-4",
);

const ROWS = [
  ["Frequency (GHz)", "State 1 (V)"],
  [9, { formula: "1+1", value: 2 }],
  [10, 0.5],
];
let book;
workbookOf({ Data: ROWS }, { edit: (files) => (book = files) });
book["xl/styles.xml"] =
  '<numFmt numFmtId="164" formatCode="d.m"/><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs>';
/** The workbook's XML parts as one text that can be mutated, each after a line with its name. */
const WORKBOOK = Object.entries(book)
  .map(([name, xml]) => `${name}\n${xml.replace('r="B3"', '$& s="1"')}\n`)
  .join("");
const partsOf = (text) =>
  [...text.matchAll(/^(xl\/.*)\n(.*)/gm)].map(([, name, xml]) => ({ name, bytes: Buffer.from(xml) }));

const STATES = readdirSync("testing/fixtures/project-v3/system").map((name) => ({
  name,
  text: fixture(`project-v3/system/${name}`),
}));
const TWO_PORT = "# GHz S RI R 50\n9 0 0 1 0 1 0 0 0\n";
const PAIRS = [1, 2, 3].flatMap((state) => ["p1p2", "p3p1", "p2p3"].map((pair) => `state-${state}_${pair}.s2p`));
const KIT = {
  standards: [
    { name: "Open", load: "open:delay=30ps,C0=50", tolerance: 0.01 },
    { name: "Load", load: { name: "a.s1p", text: TOUCHSTONE[0] } },
  ],
};

const trace = (text) => readTrace({ name: "a", text }, warn);
const networks = (text) => readNetworks({ name: "a", text }, warn);
const readings = (options) => (text) => readReadings(text, warn, options);

/** By name: the parser, then its samples. */
export const PARSERS = {
  "an encoding": [
    (text) => decodeText(asBytes(text)),
    ...Object.values(SAVES).map((save) => save("f (µV)\n1\n").toString("latin1")),
  ],
  "an archive": [
    async (text) => (await unpack("a", asBytes(text))).map(textOf),
    ...[zipOf({ "a.csv": READINGS[0] }), workbookOf({ ROWS })].map((bytes) => bytes.toString("latin1")),
  ],
  "a workbook's XML": [(text) => readSheets(partsOf(text)), WORKBOOK],
  "a file's kind": [
    (text) => identify({ name: "a", text }, {}),
    ...TABLES,
    ...READINGS,
    ...DETECTORS,
    ...LIMIT_LINES,
    ...PROBES,
  ],
  Touchstone: [trace, ...TOUCHSTONE, ...formsOf(/^Touchstone|two-port/)],
  CITIfile: [networks, ...CITI, ...formsOf(/^CITI/)],
  MDIF: [networks, ...formsOf(/^MDIF/)],
  "a Rigol's trace": [trace, rigolTrace(POINTS)],
  "a table of S-parameters": [trace, ...TABLES],
  readings: [readings({}), ...READINGS],
  "readings by position": [
    readings({ statesByPosition: true, frequencyUnit: "GHz", readingUnit: "mV" }),
    ...lines("8 1 2 3|9 4 5 6"),
    READINGS[0],
  ],
  "the names of a scan's files": [
    (text) => positionsIn(text.split("\n"), warn, {}),
    ...lines("x0mm_y0mm.s1p|x2.5mm_y0mm.s1p|xm2p5_y4.s1p", "a_0_0.s1p|a_-2_0.s1p|a_0_2.s1p"),
  ],
  "a detector table": [(text) => readDetectorTable(text, warn), ...DETECTORS],
  "an uncertainty file": [
    readUncertainty,
    ...lines(
      "Frequency (Hz),Re,Im,u(Re),u(Im),Correlation,Quality|1e9,0.1,0.2,0.01,0.02,0.5,good|2e9,0,0,0.1,0.1,0,ambiguous",
    ),
  ],
  limits: [(text) => readLimitLines(text, warn), ...LIMIT_LINES],
  segments: [
    (text) => readSegments(text, warn),
    ...lines("Start (GHz),Stop (GHz),Points,Averages|8,9,11,4|9.5,10,3,", "Frequency (MHz)|8200|9.1 GHz; 10G"),
  ],
  "a slotted line": [(text) => readProbeReadings(text, warn), ...PROBES],
  "a scan": [
    (text) => readScanTable(text, warn),
    ...lines(
      `X (mm),Y (mm),Frequency (GHz),Re,Im|${["0,0", "0,2", "2,0", "2,2"].flatMap((at) => [`${at},30,0.1,0`, `${at},31,0,0.1`]).join("|")}`,
    ),
  ],
  "a system found in place": [
    (text) =>
      readSystem(
        STATES.map((each) => (each.name === "state-1.s3p" ? { ...each, text } : each)),
        warn,
      ),
    fixture("project-v3/system/state-1.s3p"),
  ],
  "states' names": [
    (text) => orderStates(text.split("\n")),
    "state-1\nstate-2\nstate-10",
    "m5V.s3p\n0p5V.s3p\nbias_400mV.s3p",
  ],
  "a two-port set's names": [
    (text) =>
      readTwoPortSet(
        text.split("\n").map((name) => ({ name, text: TWO_PORT })),
        warn,
      ),
    PAIRS.join("\n"),
  ],
  "a project": [readSettings, ...["v1", "v2", "v3"].map((version) => fixture(`project-${version}/project.json`))],
  "a budget": [readBudget, fixture("budget-v1.json"), fixture("budget-v2.json")],
  "a kit": [(text) => readKitContent({ ...parseJson(text) }), JSON.stringify(KIT)],
  "a load": [
    parseNamedLoad,
    "shim:9mm",
    "open:delay=30ps,loss=2.2,C0=50,C1=-300",
    "short:delay=32ps,L0=2",
    "match:R=51.5",
    "sliding-load",
  ],
  "a guide": [parseGuide, "WR-90", "R 100", "22.86x10.16mm"],
  "a layer": [parseLayer, "5mm:fit", "fit:2.53", "0.2in:2.5-0.01j"],
  "a backing": [parseBacking, "short", "match", "shim:9mm"],
  "a length": [parseLength, "9.5mm", "0,25 in"],
  "a frequency": [parseFrequency, "10.3G", "8,2 GHz", "1e9"],
  "a number": [(text) => parseNumber(text, { unit: "V" }), "-1.5e-3", "400 mV"],
  "control values": [parseControls, "3 3.5 4", "3 to 8 in 11"],
  "a formula": [(text) => compileFormula(text, 1, ["M1"]), "(S11 - M1) * exp(2i * beta * 0.05)"],
  "a resource": [
    parseResource,
    "TCPIP::192.0.2.1::5025::SOCKET",
    "GPIB0::16::INSTR",
    "ASRL3::INSTR",
    "PRLGX-TCPIP::192.0.2.1::16::INSTR",
  ],
  "an instrument's numbers": [(text) => parseNumbers(text, 2), "-1.5E+01,2", "#141,-2"],
  "a Fluke's reading": [(text) => parseFlukeReading(text, 2), "+1.23456E+0"],
  "a reply's form": [(text) => replyReader(text)("P = -3.5 dBm"), "P = {value} *"],
};
