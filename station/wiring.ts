// Builds the floors from the ground up, and hands each feature what it uses of them.
import type { z } from "zod";
import { type Clock, realClock, virtualClock } from "../drivers/clock.ts";
import { BenchOwner, type BenchState } from "./bench/owner.ts";
import { Rack } from "./bench/rack.ts";
import { Simulation } from "./bench/simulation.ts";
import { bringUpRequests } from "./features/bring-up/requests.ts";
import type { BringUpState } from "./features/bring-up/state.ts";
import { Checker } from "./features/checks/checker.ts";
import { checkRequests } from "./features/checks/requests.ts";
import type { ChecksState } from "./features/checks/state.ts";
import { compareRequests } from "./features/compare/requests.ts";
import { diagnosisRequests } from "./features/diagnosis/requests.ts";
import { displayRequests } from "./features/display/requests.ts";
import { exportRequests } from "./features/export/requests.ts";
import { redoFiles } from "./features/files/computations.ts";
import { fileRequests } from "./features/files/requests.ts";
import { imagingRequests } from "./features/imaging/requests.ts";
import { instrumentRequests } from "./features/instruments/requests.ts";
import { kitRequests } from "./features/kits/requests.ts";
import { materialRequests } from "./features/material/requests.ts";
import { measureRequests } from "./features/measure/requests.ts";
import { methodRequests } from "./features/methods/requests.ts";
import { productionRequests } from "./features/production/requests.ts";
import type { ProductionState } from "./features/production/state.ts";
import { projectRequests } from "./features/projects/requests.ts";
import { remoteControl } from "./features/remote/requests.ts";
import type { RemoteState } from "./features/remote/state.ts";
import { scanRequests } from "./features/scan/requests.ts";
import { operatorMode } from "./features/setups/operator.ts";
import { setupRequests } from "./features/setups/requests.ts";
import type { SetupsState } from "./features/setups/state.ts";
import { segmentRequests } from "./features/segments/requests.ts";
import { shifterRequests } from "./features/shifter/requests.ts";
import { simulationRequests } from "./features/simulation/requests.ts";
import { slottedLineRequests } from "./features/slotted-line/requests.ts";
import { studyRequests } from "./features/studies/requests.ts";
import type { StudiesState } from "./features/studies/state.ts";
import { HeldTrace } from "./features/sweeps/held-trace.ts";
import { showLatest } from "./features/sweeps/recall.ts";
import { sweepRequests } from "./features/sweeps/requests.ts";
import { undoRequests } from "./features/undo/requests.ts";
import type { UndoState } from "./features/undo/state.ts";
import { wizardRequests } from "./features/wizard/requests.ts";
import type { WizardState } from "./features/wizard/state.ts";
import { checked } from "./ground/validation.ts";
import { type Event, Events } from "./ground/events.ts";
import { type Handler, noParams, query } from "./ground/request.ts";
import { type ComputingState, Workers } from "./ground/workers.ts";
import { COMPUTATIONS } from "./computations.ts";
import { LiveMeasurement } from "./measuring/live.ts";
import { type Interrupted, SweepRecorder } from "./measuring/recorder.ts";
import type { HistoryState, MeasureEvent, MeasureState, WatchedWave } from "./measuring/state.ts";
import type { ProjectChoice } from "./project/first.ts";
import { Kept, type KeptState } from "./project/kept.ts";
import { Project, type ProjectState } from "./project/project.ts";
import { Scans, type ScansState } from "./project/scans/scans.ts";

export interface StationOptions extends ProjectChoice {
  /** The simulated bench's time. Absent, it keeps pace with real time. */
  simulationClock?: Clock;
  /** The time that drivers wait by. Absent, real time. */
  instrumentClock?: Clock;
  /** With nobody to press Resume, an instrument's fault ends a sweep and does not pause it. */
  unattended?: boolean;
}

/** What a window shows, one slice for each part that publishes. */
export interface StationState {
  project: ProjectState;
  kept: KeptState;
  scans: ScansState;
  computing: ComputingState;
  bench: BenchState;
  measure: MeasureState;
  history: HistoryState;
  waves: WatchedWave[];
  /** A Single that was cut short, and can go on. */
  interrupted: Interrupted | undefined;
  undo: UndoState;
  wizard: WizardState;
  production: ProductionState;
  setups: SetupsState;
  checks: ChecksState;
  studies: StudiesState;
  bringUp: BringUpState | undefined;
  remote: RemoteState;
}

export type StationEvent = Event<StationState, MeasureEvent>;

export async function wire(options: StationOptions) {
  const events = new Events<StationState, MeasureEvent>();
  const { warn, emit } = events;
  const project = await Project.open(options, { publish: events.publisher("project"), warn });
  const snapshot = () => project.snapshot;
  const maths = new Workers({ computations: COMPUTATIONS, snapshot, publish: events.publisher("computing"), warn });
  // No result that was computed for one project may be stored in the next.
  project.watch([], () => maths.releaseAll());
  const kept = new Kept(project, events.publisher("kept"), warn);
  const scans = new Scans(project, events.publisher("scans"), warn);
  await Promise.all([kept.settled(), scans.settled()]);
  const held = new HeldTrace(project, kept);
  events.subscribe((event) => event.type === "state" && event.patch.measure && held.follow(event.patch.measure));
  const clocks = {
    simulated: options.simulationClock ?? virtualClock(1),
    instruments: options.instrumentClock ?? realClock,
  };
  const simulation = new Simulation(project, maths, clocks.simulated);
  const rack = new Rack(clocks.instruments, warn);
  const { unattended } = options;
  const bench = new BenchOwner({ project, simulation, rack, publish: events.publisher("bench"), warn, unattended });
  const recorder = new SweepRecorder(project, events.publisher("interrupted"));
  const live = new LiveMeasurement({
    project,
    bench,
    maths,
    recorder,
    emit,
    publish: events.publisher("measure"),
    publishHistory: events.publisher("history"),
    publishWaves: events.publisher("waves"),
  });
  const showLast = () => showLatest({ project, kept, bench, live, maths });

  const releases: (() => Promise<void>)[] = [];
  const onClose = (release: () => Promise<void>): void => void releases.push(release);
  const wizard = wizardRequests({ project, bench, maths }, events.publisher("wizard"));
  const checker = new Checker({ project, bench, live, maths, warn }, events.publisher("checks"));
  checker.warmUp.follow(bench.present);
  events.subscribe((event) => event.type === "state" && event.patch.bench && checker.warmUp.follow(event.patch.bench));
  const operator = operatorMode({ project, bench, live });
  const local = {
    "station.state": query(noParams, () => events.state),
    ...projectRequests({ project, kept, bench, live, recorder }, options, showLast),
    ...sweepRequests({ project, kept, bench, live, recorder, maths }),
    ...segmentRequests({ project, bench, live, maths, warn }),
    ...simulationRequests({ project, warn }),
    ...measureRequests({ project, bench, live }, () => (held.hold(), maths.cancel())),
    ...instrumentRequests({ project, bench, rack }),
    ...shifterRequests({ project, kept, bench, maths }),
    ...wizard,
    ...diagnosisRequests({ project, live, maths }),
    ...displayRequests({ project, live, warn }),
    ...exportRequests({ live }),
    ...fileRequests({ project, bench, live, maths }, showLast),
    ...productionRequests({ project, bench, live, maths, warn, onClose }, checker, events.publisher("production")),
    ...checkRequests({ project, live, maths, onClose }, checker, wizard["standards.measure"].run),
    ...setupRequests({ project, maths }, events.publisher("setups")),
    ...kitRequests({ project, maths, warn }),
    ...operator.requests,
    ...materialRequests({ project, live, maths }),
    ...scanRequests({ project, scans, bench, live, warn }, clocks),
    ...imagingRequests({ project, scans, maths }),
    ...slottedLineRequests({ project, maths }),
    ...studyRequests({ project, kept, live, maths }, events.publisher("studies")),
    ...methodRequests({ project, kept, bench, maths }),
    ...compareRequests({ project, kept, live, maths, warn }, redoFiles),
    ...undoRequests({ project }, events.publisher("undo")),
    ...bringUpRequests({ project, bench, warn }, events.publisher("bringUp")),
  };

  const caller =
    <Schema extends z.ZodType, Result>(handler: Handler<Schema, Result>) =>
    async (params?: z.input<Schema>): Promise<Result> => {
      const parsed = checked(handler.params, params);
      return project.whenSettled(() => handler.run(parsed));
    };
  const controls = {
    state: events.state,
    setSweep: caller(local["project.setSweep"]),
    setDisplay: caller(local["display.set"]),
  };
  const remote = remoteControl({ project, bench, live, onClose }, controls, events.publisher("remote"));
  const stop = query(noParams, () => {
    remote.takeBack();
    return local["bench.stop"].run(undefined);
  });
  const requests = { ...local, ...remote.requests, "bench.stop": stop };

  /**
   * In operator mode only queries and these requests are allowed, so a new request is refused there until it is listed.
   */
  const forOperators: unknown[] = [
    "production.measure",
    "checks.measure",
    "checks.measurePlate",
    "setups.leaveOperatorMode",
  ] satisfies (keyof typeof requests)[];
  const admit = (name: unknown): void => void (forOperators.includes(name) || operator.requireOff());

  const close = async (): Promise<string | undefined> => {
    maths.cancel();
    const danger = await bench.close();
    for (const release of releases) await release();
    await recorder.close();
    await Promise.all([kept.settled(), scans.settled()]);
    await project.close();
    maths.close();
    return danger;
  };
  return { events, project, bench, live, recorder, requests, admit, showLatest: showLast, close };
}

export type Requests = Awaited<ReturnType<typeof wire>>["requests"];
