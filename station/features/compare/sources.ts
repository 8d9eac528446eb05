// Where a device's measurement comes from: the active trace, kept as it was read.
import { isDeepStrictEqual } from "node:util";
import { writeReadings } from "../../../core/formats/readings/write.ts";
import { baseName } from "../../../core/formats/system.ts";
import { storeLoadFile } from "../../project/loads.ts";
import { readOpened } from "../../project/opened-files.ts";
import { rawPath } from "../../project/paths.ts";
import { type Aspects, basisOf } from "../../project/dependencies.ts";
import type { FilesSource, KeptDevice } from "../../project/schema/comparison.ts";
import type { FileChoices, Opened } from "../../project/schema/opened.ts";
import type { StoredProject } from "../../project/stored.ts";
import type { Services } from "../services.ts";
import { trueTrace } from "./computations.ts";

/** After a change of these, the project's characterization says nothing about earlier readings. */
const BENCH: Aspects = ["bench", "states", "channels", "source", "shifter", "detector"];

const stemOf = (path: string): string =>
  baseName(path)
    .replace(/\.[a-z]\w{0,6}$/i, "")
    .slice(0, 180);

/**
 * Copies the active trace's readings or files into the project. Also returns a name for the device, if there is one,
 * and on the simulated bench the load's true Γ as its reference.
 */
export async function keepActiveTrace({
  project,
  live,
  maths,
}: Pick<Services, "project" | "live" | "maths">): Promise<Partial<Pick<KeptDevice, "name" | "source" | "reference">>> {
  const { opened } = project.settings;
  if (opened) {
    const { name, files, choices } = opened;
    return { name: stemOf(name), source: { kind: "files", name, files, choices } };
  }
  const { takenAt, serial, settings, bench, acquired, before } = (await live.finished()).sweep;
  const { readings, noise } = acquired;
  const path = `${rawPath("compare", "readings")}.csv`;
  await project.writeFile(path, writeReadings(readings));
  const source = {
    ...{ kind: "sweep" as const, path, takenAt, simulated: bench.simulated, sweep: settings.sweep },
    noise: Number.isFinite(noise) ? noise : undefined,
    before,
    basis: basisOf(settings, BENCH),
  };
  if (settings.bench.kind !== "simulated") return { name: serial?.slice(0, 180), source };
  const { load } = settings.simulation;
  const bytes = new TextEncoder().encode(await maths.run(trueTrace, [load, readings.frequencies]));
  const truth = await storeLoadFile(project, { name: "truth.s1p", bytes });
  return { name: stemOf(load), source, reference: { name: "the simulated load's true Γ", path: truth, exact: true } };
}

const corrects = ({ correction, items }: FileChoices): boolean =>
  correction !== undefined || items.some(({ role }) => role === "standard");

/** If `opened` holds a device's files again, the device takes the correction that was chosen this time. */
export async function withReopenedCorrection(
  project: StoredProject,
  source: FilesSource,
  opened: Opened,
): Promise<FilesSource> {
  const { name } = source;
  const { files, choices } = opened;
  const isReopened = source.files.every((earlier) => files.some((file) => file.name === earlier.name));
  const role = choices.items.find((item) => item.name === name)?.role;
  if (!isReopened || !(role === "device" || role === "unused") || ![choices, source.choices].some(corrects))
    return source;
  // A file with the same name but other content is another device. The device's file may be inside an archive.
  const own = (all: Opened["files"]) =>
    readOpened(
      project,
      all.filter((file) => `${name}/`.startsWith(`${file.name}/`)),
    );
  if (!isDeepStrictEqual(await own(files), await own(source.files))) return source;
  const items = choices.items.map((item) => ({
    ...item,
    role: item.name === name ? ("device" as const) : item.role === "device" ? ("unused" as const) : item.role,
  }));
  return { ...source, files, choices: { ...choices, items } };
}
