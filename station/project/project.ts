import { rm } from "node:fs/promises";
import { resolve } from "node:path";
import { about, ignoreWarnings, InputError, type Warn } from "../../core/errors.ts";
import { taskQueue } from "../../core/task-queue.ts";
import { errorCode, readTextFile, removeFile, replaceFile } from "../ground/disk.ts";
import type { Publish } from "../ground/events.ts";
import { firstProject, openFolder, type OpenProject, type ProjectChoice } from "./first.ts";
import { isProject, ProjectFolder, SETTINGS_FILE, UNSAVED } from "./folder.ts";
import { type Aspects, changeBetween } from "./dependencies.ts";
import { type ProjectSettings, validSettings } from "./schema/settings.ts";
import type { ProjectSnapshot, StoredProject } from "./stored.ts";
import { readVersioned } from "./versions.ts";

export interface ProjectState {
  /** Undefined for a scratch project, which is deleted when the station closes. */
  folder: string | undefined;
  settings: ProjectSettings;
  /** What went wrong in opening it and has not been put right since. */
  problems: string[];
}

interface Listeners {
  publish: Publish<ProjectState>;
  warn: Warn;
}

const NO_LISTENERS: Listeners = { publish() {}, warn: ignoreWarnings };

/** The open project: a folder of plain files beside a versioned project.json. Writes and switches run one at a time. */
export class Project implements StoredProject {
  private readonly watchers = new Set<() => void>();
  private readonly guards: ((next: ProjectSettings) => void)[] = [];
  private readonly inTurn = taskQueue();
  private switching: Promise<unknown> | undefined;
  /** Increases whenever a project is opened. The folder alone would not show that the same project was opened again. */
  opened = 0;

  private constructor(
    private current: OpenProject,
    private readonly listeners: Listeners,
    /** If false, the folder is locked only while it is being written to. */
    private keepsLock: boolean,
  ) {
    this.publish();
  }

  static async open(choice: ProjectChoice, listeners = NO_LISTENERS): Promise<Project> {
    return new Project(await firstProject(choice), listeners, true);
  }

  /**
   * Writes a project for another process to open. It replaces an existing project's settings, unless they are of a
   * newer version.
   */
  static async create(root: string, settings: ProjectSettings): Promise<Project> {
    const folder = new ProjectFolder(resolve(root));
    if (await isProject(folder.root)) {
      const path = folder.path(SETTINGS_FILE);
      const text = await readTextFile(path);
      about(path, ignoreWarnings, () => readVersioned(text));
    }
    const project = new Project({ folder, settings, problems: [] }, NO_LISTENERS, false);
    await project.update(() => {});
    return project;
  }

  get settings(): Readonly<ProjectSettings> {
    return Object.freeze(this.current.settings);
  }

  /** Undefined for a scratch project. */
  get folder(): string | undefined {
    return this.current.scratch ? undefined : this.current.folder.root;
  }

  /** Whether another project is being opened. */
  get isSwitching(): boolean {
    return this.switching !== undefined;
  }

  get snapshot(): ProjectSnapshot {
    return { root: this.current.folder.root, settings: this.settings };
  }

  path(inside: string): string {
    return this.current.folder.path(inside);
  }

  writeFile(inside: string, content: string | Uint8Array): Promise<void> {
    return this.write(() => replaceFile(this.path(inside), content));
  }

  removeFile(inside: string): Promise<void> {
    return this.write(() => removeFile(this.path(inside)));
  }

  /** A change that is invalid, or that cannot be saved, changes nothing. */
  update(change: (draft: ProjectSettings) => void): Promise<void> {
    return this.write(async () => {
      const settings = this.changed(change);
      await this.current.folder.writeSettings(settings);
      const problems = this.current.problems.filter((problem) => !problem.startsWith(UNSAVED));
      this.show({ ...this.current, settings, problems });
    });
  }

  /**
   * For a change that is needed only to view something. If it cannot be saved, it still applies while the project is
   * open.
   */
  async updateView(change: (draft: ProjectSettings) => void): Promise<void> {
    await this.update(change).catch((error: unknown) =>
      this.inTurn(() => {
        if (!(error instanceof InputError && errorCode(error.cause))) throw error;
        this.show({ ...this.current, settings: this.changed(change) });
        this.listeners.warn(`The change of settings was not saved. ${error.message}`);
        return Promise.resolve();
      }),
    );
  }

  /** Calls `listener` whenever one of these aspects has changed, or another project is open. */
  watch(aspects: Aspects, listener: () => void): void {
    let { opened, settings } = this;
    this.watchers.add(() => {
      const changed = opened !== this.opened || changeBetween(settings, this.settings, aspects);
      ({ opened, settings } = this);
      if (changed) listener();
    });
  }

  /** Calls `check` before one of these aspects is changed. It throws to refuse the change. */
  guard(aspects: Aspects, check: () => void): void {
    this.guards.push((next) => void (changeBetween(this.settings, next, aspects) && check()));
  }

  /**
   * `leave` ends the work in the present project. It is called only after the other project has opened successfully.
   */
  switchTo(root: string, leave: () => Promise<void>): Promise<void> {
    return this.exclusively(async () => {
      if (await this.current.folder.isOpenAt(root)) return;
      const next = await openFolder(root);
      await leave();
      await this.inTurn(() => this.enter(next));
    });
  }

  switchToNew(root: string, settings: ProjectSettings, leave: () => Promise<void>): Promise<void> {
    return this.exclusively(async () => {
      const folder = new ProjectFolder(resolve(root));
      await folder.requireVacant();
      await folder.fill(settings, undefined, this.listeners.warn);
      await leave();
      await this.inTurn(() => this.enter({ folder, settings, problems: [] }));
    });
  }

  /** Copies every file, and goes on in the copy. */
  switchToCopy(root: string, name: string, leave: () => Promise<void>): Promise<void> {
    return this.exclusively(async () => {
      const folder = new ProjectFolder(resolve(root));
      await folder.requireVacant();
      await leave();
      await this.inTurn(async () => {
        const settings = validSettings({ ...this.settings, name });
        await folder.fill(settings, this.current.folder, this.listeners.warn);
        await this.enter({ folder, settings, problems: [] });
      });
    });
  }

  /** Runs `work` at once, or after any switch that is under way: work must not begin in one project and end in another. */
  async whenSettled<T>(work: () => T | Promise<T>): Promise<T> {
    while (this.switching) await this.switching;
    return work();
  }

  close(): Promise<void> {
    return this.exclusively(() =>
      this.inTurn(() => {
        this.keepsLock = false;
        return release(this.current);
      }),
    );
  }

  private changed(change: (draft: ProjectSettings) => void): ProjectSettings {
    const draft = structuredClone(this.current.settings);
    change(draft);
    const settings = Object.freeze(validSettings(draft));
    for (const guard of this.guards) guard(settings);
    return settings;
  }

  private exclusively(work: () => Promise<void>): Promise<void> {
    return this.whenSettled(() => {
      const done = work().finally(() => (this.switching = undefined));
      this.switching = done.catch(() => {});
      return done;
    });
  }

  private write(work: () => Promise<void>): Promise<void> {
    const { folder } = this.current;
    return this.inTurn(async () => {
      if (folder !== this.current.folder) throw new InputError("another project was opened before this was saved");
      await folder.claim();
      try {
        await work();
      } finally {
        if (!this.keepsLock) await folder.release();
      }
    });
  }

  private async enter(next: OpenProject): Promise<void> {
    const earlier = this.current;
    this.opened++;
    this.show(next);
    await release(earlier);
  }

  private show(project: OpenProject): void {
    this.current = project;
    this.publish();
    for (const watcher of this.watchers) watcher();
  }

  private publish(): void {
    const { settings, problems } = this.current;
    this.listeners.publish({ folder: this.folder, settings, problems });
  }
}

async function release({ folder, scratch }: OpenProject): Promise<void> {
  await folder.release();
  if (scratch) await rm(folder.root, { recursive: true, force: true });
}
