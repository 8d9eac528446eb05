// What `standwave characterize` does: the wizard's System, Review and Verify steps, from files.
import type { Standard } from "../core/calibration/index.ts";
import {
  characterize,
  checkStateOrder,
  describeLearned,
  type LoadTransmission,
  type SystemMeasurements,
  measuredNoise,
  type PortOrder,
  reviewSystem,
  USUAL_NOISE,
  verify,
} from "../core/characterization/index.ts";
import { about, counted, InputError, type Warn } from "../core/errors.ts";
import { requireOrder, writeSystem } from "../core/formats/system.ts";
import type { TextFile } from "../core/formats/text.ts";
import { readTwoPortSet } from "../core/formats/two-port-set.ts";
import { describeSpan } from "../core/network/grid.ts";
import { PROGRAM } from "../core/version.ts";
import { onDisk, readTextFile, replaceFile } from "../station/ground/disk.ts";
import { openStateFiles, openSystem, openTrace, openTransmissions } from "../station/ground/inputs.ts";
import { openAnyLoad } from "./loads.ts";
import { type BenchOptions, checkOutputIsNew, openDetector, openStandards } from "./options.ts";
import { ExitStatus, table, warn } from "./terminal.ts";
import { type BudgetOptions, openBudgeted } from "./uncertainty-options.ts";
import { randomUUID } from "node:crypto";
import { readdir, rename, rm, stat } from "node:fs/promises";
import { join, resolve } from "node:path";

export interface CharacterizeOptions extends BenchOptions, BudgetOptions {
  output: string;
  twoPort?: string;
  system?: string;
  transmission?: string[];
  ports?: PortOrder;
  verify?: string;
  force?: boolean;
}

export async function characterizeFromFiles(options: CharacterizeOptions): Promise<void> {
  checkOutputIsNew(options.output, [options.system]);
  const bench = { detector: await openDetector(options), guide: options.waveguide };
  const { standards, budget } = await openBudgeted(options);
  const [unused] = await openStandards({ ...options, standard: options.verify ? [options.verify] : [] });
  const files = options.twoPort ?? options.system;
  const measured = await openMeasured(options, standards);
  const work = (warn: Warn) => characterize(measured, { ...bench, budget }, warn);
  const { system, findings, ...made } = files ? about(files, warn, work) : work(warn);
  const origin = files ? `${made.origin} in ${files}` : made.origin;

  const match = async (path: string | undefined) => {
    if (path && system.reduced)
      warn(`an inferred system holds the source and detector reflections, so ${path} was not used`);
    return path && !system.reduced ? openTrace(path, warn, options) : undefined;
  };
  const characterization = {
    system,
    ...bench,
    sourceMatch: await match(options.sourceMatch),
    detectorMatch: await match(options.detectorMatch),
  };
  const failure = findings.find(({ level }) => level === "fail");
  if (failure && !options.force) throw new InputError(`${failure.message} (--force writes the system all the same)`);

  const sample = unused ?? standards.at(-1);
  const review = reviewSystem(
    characterization,
    !system.reduced,
    sample ? measuredNoise(characterization, sample) : USUAL_NOISE,
    sample?.readings.channels,
  );
  const verdict = unused
    ? verify({ characterization, standards: "powers" in measured ? [] : standards, budget }, unused, warn).findings
    : [];
  await saveSystem(options.output, writeSystem(system, [PROGRAM, `From ${origin}`]));

  console.log(
    `${options.output}: ${counted(system.states.length, "state")}, ${describeSpan(review.frequencies)}, from ${origin}`,
  );
  for (const { level, message } of [
    ...findings,
    ...(files ? checkStateOrder(review) : []),
    ...review.findings,
    ...verdict,
  ]) {
    if (level === "pass") console.log(`  ${message}`);
    else warn(message);
  }
  if (!sample) console.log(`  (taking a reading's noise as ${USUAL_NOISE.fraction * 100}% of it)`);
  const learned = describeLearned(system, review.channels);
  if (learned.length > 0) console.log(`\n${table([["", "Assumed", "Learned"], ...learned])}`);
  if (verdict[0]?.level === "fail") process.exitCode = ExitStatus.limitsFailed;
  if (verdict[0]?.level === "warning") process.exitCode = ExitStatus.tooCloseToSay;
}

async function openMeasured(options: CharacterizeOptions, powers: Standard[]): Promise<SystemMeasurements> {
  const { twoPort, system, transmission, ports } = options;
  if (system) return { system: await openSystem(system, warn, options), ports };
  if (twoPort) {
    const files = await openStateFiles(twoPort, 2);
    return { twoPorts: about(twoPort, warn, (warn) => requireOrder(readTwoPortSet(files, warn, options)).set), ports };
  }
  if (!transmission) return { powers };
  const transmissions: LoadTransmission[] = [];
  for (const text of transmission) transmissions.push(await openTransmission(text, options));
  return { transmissions };
}

/** A path may contain `=`, so the text is split at the last `=` that has an existing path on its left. */
async function openTransmission(text: string, options: CharacterizeOptions): Promise<LoadTransmission> {
  for (const { index } of [...text.matchAll(/=/g)].reverse()) {
    const folder = text.slice(0, index);
    if (!(await stat(folder).catch(() => undefined))) continue;
    const states = await openTransmissions(folder, warn, options);
    return { name: folder, states, load: await openAnyLoad(text.slice(index + 1), warn, options) };
  }
  throw new InputError(`${text}: there is no such folder; --transmission takes a folder, then =, then a load`);
}

/**
 * Replaces an earlier system atomically, and only if Standwave wrote it: a VNA's files are raw data, and are never
 * overwritten.
 */
async function saveSystem(output: string, files: TextFile[]): Promise<void> {
  const folder = resolve(output);
  const write = async (into: string): Promise<void> => {
    for (const { name, text } of files) await replaceFile(join(into, name), text);
  };
  const entries = await readdir(folder).catch(() => []);
  if (!entries.some((name) => /\.s3p$/i.test(name))) return write(folder);
  for (const name of entries.filter((name) => !name.startsWith("."))) {
    if (!/^state-\d+\.s3p$/.test(name) || !(await readTextFile(join(folder, name))).startsWith("! Standwave ")) {
      throw new InputError(
        `${output} holds a system, and ${name}, which Standwave did not write; choose another folder`,
      );
    }
  }
  const [draft, earlier] = ["new", "old"].map((role) => `${folder}.${role}-${randomUUID().slice(0, 8)}`);
  await onDisk(output, async () => {
    try {
      await write(draft);
      await rename(folder, earlier);
      await rename(draft, folder);
    } finally {
      await rm(draft, { recursive: true, force: true });
    }
    for (const name of entries.filter((name) => name.startsWith(".")))
      await rename(join(earlier, name), join(folder, name));
    await rm(earlier, { recursive: true });
  });
}
