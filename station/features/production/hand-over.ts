// A batch's report, and the pack that holds it with the summary and each unit's final Touchstone file.
import { about, counted, ignoreWarnings, InputError } from "../../../core/errors.ts";
import { readLimitLines } from "../../../core/formats/limit-lines.ts";
import { readTrace } from "../../../core/formats/networks/read.ts";
import { decodeText } from "../../../core/formats/text.ts";
import { sameFrequency } from "../../../core/network/grid.ts";
import { decibels, valueAt } from "../../../core/network/trace.ts";
import { type Characteristic, markerCharacteristics } from "../../../core/report/batch/characteristics.ts";
import { describeDisposition } from "../../../core/report/batch/counts.ts";
import { columnsFor, outlineOf } from "../../../core/report/batch/outline.ts";
import { type ReportedTest, type ReportedUnit, writeBatchReport } from "../../../core/report/batch/report.ts";
import { loadTitle } from "../../../core/standards/load.ts";
import { type Marker, RESONANCE_QUANTITIES } from "../../../core/traces/display.ts";
import type { LimitLine } from "../../../core/traces/limit-line.ts";
import { describeBounds, RESONANCE_WORDS } from "../../../core/traces/resonance-limits.ts";
import { formatFrequency } from "../../../core/units.ts";
import { PROGRAM } from "../../../core/version.ts";
import { readBytes } from "../../ground/disk.ts";
import { parseFile } from "../../ground/inputs.ts";
import type { Download } from "../../ground/request.ts";
import type { Check } from "../../project/checks.ts";
import { safeFileName } from "../../project/paths.ts";
import type { ComputationScope } from "../../project/stored.ts";
import { folded } from "./batch-folder.ts";
import { testChanges, testKey, testKeyInForce } from "./setup.ts";
import { summaryOf } from "./summary.ts";
import type { Unit } from "./unit.ts";

/** A batch as it stands at one moment. It has at least one unit. */
interface BatchContent {
  name: string;
  /** The batch's folder, relative to the project's. */
  folder: string;
  units: Unit[];
  /** The number of the batch's own test. */
  test: number;
  checks: Check[];
}

/** The number of files that are read concurrently. */
const READ_AHEAD = 16;

const fileName = ({ folder, units }: BatchContent, ending: string): string =>
  `${folder.split("/").at(-1)}${units.every(({ simulated }) => simulated) ? " simulated" : ""}${ending}`;

export async function batchReport(project: ComputationScope, batch: BatchContent): Promise<Download> {
  return { name: fileName(batch, " report.html"), content: await reportOf(project, batch) };
}

/** `PASS/` holds the units to ship, and `NOT PASSED/` a folder for each other disposition. */
export async function batchPack(project: ComputationScope, batch: BatchContent): Promise<Download> {
  const zip = (await import("../../../core/formats/containers/write-zip.ts")).startZip();
  const taken = new Set<string>();
  const report = await reportOf(project, batch, (unit, bytes) => {
    // On a case-sensitive disk, the first release may have stored both SN1 and sn1.
    const stem = safeFileName(unit.file.replace(/\.s1p$/, ""));
    let name = stem;
    for (let count = 2; taken.has(folded(name)); count++) name = `${stem} (${count})`;
    taken.add(folded(name));
    const folder = `${unit.disposition === "pass" ? "" : "NOT PASSED/"}${describeDisposition(unit)}`;
    return zip.add(`${folder}/${name}.s1p`, bytes);
  });
  await zip.add("report.html", Buffer.from(report));
  await zip.add("summary.csv", Buffer.from(summaryOf(batch.units)));
  return { name: fileName(batch, ".zip"), content: await zip.finish() };
}

/** `onFile` is called with each unit's final Touchstone file, once that has been checked against the unit's record. */
async function reportOf(
  project: ComputationScope,
  { name, folder, units, test, checks }: BatchContent,
  onFile?: (unit: Unit, bytes: Uint8Array) => Promise<void>,
): Promise<string> {
  const pathOf = (file: string): string => project.path(`${folder}/${file}`);
  const lastOfEach = new Map(units.map((unit) => [unit.test, unit]));
  const own = lastOfEach.get(test)!;
  const inForce = testKeyInForce(project.settings, own.simulated);
  const tests = new Map<number, ReportedTest & { markers: readonly Marker[] }>();
  for (const last of new Set([own, ...lastOfEach.values()])) {
    tests.set(last.test, {
      number: last.test,
      fields: describeTest(last, own),
      limits: await limitsOf(last, pathOf),
      departure: last.part?.departure,
      recorded: last.setup !== undefined,
      // While the test is still in force, the present markers are used, so that they can be placed after measuring.
      markers: (testKey(last) !== inForce && last.markers) || project.settings.display.markers,
    });
  }

  const finals = units.filter(({ superseded }) => !superseded);
  const columns = columnsFor(finals.length);
  const found = new Map<Unit, Pick<ReportedUnit, "data" | "problem">>();
  const pendingReads: Promise<Uint8Array>[] = [];
  for (const [i, unit] of finals.entries()) {
    for (const { file } of finals.slice(i + pendingReads.length, i + READ_AHEAD)) {
      pendingReads.push((async () => readBytes(pathOf(file)))());
      pendingReads.at(-1)!.catch(() => {});
    }
    try {
      const bytes = await pendingReads.shift()!;
      const { gamma, header } = verifiedTrace(unit, bytes);
      const { limits = [], markers } = tests.get(unit.test)!;
      const data = {
        header,
        span: [gamma.frequencies[0], gamma.frequencies.at(-1)!],
        outline: outlineOf(gamma, limits, columns, unit.verdict === "pass" ? undefined : unit.margin?.hertz),
        characteristics: [...markerCharacteristics(gamma, markers, limits), ...resonanceCharacteristics(unit)],
      };
      await onFile?.(unit, bytes);
      found.set(unit, { data });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The report goes to customers, so the project's path is left out of the message.
      found.set(unit, { problem: error.message.replace(project.path(folder), "").replace(/^[\\/]/, "") });
    }
    if (i % 100 === 0) project.progress(i / finals.length);
  }
  const problems = [...found.values()].flatMap(({ problem }) => problem ?? []);
  if (problems.length > 0) project.warn(`The data of ${counted(problems.length, "unit")} is left out. ${problems[0]}`);

  return writeBatchReport({
    name,
    fields: {
      "Part number": own.part && `${own.part.name}, revision ${own.part.revision}`,
      Project: project.settings.name,
    },
    units: units.map((unit) => ({ ...unit, ...found.get(unit) })),
    tests: [...tests.values()],
    checks: checks.map((check) => ({
      ...check,
      standard: loadTitle(check.load),
      isReference: check.reference === check.takenAt,
    })),
    madeAt: new Date().toISOString(),
    program: PROGRAM,
  });
}

/**
 * Reads a unit's file, and checks its largest reflection against the record, so that another unit's data never goes out
 * under this unit's verdict.
 */
function verifiedTrace({ file, peak }: Unit, bytes: Uint8Array): ReturnType<typeof readTrace> {
  return about(file, ignoreWarnings, (warn) => {
    const trace = readTrace({ name: file, text: decodeText(bytes) }, warn);
    const { gamma } = trace;
    const isPeak = (hertz: number, point: number): boolean =>
      sameFrequency(hertz, peak.hertz) && Math.abs(decibels(valueAt(gamma, point)) - peak.db) < 1e-6;
    if (!gamma.frequencies.some(isPeak)) throw new InputError("it no longer holds the data that was judged");
    return trace;
  });
}

async function limitsOf({ limits }: Unit, pathOf: (file: string) => string): Promise<LimitLine[] | undefined> {
  if (!limits) return limits === undefined ? undefined : [];
  try {
    return await parseFile(pathOf(limits), ignoreWarnings, readLimitLines);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  }
}

/** The fields that describe `unit`'s test. Its differences are from `own`, a unit of the batch's test. */
function describeTest(unit: Unit, own: Unit): ReportedTest["fields"] {
  const { band, resonance, material, setup, part, simulated } = unit;
  const ends = band && new Set([band.startHz, band.stopHz].map((hertz) => formatFrequency(hertz)));
  return {
    "Part number": part?.name,
    Revision: part && String(part.revision),
    Sweep: ends && `${[...ends].join(" to ")}, ${counted(band.points, "point")}`,
    Resonance: RESONANCE_QUANTITIES.flatMap((name) => {
      const bounds = resonance?.limits[name];
      return bounds ? `${RESONANCE_WORDS[name]} ${describeBounds(bounds, name)}` : [];
    }).join("\n"),
    Material: material?.limits,
    Data: simulated ? "SIMULATED" : undefined,
    Settings: setup?.file,
    Differences: unit === own ? undefined : testChanges(unit, own).join("; "),
  };
}

function resonanceCharacteristics({ resonance }: Unit): Characteristic[] {
  return RESONANCE_QUANTITIES.flatMap((name) => {
    if (!resonance) return [];
    const [scale, unit] = name === "frequency" ? [1e6, " (MHz)"] : [1, ""];
    const { min, max } = resonance.limits[name] ?? {};
    return {
      name: RESONANCE_WORDS[name] + unit,
      value: (resonance.values[name]?.value ?? NaN) / scale,
      min: (min ?? -Infinity) / scale,
      max: (max ?? Infinity) / scale,
    };
  });
}
