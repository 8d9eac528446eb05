// A system from the user's .s3p or .s2p files, with the order of its states and ports as the user says.
import {
  assembleSystem,
  characterize,
  checkStateOrder,
  likelyPorts,
  type PortOrder,
  reviewSystem,
  USUAL_NOISE,
} from "../../../core/characterization/index.ts";
import { counted, ignoreWarnings, InputError, onceEach, type Warn } from "../../../core/errors.ts";
import type { Plot } from "../../../core/figures/plot.ts";
import { shifterPlots } from "../../../core/figures/wizard-plots.ts";
import { fail, type Finding, pass, warning } from "../../../core/finding.ts";
import { unpackEach } from "../../../core/formats/containers/unpack.ts";
import { IN_THIS_ORDER, readStates, systemOf } from "../../../core/formats/system.ts";
import { namesPorts, readTwoPortSet } from "../../../core/formats/two-port-set.ts";
import { LIMITS } from "../../../core/limits.ts";
import { inPlaceOf, type System, systemCoverage } from "../../../core/model/index.ts";
import { covers, describeSpan } from "../../../core/network/grid.ts";
import { upload, type Upload } from "../../ground/request.ts";
import { stateCount } from "../../project/schema/settings.ts";
import type { StoredProject } from "../../project/stored.ts";
import { type DerivedSystem, written } from "./system.ts";
import * as z from "zod";

const SENSITIVITIES =
  "S-parameters do not record how the channels' detectors differ in sensitivity; import a table whose steps are the same true power for every channel, and verify";

const port = z.int().min(1).max(3);

export const systemFilesSchema = z.strictObject({
  files: z
    .array(upload)
    .min(1)
    .max(3 * LIMITS.states),
  /** For each of the bench's states, which of the files' states it is, counted from 0 in the order of their names. */
  order: z.array(z.int().min(0)).max(LIMITS.states).optional(),
  /** The files' numbers for the source's, the device's and the detector's ports. */
  ports: z
    .tuple([port, port, port])
    .refine((ports) => new Set(ports).size === 3, "each port has one role")
    .default([1, 2, 3]),
});

type SystemFiles = z.output<typeof systemFilesSchema>;

interface InspectedFiles {
  /** Each state's files, in the order asked for. */
  names: string[];
  /** What the data suggests for `ports`. */
  likelyPorts: PortOrder;
  findings: Finding[];
  plots: Plot[];
}

/** `doubt` says why the order of the states is only a guess. */
async function readFiles(
  uploads: Upload[],
  warn: Warn,
): Promise<{ names: string[]; system: System; findings: Finding[]; doubt?: string }> {
  const twin = uploads.find(({ name }, i) => uploads.findIndex((other) => other.name === name) !== i);
  if (twin) throw new InputError(`two of the files are named ${twin.name}; choose each state's files once`);
  const files = await unpackEach(uploads);
  const has = (ending: string): boolean => files.some(({ name }) => name.toLowerCase().endsWith(ending));
  if (has(".s2p") && has(".s3p")) throw new InputError("these are both .s2p and .s3p files; choose one kind");
  if (!has(".s2p") && !files.every(({ name }) => namesPorts(name))) {
    const states = readStates(files, 3, warn);
    return { ...states, system: systemOf(states), findings: [] };
  }
  const { set, names, doubt } = readTwoPortSet(files, warn);
  return { names: names.map((state) => `${state}_p1p2.s2p and two more`), doubt, ...assembleSystem(set, warn) };
}

async function arrange(
  project: StoredProject,
  { files, order: asked, ports }: SystemFiles,
): Promise<InspectedFiles & { system: System; doubt?: string }> {
  const { bench, sweep } = project.settings;
  const warnings: Finding[] = [];
  const read = await readFiles(
    files,
    onceEach((message) => message.startsWith(IN_THIS_ORDER) || warnings.push(warning(message))),
  );
  const order = asked ?? [...read.names.keys()];
  if (order.toSorted((a, b) => a - b).join() !== [...read.names.keys()].join()) {
    throw new InputError(`the order must name each of the ${read.names.length} states once`);
  }
  if (read.system.reduced && ports.join() !== "1,2,3")
    throw new InputError("a reduced system's ports are always 1, 2 and 3");
  const ordered = { ...read.system, states: order.map((state) => read.system.states[state]) };
  const channels = order.length === stateCount(bench) ? bench.channels : 1;
  const { system, findings } = characterize({ system: ordered, ports, channels }, {}, ignoreWarnings);
  const review = reviewSystem({ system }, false, USUAL_NOISE, channels);
  const narrow = systemCoverage(system).find(
    ({ frequencies }) => !covers(frequencies, sweep.startHz) || !covers(frequencies, sweep.stopHz),
  );
  const held = `the files hold ${counted(order.length, "state")}, ${describeSpan(review.frequencies)}`;
  const doubt =
    asked || !read.doubt ? undefined : `the states' order is unclear, for ${read.doubt}; put them in their order`;
  return {
    system,
    doubt,
    names: order.map((state) => read.names[state]),
    likelyPorts: likelyPorts(ordered, channels),
    plots: shifterPlots(review),
    findings: [
      order.length === stateCount(bench)
        ? pass(held)
        : fail(
            `${held}, but the bench has ${stateCount(bench)}; give their control values and channels in the Bench step`,
          ),
      ...(doubt ? [warning(doubt)] : []),
      ...(bench.channels > 1 && !inPlaceOf(system) ? [warning(SENSITIVITIES)] : []),
      ...findings,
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

export async function inspectSystemFiles(project: StoredProject, choice: SystemFiles): Promise<InspectedFiles> {
  const { names, likelyPorts, findings, plots } = await arrange(project, choice);
  return { names, likelyPorts, findings, plots };
}

/** `folder` is where the user's own files will be kept. */
export async function importedSystem(
  project: StoredProject,
  choice: SystemFiles,
  folder: string,
): Promise<DerivedSystem> {
  const { system, findings, doubt } = await arrange(project, choice);
  if (doubt) throw new InputError(doubt);
  if (findings[0].level === "fail") throw new InputError(findings[0].message);
  return written(project.settings, "files", { system, origin: `the files in ${folder}`, findings });
}
