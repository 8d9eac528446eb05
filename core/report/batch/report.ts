// A batch's report: one HTML file with no script, to print and sign.
import { counted } from "../../errors.ts";
import { capitalized } from "../../text.ts";
import type { LimitLine } from "../../traces/limit-line.ts";
import type { Verdict } from "../../traces/verdict.ts";
import { formatFixed, formatFrequency, rounded } from "../../units.ts";
import { type Html, markup } from "../html.ts";
import { limitTable, list, page, table } from "../parts.ts";
import type { Characteristic } from "./characteristics.ts";
import { traceCharts } from "./chart.ts";
import {
  type UnitAttempt,
  type Counts,
  countUnits,
  describeDisposition,
  describeVerdict,
  describeYield,
  type Disposition,
  DISPOSITION_WORDS,
  DISPOSITIONS,
} from "./counts.ts";
import type { Outline } from "./outline.ts";
import { statisticsTable } from "./statistics.ts";

export interface ReportedUnit extends UnitAttempt {
  serial: string;
  takenAt: string;
  /** Which of the batch's tests judged the unit. */
  test: number;
  verdict?: Verdict;
  label?: string;
  reason?: string;
  margin?: { db: number; hertz: number };
  check?: "confirmed" | "suspect";
  warmingUp?: boolean;
  device: string;
  operator: string;
  notes: string;
  /** For a final attempt: the content of its Touchstone file, or else in `problem` why that cannot be read. */
  data?: { outline: Outline; characteristics: Characteristic[]; header: readonly string[]; span: number[] };
  problem?: string;
}

export interface ReportedTest {
  number: number;
  /** Such as the part number and the sweep. */
  fields: Record<string, string | undefined>;
  /** Undefined if the limits were not recorded, or their file is lost. */
  limits: readonly LimitLine[] | undefined;
  /** How this test differs from the test setup that was in force. */
  departure?: string;
  /** Whether the units' records hold their settings. Those of the first releases do not. */
  recorded: boolean;
}

interface ReportedCheck {
  takenAt: string;
  standard: string;
  isReference: boolean;
  drift?: { size: number; limit: number };
  failure?: string;
}

interface BatchReport {
  name: string;
  fields: Record<string, string | undefined>;
  /** Every attempt, the oldest first. */
  units: readonly ReportedUnit[];
  /** The batch's test comes first. */
  tests: readonly ReportedTest[];
  checks: readonly ReportedCheck[];
  madeAt: string;
  program: string;
}

const MEANINGS: Record<Disposition, string> = {
  pass: "Inside every limit of the batch's test, with its uncertainty",
  fail: "Outside a limit by more than its uncertainty",
  unsure: "TOO CLOSE to a limit, or CANNOT SAY",
  suspect: "A failed check of the calibration puts its verdict in doubt",
  otherTest: "Passed a test that differs from the batch's",
  noLimits: "Measured, and not judged",
};

const TONES: Partial<Record<Disposition, string>> = { pass: "pass", fail: "fail", noLimits: "muted" };

/** The lines of a Touchstone header that identify a calibration. */
const CALIBRATION = ["Bench", "Guide", "Correction", "Characterized", "Standards measured"];
const MOST_NAMED = 8;

const timeOf = (iso: string): string => iso.slice(0, 19).replace("T", " ");

function spanOf(units: readonly ReportedUnit[]): string {
  return `${[...new Set([units[0], units.at(-1)!].map(({ takenAt }) => timeOf(takenAt)))].join(" to ")} UTC`;
}

function named(names: readonly string[], separator = ", "): string {
  const distinct = [...new Set(names)].filter(Boolean);
  const more = distinct.length - MOST_NAMED;
  return distinct.slice(0, MOST_NAMED).join(separator) + (more > 0 ? `${separator}and ${more} more` : "");
}

function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    (groups.get(key) ?? groups.set(key, []).get(key)!).push(item);
  }
  return groups;
}

const inColourOf = (disposition: Disposition, words: string): Html =>
  markup`<strong class="${TONES[disposition] ?? "unsure"}">${words}</strong>`;

export function writeBatchReport({ name, fields, units, tests, checks, madeAt, program }: BatchReport): string {
  const counts = countUnits(units);
  const finals = units.filter(({ superseded }) => !superseded);
  const byTest = groupBy(finals, ({ test }) => test);
  const all = (field: "device" | "operator" | "notes"): string[] => units.map((unit) => unit[field]);
  const about = {
    ...fields,
    Device: named(all("device")),
    Operator: named(all("operator")),
    Measured: spanOf(units),
    Notes: named(all("notes"), "\n"),
    Reported: `${timeOf(madeAt)} UTC`,
  };
  const body = markup`<header><h1>Batch report: ${name}</h1></header>
${cautions(counts, finals, tests[0])}
${list(Object.entries(about))}
${yieldSection(counts, units.length)}
${tests.map((test, i) => testSection(test, byTest.get(test.number) ?? [], tests.length > 1 && (i === 0 ? "the batch's test" : "another test")))}
${calibrationSection(finals, checks)}
<section class="whole signatures">${["Tested by", "Approved by"].map((role) => markup`<p><span>${role}</span><span>Signature</span><span>Date</span></p>`)}</section>
<h2>Units</h2>${unitTable(units, tests.length > 1)}`;
  return page(`Batch report: ${name}`, program, body);
}

function cautions({ all, final, simulated }: Counts, finals: readonly ReportedUnit[], own: ReportedTest): Html {
  const serials = (units: readonly ReportedUnit[]): string => named(units.map(({ serial }) => serial));
  const suspect = finals.filter(({ disposition }) => disposition === "suspect");
  const others = finals.filter(({ test }) => test !== own.number);
  const lost = finals.filter(({ problem }) => problem !== undefined);
  return markup`${simulated > 0 && markup`<p class="simulated"><strong>SIMULATED.</strong> ${simulated === all ? "No unit here is a measurement of hardware, so none has passed a real test." : `The data of ${counted(simulated, "unit")} is not a measurement of hardware, and counts as no pass.`}</p>`}
${final.suspect > 0 && markup`<p class="fault"><strong>SUSPECT.</strong> A failed check puts ${counted(final.suspect, "unit")} in doubt until retested: ${serials(suspect)}.</p>`}
${own.departure && markup`<p class="caution"><strong>NOT THE TEST SETUP.</strong> No unit counts as a pass, since ${own.departure} from the part's revision.</p>`}
${others.length > 0 && markup`<p class="caution"><strong>THE TEST CHANGED.</strong> ${counted(others.length, "unit")} had another test than the batch's, which is test ${String(own.number)}: ${serials(others)}.</p>`}
${lost.length > 0 && markup`<p class="fault"><strong>DATA MISSING.</strong> There is no trace of ${counted(lost.length, "unit")}, counted here by the verdict on record: ${serials(lost)}.</p>`}`;
}

function yieldSection(counts: Counts, attempts: number): Html {
  const { all, first, final, retested, simulated } = counts;
  const ifSimulated = simulated === all ? ", simulated" : "";
  const tiles = [
    ["Units", String(all), counted(attempts, "measurement")],
    ["First-pass yield", describeYield(counts, "first"), `${first.pass} of ${all}${ifSimulated}`],
    ["Final yield", describeYield(counts, "final"), `${final.pass} of ${all}${ifSimulated}`],
    ["Retested", String(retested), counted(attempts - all, "retest")],
  ];
  const rows = DISPOSITIONS.filter((each) => each === "pass" || each === "fail" || first[each] + final[each] > 0).map(
    (each) => [inColourOf(each, DISPOSITION_WORDS[each]), MEANINGS[each], String(first[each]), String(final[each])],
  );
  return markup`<section class="whole yield"><div class="tiles">${tiles.map(([name, value, detail]) => markup`<p><span>${name}</span> <strong>${value}</strong> <span>${detail}</span></p>`)}</div>
${table(["Disposition", "Means", "First test", "Final test"], rows)}</section>`;
}

function testSection(
  { number, fields, limits, departure, recorded }: ReportedTest,
  units: readonly ReportedUnit[],
  role: string | false,
): Html {
  const drawn = units.flatMap(({ serial, disposition, data }) => (data ? { serial, disposition, ...data } : []));
  const span = drawn.reduce(([from, to], { span }) => [Math.min(from, span[0]), Math.max(to, span[1])], [Infinity, 0]);
  const trusted = drawn.filter(({ disposition }) => disposition !== "suspect");
  const about = {
    ...fields,
    Departure: departure,
    Units: units.length > 0 ? String(units.length) : "None: each has been retested since",
  };
  return markup`<section class="test"><div class="whole"><h2>${role ? `Test ${number}: ${role}` : "Test"}</h2>
<div class="beside"><div>${list(Object.entries(about))}</div><div>${limits ? limitTable(limits) : markup`<p class="muted">Its limits are not on record.</p>`}</div></div></div>
${drawn.length > 0 && traceCharts(drawn, limits ?? [], span)}
${recorded ? statisticsTable(trusted.map(({ characteristics }) => characteristics)) : markup`<p class="muted note">No statistics are given, since these units' records do not hold the settings of their test.</p>`}</section>`;
}

function calibrationSection(finals: readonly ReportedUnit[], checks: readonly ReportedCheck[]): Html {
  const linesOf = ({ data }: ReportedUnit): string[][] =>
    CALIBRATION.map((name) => {
      const value = data!.header.find((line) => line.startsWith(`${name}: `))?.slice(name.length + 2) ?? "";
      return [name, /^\d{4}-.*Z$/.test(value) ? `${timeOf(value)} UTC` : value];
    });
  const read = finals.filter(({ data }) => data);
  const calibrations = [...groupBy(read, (unit) => String(linesOf(unit))).values()].map((units) =>
    list([["Final tests", `${counted(units.length, "unit")}, ${spanOf(units)}`], ...linesOf(units[0])]),
  );
  const rows = checks.map(({ takenAt, standard, isReference, drift, failure }) => [
    timeOf(takenAt),
    standard,
    ...[drift?.size, drift?.limit].map((size) => (size === undefined ? "–" : String(rounded(size, 2)))),
    failure === undefined
      ? markup`<strong class="pass">Passed</strong>${isReference && ", as the reference"}`
      : markup`<strong class="fail">Failed</strong>: ${failure}`,
  ]);
  const passed = finals.filter(({ disposition }) => disposition === "pass");
  const unconfirmed = passed.filter(({ check }) => check !== "confirmed").length;
  return markup`<section class="calibration"><h2>Calibration</h2>${calibrations.map((each) => markup`<div class="whole">${each}</div>`)}
${rows.length > 0 && table(["Time (UTC)", "Check standard", "Drift in Γ", "Limit", "Result"], rows, "Checks")}
<p class="note">${
    rows.length === 0
      ? "No check standard was measured, so nothing shows that the calibration held."
      : passed.length > 0 &&
        `Passed units between two good checks of one calibration: ${passed.length - unconfirmed} of ${passed.length}.`
  }</p></section>`;
}

/** In the order of each serial number's first attempt, with its retests below it. */
function unitTable(units: readonly ReportedUnit[], severalTests: boolean): Html {
  const mixed = units.some(({ simulated }) => !simulated);
  const rows = [...groupBy(units, ({ serial }) => serial).values()].flat().map((unit) => {
    const { serial, attempt, superseded, takenAt, test, verdict, reason, margin, disposition } = unit;
    const result = describeVerdict(unit);
    const remarks = [
      result !== DISPOSITION_WORDS[disposition] && `verdict ${result}`,
      verdict !== "pass" && reason,
      severalTests && `test ${test}`,
      unit.simulated && mixed && "simulated",
      unit.warmingUp && "source warming up",
      unit.problem,
    ];
    return [
      serial,
      String(attempt),
      timeOf(takenAt),
      margin ? `${formatFixed(margin.db, 2)} dB at ${formatFrequency(margin.hertz, 5)}` : "–",
      superseded
        ? markup`<s class="muted">${describeDisposition(unit)}</s>`
        : inColourOf(disposition, describeDisposition(unit)),
      capitalized([superseded && "retested", ...remarks].filter(Boolean).join("; ")),
    ];
  });
  return markup`<div class="units">${table(["Serial number", "Attempt", "Time (UTC)", "Least margin", "Disposition", "Remarks"], rows)}</div>`;
}
