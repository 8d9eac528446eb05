// The Compare screen's requests.
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { InputError, messageOf, quoted } from "../../../core/errors.ts";
import { taskQueue } from "../../../core/task-queue.ts";
import { openTrace } from "../../ground/inputs.ts";
import { noParams, query, request, upload } from "../../ground/request.ts";
import type { Recomputed } from "../../measuring/recomputed.ts";
import { storeLoadFile } from "../../project/loads.ts";
import { basisOf, DEPENDS_ON } from "../../project/dependencies.ts";
import {
  deviceName,
  type FilesSource,
  type KeptComparison,
  type KeptDevice,
  typedUncertainty,
} from "../../project/schema/comparison.ts";
import type { StoredProject } from "../../project/stored.ts";
import type { Services } from "../services.ts";
import { compareKept, type ComparisonView, redoSweeps } from "./computations.ts";
import { keepActiveTrace, withReopenedCorrection } from "./sources.ts";
import { type ValueOrProblem, valueOrProblem } from "./value-or-problem.ts";

const id = z.int();
/** Stop does not cancel this computation, which would leave the screen empty. */
const REDOING = { label: "Redoing the devices", essential: true };

function deviceWith({ devices }: KeptComparison, wanted: number): KeptDevice {
  const device = devices.find((each) => each.id === wanted);
  if (!device) throw new InputError("this device has been removed");
  return device;
}

/** `redoFiles` is the computation that makes a trace of opened files. */
export function compareRequests(
  services: Pick<Services, "project" | "kept" | "live" | "maths" | "warn">,
  redoFiles: (project: StoredProject, source: FilesSource) => Promise<Recomputed>,
) {
  const { project, kept, maths, warn } = services;
  const [editing, viewing] = [taskQueue(), taskQueue()];

  /** An earlier release kept a single reference, which becomes the first device. */
  const current = async (): Promise<KeptComparison> => {
    const reference = (await kept.get("reference"))?.value;
    const devices = reference ? [{ id: 1, name: "Device 1", reference }] : [];
    return (await kept.get("comparison"))?.value ?? { devices, findsPlane: false };
  };

  const edit = <Value>(change: (comparison: KeptComparison) => Value | Promise<Value>): Promise<Value> => {
    const { opened } = project;
    return editing(async () => {
      const before = await current();
      const comparison = structuredClone(before);
      const value = await change(comparison);
      if (opened !== project.opened) throw new InputError("another project has been opened");
      if (!isDeepStrictEqual(comparison, before)) await kept.set("comparison", comparison);
      return value;
    });
  };

  project.watch(["files"], () => {
    const { opened } = project.settings;
    if (!opened) return;
    edit(async ({ devices }) => {
      for (const device of devices)
        if (device.source?.kind === "files")
          device.source = await withReopenedCorrection(project, device.source, opened);
    }).catch((error: unknown) => warn(messageOf(error)));
  });

  /** Estimated traces, cached by source and calibration, so that a new reference or name recomputes none of them. */
  let redone = new Map<string, ValueOrProblem<Recomputed>>();

  const view = async (): Promise<ComparisonView> => {
    const comparison = await editing(current);
    const { snapshot } = project;
    const basis = [project.opened, basisOf(snapshot.settings, DEPENDS_ON.calibration)];
    const keyOf = (source: KeptDevice["source"]): string => JSON.stringify([source, basis]);
    const sources = comparison.devices.flatMap(({ source }) => source ?? []);
    const wanted = new Set(sources.map(keyOf));
    redone = new Map([...redone].filter(([key, outcome]) => wanted.has(key) && "value" in outcome));
    const missing = sources.filter((source) => !redone.has(keyOf(source)));

    const options = { ...REDOING, snapshot };
    const sweeps = missing.filter((source) => source.kind === "sweep");
    const outcomes = sweeps.length > 0 ? await maths.run(redoSweeps, [sweeps], options) : [];
    sweeps.forEach((source, i) => redone.set(keyOf(source), outcomes[i]));
    for (const source of missing.filter((source) => source.kind === "files"))
      redone.set(keyOf(source), await valueOrProblem(() => maths.run(redoFiles, [source], options)));
    const byDevice = comparison.devices.map(({ source }) => redone.get(keyOf(source)));
    return maths.run(compareKept, [comparison, byDevice], { snapshot });
  };

  return {
    /** Every device under the correction now in force. */
    "compare.view": query(noParams, () => viewing(view)),

    /** Adds the active trace as a device, with the uncertainty of the last one's VNA. Answers with its id. */
    "compare.add": request(noParams, async () => {
      const { name: stem, ...taken } = await keepActiveTrace(services);
      return edit(({ devices }) => {
        const id = devices.reduce((most, device) => Math.max(most, device.id), 0) + 1;
        const wanted = stem?.trim() || `Device ${id}`;
        let name = wanted;
        for (let count = 2; devices.some((device) => device.name === name); count++) name = `${wanted} (${count})`;
        devices.push({ id, name, ...taken, uncertainty: devices.at(-1)?.uncertainty });
        return id;
      });
    }),

    /** The active trace takes the place of a device's measurement. A VNA's reference stays. */
    "compare.replace": request(id, async (id) => {
      const { source, reference } = await keepActiveTrace(services);
      await edit((comparison) => {
        const device = deviceWith(comparison, id);
        device.source = source;
        if (!device.reference || device.reference.exact) device.reference = reference;
      });
    }),

    /** The device's readings and reference stay in the project's folder. */
    "compare.remove": request(id, (id) =>
      edit((comparison) => void (comparison.devices = comparison.devices.filter((device) => device.id !== id))),
    ),

    "compare.rename": request(z.strictObject({ id, name: deviceName }), ({ id, name }) =>
      edit((comparison) => {
        if (comparison.devices.some((device) => device.name === name && device.id !== id))
          throw new InputError(`another device is named ${quoted(name)}`);
        deviceWith(comparison, id).name = name;
      }),
    ),

    "compare.setReference": request(z.strictObject({ id, file: upload }), async ({ id, file }) => {
      await openTrace(file, warn);
      const reference = { name: file.name, path: await storeLoadFile(project, file) };
      await edit((comparison) => void (deviceWith(comparison, id).reference = reference));
    }),

    /** With no `id`, sets the uncertainty of every device. */
    "compare.setUncertainty": request(
      z.strictObject({ id: id.optional(), uncertainty: typedUncertainty.optional() }),
      ({ id, uncertainty }) =>
        edit((comparison) => {
          for (const device of id === undefined ? comparison.devices : [deviceWith(comparison, id)])
            device.uncertainty = uncertainty;
        }),
    ),

    "compare.findPlane": request(z.boolean(), (on) => edit((comparison) => void (comparison.findsPlane = on))),
  };
}
