import type { Clock } from "../drivers/clock.ts";
import type { BenchOwner } from "./bench/owner.ts";
import type { Events } from "./ground/events.ts";
import type { Rack } from "./bench/rack.ts";
import type { LiveMeasurement } from "./measuring/live.ts";
import type { Project } from "./project/project.ts";
import type { Simulation } from "./bench/simulation.ts";

export interface StationOptions {
  /** The project to open. Absent, a window reopens its last project, and anything else works in a scratch one. */
  projectFolder?: string;
  /** Shows the host's own folder dialog, and resolves to undefined if the user cancels. A browser has none. */
  chooseFolder?(purpose: "open" | "create"): Promise<string | undefined>;
  /** The window is a browser. Only a station with this or `chooseFolder` keeps a list of recent projects. */
  browser?: boolean;
  /** The simulated bench's time. Absent, it keeps pace with real time. */
  simulationClock?: Clock;
  /** The time that drivers wait by. Absent, real time. */
  instrumentClock?: Clock;
  /** With nobody to press Resume, an instrument's fault ends a sweep and does not pause it. */
  unattended?: boolean;
}

/** The station's services, which its features share. */
export interface Context {
  options: StationOptions;
  events: Events;
  project: Project;
  simulation: Simulation;
  rack: Rack;
  bench: BenchOwner;
  live: LiveMeasurement;
  /** Adds work for when the station closes. The last added runs first. */
  onClose(release: () => void | Promise<void>): void;
}
