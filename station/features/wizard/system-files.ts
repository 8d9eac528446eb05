// A system from the user's .s3p or .s2p files, with the order of its states and ports as the user says.
import { z } from "zod";
import { fail, type Finding, pass, warning } from "../../../core/characterization/finding.ts";
import { checkPorts, likelyPorts, type PortOrder, reorderPorts } from "../../../core/characterization/ports.ts";
import { checkStateOrder, reviewSystem, USUAL_NOISE } from "../../../core/characterization/review.ts";
import { assembleSystem } from "../../../core/characterization/two-port.ts";
import { about, counted, InputError, onceEach, type Warn } from "../../../core/errors.ts";
import { type System, systemCoverage } from "../../../core/estimation/system.ts";
import type { Plot } from "../../../core/figures/plot.ts";
import { shifterPlots } from "../../../core/figures/wizard-plots.ts";
import { readSystem, stateFileNames } from "../../../core/formats/system.ts";
import { decodeText } from "../../../core/formats/text.ts";
import { readTwoPortSet, twoPortFileNames } from "../../../core/formats/two-port-set.ts";
import { LIMITS } from "../../../core/limits.ts";
import { covers, describeSpan } from "../../../core/network/grid.ts";
import { upload, type Upload } from "../../ground/request.ts";
import type { StoredProject } from "../../project/stored.ts";
import { type DerivedSystem, written } from "./system.ts";

const port = z.int().min(1).max(3);

export const systemFilesSchema = z.strictObject({
  files: z
    .array(upload)
    .min(1)
    .max(3 * LIMITS.states),
  /** For each of the bench's states, which of the files' states it is, counted from 0 in natural order. */
  order: z.array(z.int().min(0)).max(LIMITS.states).optional(),
  /** The files' numbers for the source's, the device's and the detector's ports. */
  ports: z
    .tuple([port, port, port])
    .refine((ports) => new Set(ports).size === 3, "each port has one role")
    .default([1, 2, 3]),
});

export type SystemFiles = z.output<typeof systemFilesSchema>;

export interface InspectedFiles {
  /** Each state's files, in the order asked for. */
  names: string[];
  /** What the data suggests for `ports`. */
  likelyPorts: PortOrder;
  findings: Finding[];
  plots: Plot[];
}

function readFiles(uploads: Upload[], warn: Warn): { names: string[]; system: System; findings: Finding[] } {
  const entries = uploads.map(({ name }) => name);
  const twin = entries.find((name, i) => entries.indexOf(name) !== i);
  if (twin) throw new InputError(`two of the files are named ${twin}; choose each state's files once`);
  const textOf = (name: string) => ({
    name,
    text: about(name, warn, () => decodeText(uploads[entries.indexOf(name)].bytes)),
  });
  const has = (ending: string): boolean => entries.some((name) => name.toLowerCase().endsWith(ending));
  if (has(".s2p") && has(".s3p")) throw new InputError("these are both .s2p and .s3p files; choose one kind");
  if (!has(".s2p")) {
    const names = stateFileNames(entries, warn);
    return { names, system: readSystem(names.map(textOf), warn), findings: [] };
  }
  const states = twoPortFileNames(entries);
  const set = readTwoPortSet(states.flatMap((state) => Object.values(state)).map(textOf), warn);
  return { names: states.map(({ p1p2 }) => `${p1p2} and two more`), ...assembleSystem(set, warn) };
}

function arrange(
  project: StoredProject,
  { files, order: asked, ports }: SystemFiles,
): InspectedFiles & { system: System } {
  const { bench, sweep } = project.settings;
  const warnings: Finding[] = [];
  const read = readFiles(
    files,
    onceEach((message) => warnings.push(warning(message))),
  );
  const order = asked ?? [...read.names.keys()];
  if (order.toSorted((a, b) => a - b).join() !== [...read.names.keys()].join()) {
    throw new InputError(`the order must name each of the ${read.names.length} states once`);
  }
  if (read.system.reduced && ports.join() !== "1,2,3")
    throw new InputError("a reduced system's ports are always 1, 2 and 3");
  const system = reorderPorts({ ...read.system, states: order.map((state) => read.system.states[state]) }, ports);
  const review = reviewSystem({ system }, false, USUAL_NOISE);
  const narrow = systemCoverage(system).find(
    ({ frequencies }) => !covers(frequencies, sweep.startHz) || !covers(frequencies, sweep.stopHz),
  );
  const held = `the files hold ${counted(order.length, "state")}, ${describeSpan(review.frequencies)}`;
  return {
    system,
    names: order.map((state) => read.names[state]),
    likelyPorts: likelyPorts(read.system),
    plots: shifterPlots(review),
    findings: [
      order.length === bench.states.length
        ? pass(held)
        : fail(`${held}, but the bench has ${bench.states.length}; give their control values in the Bench step`),
      ...checkPorts(system),
      ...read.findings,
      ...checkStateOrder(review),
      ...(narrow
        ? [
            warning(
              `the files cover only ${describeSpan(narrow.frequencies)}, and nothing is extrapolated; narrow the sweep`,
            ),
          ]
        : []),
      ...warnings.slice(0, 5),
    ],
  };
}

export function inspectSystemFiles(project: StoredProject, choice: SystemFiles): InspectedFiles {
  const { names, likelyPorts, findings, plots } = arrange(project, choice);
  return { names, likelyPorts, findings, plots };
}

/** `folder` is where the user's own files will be kept. */
export function importedSystem(project: StoredProject, choice: SystemFiles, folder: string): DerivedSystem {
  const { system, findings } = arrange(project, choice);
  if (findings[0].level === "fail") throw new InputError(findings[0].message);
  return written(project.settings, "files", { system, origin: `the files in ${folder}`, findings });
}
