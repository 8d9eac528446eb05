// How processor time and memory grow below the limits, and what a refusal costs past them.
import { LIMITS } from "../core/limits.ts";
import { workbookOf, zipOf } from "../testing/archives.ts";
import { constant, shim } from "../testing/forward.ts";
import { ESTIMATE, ESTIMATE_FREE, estimateFiles, measured, STANDWAVE } from "./command.ts";
import { target } from "./target.ts";
import { inScratchFolder } from "./timing.ts";

function cost(files, args, status) {
  const { stderr, processorSeconds, megabytes } = inScratchFolder(files, (folder) =>
    measured(folder, [STANDWAVE, ...args], status),
  );
  if (status !== 0 && !/at most|is over|too long|does not read/.test(stderr))
    throw new Error(`Not a refusal: ${stderr}`);
  return { seconds: processorSeconds, megabytes };
}

/** Numbered lines up to just under the largest file. */
function filled(head, line) {
  const bytes = Buffer.alloc(LIMITS.fileBytes - 2 ** 20);
  let size = bytes.write(head);
  for (let row = 1; size + line(row).length < bytes.length; row++) size += bytes.write(line(row), size);
  return bytes.subarray(0, size);
}

const heading = (states) =>
  `Frequency (Hz)${Array.from({ length: states }, (_, k) => `,State ${k + 1} (V)`).join("")}\n`;

const OVERSIZED = {
  "bytes.s1p": () => Buffer.alloc(LIMITS.fileBytes + 1, " "),
  "points.s1p": () => filled("# Hz S RI\n", (row) => `${row} 0.123456789 0.123456789\n`),
  "points.s3p": () => filled("# Hz S RI\n", (row) => `${row}${" -0.123456789012".repeat(18)}\n`),
  "late.s4p": () => filled("# Hz S RI\n", (row) => `${row}${" -0.1234567890123456".repeat(32)}\n`),
  "windows.s1p": () => filled("! 50 Ω\r\n# Hz S RI\r\n", (row) => `${row} 0.1 0.1\r\n`),
  "windows.s4p": () => filled("! 50 Ω\r\n# Hz S RI\r\n", (row) => `${row}${" -0.1234567890123456".repeat(32)}\r\n`),
  "one-line.s1p": () => Buffer.alloc(LIMITS.fileBytes, "1 "),
  "points.csv": () => filled(heading(11), (row) => `${row}${",-2.571187".repeat(11)}\n`),
  "readings.csv": () => filled(heading(256), (row) => `${row}${",-2.571187".repeat(256)}\n`),
  "states.csv": () => filled(heading(2000), (row) => `${row}${",1".repeat(2000)}\n`),
  "blank.s1p": () => Buffer.alloc(LIMITS.fileBytes, "\n"),
  "comments.s1p": () => Buffer.alloc(LIMITS.fileBytes, "!\n"),
  "words.csv": () => filled("", () => `${"a,".repeat(2 ** 20)}\n`),
  "wide-words.csv": () => filled("", () => `${"a b,".repeat(2000)}\n`),
  "columns.csv": () => `State${Array.from({ length: 300_000 }, (_, i) => `,${i + 1} MHz`).join("")}\nState 1 (mV),1\n`,
  "points.cti": () => filled("CITIFILE\nVAR FREQ MAG 200001\nDATA S RI\nBEGIN\n", () => "0.123456,0.123456\n"),
  "points.mdf": () => filled("BEGIN a\n% f S[1,1](complex)\n", (row) => `${row} 0.123456 0.123456\n`),
  "sweeps.mdf": () => filled("", () => `BEGIN a\n% f S[1,1](complex)\n${"1 0.123 0.123\n".repeat(100_000)}END\n`),
  "points.trs": () => filled("[Trace]\n", (row) => `${row}\\ampy=0.1\n`),
  "points.zip": () => zipOf({ "a.csv": OVERSIZED["points.csv"]() }),
  "windows.zip": () => zipOf({ "a.s1p": OVERSIZED["windows.s1p"]() }),
  "rows.xlsx": () =>
    workbookOf({
      Data: [
        heading(11).trim().split(","),
        ...Array.from({ length: 210_000 }, (_, row) => [row + 1, ...Array(11).fill(-2.571187)]),
      ],
    }),
  // These are small, and stand for far more.
  "shared-text.xlsx": () => workbookOf({ Data: Array(10_000).fill(Array(10).fill("x".repeat(30_000))) }),
  "variables.cti": () =>
    `CITIFILE\n${"VAR v MAG 200001\n".repeat(2000)}${"SEG_LIST_BEGIN\nSEG 1 2 200001\nSEG_LIST_END\n".repeat(2000)}`,
  "names.mdf": () => `BEGIN a\n% ${"a ".repeat(200_000)}\n1 2\nEND\n`,
  "ports.mdf": () => `BEGIN a\n% f S[16,16](complex)\n${"1 0 0\n".repeat(11_000)}END\n`.repeat(200),
};

/** The largest sweeps that are accepted: of the most points, under each correction, and of the most states. */
function costsOfMostReadings() {
  const more = { "match.csv": (grid) => constant(grid, 0), "shim.csv": (grid) => shim(grid, 0.009) };
  const three = [...ESTIMATE, "--standard", "match.csv=match", "--standard", "shim.csv=shim:9mm"];
  const everyFile = ["--uncertainty", "u.csv", "--budget-table", "budget.csv"];
  const filesOf = (states) => estimateFiles(LIMITS.readingsPerSweep / states, states, more);
  const files = filesOf(20);
  return {
    "20 states, free": cost(files, ESTIMATE_FREE, 0),
    "20 states, fit with a plate": cost(files, ESTIMATE, 0),
    "20 states, fit with three, every file": cost(files, [...three, ...everyFile], 0),
    "20 states, three-term, every file": cost(files, [...three, ...everyFile, "--correction", "three-term"], 0),
    "256 states, fit with a plate": cost(filesOf(LIMITS.states), ESTIMATE, 0),
  };
}

export function run() {
  if (process.platform !== "linux") return console.log("This benchmark reads memory from Linux's /proc.");
  const growth = Object.fromEntries(
    [101, 1601, 16_010, LIMITS.points].map((points) => [points, cost(estimateFiles(points), ESTIMATE, 0)]),
  );
  console.log("estimate with 11 states and a standard, by points");
  console.table(growth);
  const mostReadings = costsOfMostReadings();
  console.log("With the most readings");
  console.table(mostReadings);

  const refusals = Object.fromEntries(
    Object.entries(OVERSIZED).map(([name, bytes]) => [name, cost({ [name]: bytes() }, ["inspect", name], 1)]),
  );
  console.log("Refusing a file of about 200 MB, or one that expands past a limit");
  console.table(refusals);
  const worst = (what) => Math.max(...Object.values(refusals).map((each) => each[what]));
  const figures = {
    timeForTenTimesThePoints: growth[16_010].seconds / growth[1601].seconds,
    memoryForTenTimesThePoints: growth[16_010].megabytes / growth[1601].megabytes,
    longestSweepMegabytes: growth[LIMITS.points].megabytes,
    refusalSeconds: worst("seconds"),
    refusalMegabytes: worst("megabytes"),
  };
  target("the time for ten times the points", figures.timeForTenTimesThePoints, { most: 11 });
  target("the longest sweep's megabytes", figures.longestSweepMegabytes, { most: 1000 });
  target(
    "the megabytes with the most readings",
    Math.max(...Object.values(mostReadings).map(({ megabytes }) => megabytes)),
    { most: 1000 },
  );
  target("a refusal's seconds", figures.refusalSeconds, { most: 5 });
  target("a refusal's megabytes", figures.refusalMegabytes, { most: 500 });
  return figures;
}
