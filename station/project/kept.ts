// Keeps what users make through a change of tab, a reload and a restart, and marks it as outdated once a setting that
// it depends on has changed.
// To keep something new, give it a line in schema/kept.ts and one in `KEPT_DEPENDS_ON`, and call `set`. A screen shows it
// with `useKept`.
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { messageOf, type Warn } from "../../core/errors.ts";
import { taskQueue } from "../../core/task-queue.ts";
import { isFile } from "../ground/disk.ts";
import type { Publish } from "../ground/events.ts";
import { readJsonFile } from "./json-file.ts";
import type { Project } from "./project.ts";
import { type Aspects, type Basis, basisOf, EVERYTHING, DEPENDS_ON, whyStale } from "./dependencies.ts";
import { basisSchema } from "./schema/basis.ts";
import { keptShape, type KeptValues } from "./schema/kept.ts";
import type { ProjectSettings } from "./schema/settings.ts";

type KeptName = keyof KeptValues;

interface KeptEntry<Value> {
  value: Value;
  /** Why the value is outdated. It becomes valid again if that change is undone. */
  outdated?: string;
}

export type KeptState = { [Name in KeptName]?: KeptEntry<KeptValues[Name]> };

const system: Aspects = ["bench", "guide", "states", "factoryData", "system"];

const KEPT_DEPENDS_ON: { [Name in KeptName]: (value: KeptValues[Name]) => Aspects } = {
  method: () => [],
  threePoint: () => ["guide"],
  study: ({ request }) => (request.hertz ? ["study", ...system, "detectorLaw"] : ["study"]),
  shimSweeps: () => [...DEPENDS_ON.readings, ...DEPENDS_ON.simulation],
  // Exploring a shifter serves to choose the control values, so a change to them does not outdate it.
  shifter: () => [
    ...DEPENDS_ON.readings.filter((aspect) => !["states", "averages"].includes(aspect)),
    "simulatedFaults",
  ],
  shifterStates: () => [],
  joinedShims: () => DEPENDS_ON.sweep,
  fromS21: () => [...system, "shifter", "otherInstruments", "frequencies", ...DEPENDS_ON.simulation],
  // A comparison is recomputed at every change, so it is never outdated.
  comparison: () => [],
  reference: () => [],
  heldTrace: () => [],
};

const NAMES = Object.keys(KEPT_DEPENDS_ON) as KeptName[];

const pathOf = (name: KeptName): string => `kept/${name}.json`;

interface Stored {
  basis: Basis;
  value: unknown;
}

export class Kept {
  private readonly stored = new Map<KeptName, Stored>();
  private state: KeptState = {};
  private readonly inTurn = taskQueue();

  constructor(
    private readonly project: Project,
    private readonly publish: Publish<KeptState>,
    private readonly warn: Warn,
  ) {
    publish(this.state);
    this.load();
    project.watch([], () => this.load());
    project.watch(EVERYTHING, () => this.show());
  }

  /** Resolves once every read and write requested so far has ended. */
  settled(): Promise<void> {
    return this.inTurn(() => Promise.resolve());
  }

  async get<Name extends KeptName>(name: Name): Promise<KeptState[Name]> {
    await this.settled();
    return this.state[name];
  }

  /** Give the `settings` from when the work began, so that a change meanwhile outdates it. */
  set<Name extends KeptName>(
    name: Name,
    value: KeptValues[Name],
    settings: Readonly<ProjectSettings> = this.project.settings,
  ): Promise<void> {
    return this.change(name, { basis: basisOf(settings, KEPT_DEPENDS_ON[name](value)), value });
  }

  clear(name: KeptName): Promise<void> {
    return this.change(name, undefined);
  }

  /** An entry that cannot be saved stays in memory for as long as the project is open. */
  private change(name: KeptName, entry: Stored | undefined): Promise<void> {
    const { project, stored } = this;
    const { opened } = project;
    return this.inTurn(async () => {
      if (opened !== project.opened || isDeepStrictEqual(entry, stored.get(name))) return;
      if (entry) stored.set(name, entry);
      else stored.delete(name);
      this.show();
      const text = JSON.stringify(entry, (_, value: unknown) =>
        typeof value === "number" && !Number.isFinite(value) ? String(value) : value,
      );
      await (entry ? project.writeFile(pathOf(name), `${text}\n`) : project.removeFile(pathOf(name))).catch(
        (error: unknown) =>
          this.warn(`This work could not be saved, and will be lost when the project closes. ${messageOf(error)}`),
      );
    });
  }

  /** A damaged file costs only its own entry. */
  private load(): void {
    const { project } = this;
    const { opened } = project;
    this.stored.clear();
    void this.inTurn(async () => {
      for (const name of NAMES) {
        const entry = await this.read(name).catch((error: unknown) => {
          this.warn(`Earlier work could not be read, and is left out. ${messageOf(error)}`);
        });
        if (opened !== project.opened) return;
        if (entry) this.stored.set(name, entry);
      }
      this.show();
    });
  }

  private async read(name: KeptName): Promise<Stored | undefined> {
    const path = this.project.path(pathOf(name));
    if (!(await isFile(path))) return undefined;
    return readJsonFile(path, z.strictObject({ basis: basisSchema, value: keptShape.shape[name] }));
  }

  private show(): void {
    const { settings } = this.project;
    const entries = [...this.stored].map(([name, { basis, value }]) => [
      name,
      { value, outdated: whyStale(settings, basis) },
    ]);
    const state = Object.fromEntries(entries) as KeptState;
    if (!isDeepStrictEqual(state, this.state)) this.publish((this.state = state));
  }
}
