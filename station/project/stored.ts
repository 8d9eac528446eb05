// The project as a computation on a worker thread sees it: read-only, and as it was when the computation was requested.
import type { Reporter } from "../ground/computation.ts";
import type { Runner } from "../ground/workers.ts";
import { ProjectFolder } from "./folder.ts";
import type { ProjectSettings } from "./schema/settings.ts";

export interface StoredProject {
  readonly settings: Readonly<ProjectSettings>;
  /** Where a file of the project lies on disk. */
  path(inside: string): string;
}

export interface ProjectSnapshot {
  root: string;
  settings: Readonly<ProjectSettings>;
}

/** A computation's first argument. */
export type ComputationScope = StoredProject & Reporter;

export type Maths = Runner<StoredProject>;

export function storedProject({ root, settings }: ProjectSnapshot): StoredProject {
  const folder = new ProjectFolder(root);
  return { settings: Object.freeze(settings), path: (inside) => folder.path(inside) };
}
