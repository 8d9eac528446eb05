import type { BenchState } from "../bench/owner.ts";
import type { MeasureEvent, MeasureState } from "../measuring/state.ts";
import type { ProductionState } from "../features/production/state.ts";
import type { ProjectState } from "../project/project.ts";
import type { StudiesState } from "../features/studies/state.ts";
import type { WizardState } from "../features/wizard/state.ts";

/** What a window shows, one slice per feature. A slice is absent until its feature has published it. */
export interface StationState {
  project: ProjectState;
  bench: BenchState;
  measure: MeasureState;
  wizard: WizardState;
  production: ProductionState;
  studies: StudiesState;
}

export type StationEvent =
  | { type: "state"; patch: Partial<StationState> }
  | { type: "notice"; level: "info" | "warning" | "error"; message: string }
  /** Sent by the host, when it has lost the station. */
  | { type: "disconnected" }
  | MeasureEvent;

/** Keeps the state, and tells every window of each change. */
export class Events {
  readonly state = {} as StationState;
  private readonly listeners = new Set<(event: StationEvent) => void>();

  subscribe(listener: (event: StationEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: StationEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  publish<Key extends keyof StationState>(key: Key, slice: StationState[Key]): void {
    this.state[key] = slice;
    this.emit({ type: "state", patch: { [key]: slice } });
  }

  readonly warn = (message: string): void => this.emit({ type: "notice", level: "warning", message });
}
