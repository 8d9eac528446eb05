import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { ignoreWarnings } from "../../core/errors.ts";
import type { StationOptions } from "../context.ts";
import type { Events } from "../events.ts";
import { replaceFile } from "../files/disk.ts";
import { parseFile } from "../files/inputs.ts";
import { checkProjectPath } from "./paths.ts";
import { presetSettings, type ProjectSettings, readSettings, validSettings } from "./settings.ts";

export const SETTINGS_FILE = "project.json";

export interface ProjectState {
  /** Undefined for a scratch project, which is deleted when the station closes. */
  folder: string | undefined;
  settings: ProjectSettings;
}

/** The open project: a folder of plain files beside a versioned project.json. */
export class Project {
  private readonly watchers = new Set<() => void>();
  private writing: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly folder: string,
    private readonly scratch: boolean,
    private current: ProjectSettings,
    private readonly events: Events,
  ) {
    this.publish();
  }

  static async open({ projectFolder }: StationOptions, events: Events): Promise<Project> {
    if (projectFolder === undefined) {
      return new Project(
        await mkdtemp(join(tmpdir(), "standwave-")),
        true,
        presetSettings("x-band", "Untitled"),
        events,
      );
    }
    const settings = await parseFile(join(projectFolder, SETTINGS_FILE), ignoreWarnings, readSettings);
    return new Project(resolve(projectFolder), false, settings, events);
  }

  static async create(folder: string, settings: ProjectSettings, events: Events): Promise<Project> {
    const project = new Project(resolve(folder), false, settings, events);
    await project.update(() => {});
    return project;
  }

  get settings(): Readonly<ProjectSettings> {
    return this.current;
  }

  /** Where a file of the project lies on disk. */
  path(inside: string): string {
    return join(this.folder, checkProjectPath(inside));
  }

  writeFile(inside: string, content: string | Uint8Array): Promise<void> {
    return replaceFile(this.path(inside), content);
  }

  /** Changes take turns. One that is invalid, or that cannot be saved, changes nothing. */
  update(change: (draft: ProjectSettings) => void): Promise<void> {
    const done = this.writing.then(async () => {
      const draft = structuredClone(this.current);
      change(draft);
      const settings = validSettings(draft);
      await this.writeFile(SETTINGS_FILE, `${JSON.stringify(settings, null, 2)}\n`);
      this.current = settings;
      this.publish();
      for (const watcher of this.watchers) watcher();
    });
    this.writing = done.catch(() => {});
    return done;
  }

  /** Calls `listener` whenever the part of the settings that `select` picks has changed, or another project is open. */
  watch(select: (settings: Readonly<ProjectSettings>) => unknown, listener: () => void): void {
    const fingerprint = (): string => JSON.stringify([this.folder, select(this.current)]);
    let last = fingerprint();
    this.watchers.add(() => {
      if (last === fingerprint()) return;
      last = fingerprint();
      listener();
    });
  }

  async close(): Promise<void> {
    await this.writing;
    if (this.scratch) await rm(this.folder, { recursive: true, force: true });
  }

  private publish(): void {
    this.events.publish("project", { folder: this.scratch ? undefined : this.folder, settings: this.current });
  }
}
