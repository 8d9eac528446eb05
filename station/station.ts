// The service that owns the instruments and the project. Electron's main process, `serve` and the commands all host this.
import { InputError, messageOf, quoted } from "../core/errors.ts";
import { realClock, virtualClock } from "../drivers/clock.ts";
import type { Params, Reply, RequestName, Result, StationEvent } from "./api.ts";
import { BenchOwner } from "./bench/owner.ts";
import type { Context, StationOptions } from "./context.ts";
import { Events } from "./ground/events.ts";
import { allRequests } from "./wiring.ts";
import { Rack } from "./bench/rack.ts";
import { LiveMeasurement } from "./measuring/live.ts";
import { Project } from "./project/project.ts";
import { describeIssue, type Handler } from "./ground/request.ts";
import { Simulation } from "./bench/simulation.ts";

export interface Station {
  /** For callers in this process. It rejects as the request does. */
  call<Name extends RequestName>(
    name: Name,
    ...params: undefined extends Params<Name> ? [Params<Name>?] : [Params<Name>]
  ): Promise<Result<Name>>;
  /** For whatever a window sends. It never rejects. */
  answer(name: unknown, params: unknown): Promise<Reply>;
  subscribe(listener: (event: StationEvent) => void): () => void;
  /** For a host that opens a window: a simulated bench starts sweeping, and a real one waits to be told. */
  welcome(): void;
  /** Stops any sweep, leaves the bench safe and releases the project. */
  close(): Promise<void>;
}

export async function openStation(options: StationOptions = {}): Promise<Station> {
  const events = new Events();
  const project = await Project.open(options, events);
  const simulation = new Simulation(project, options.simulationClock ?? virtualClock(1));
  const rack = new Rack(options.instrumentClock ?? realClock);
  const bench = new BenchOwner({ project, simulation, rack, events, options });
  const live = new LiveMeasurement(project, bench, events);
  const releases: (() => void | Promise<void>)[] = [() => project.close(), () => live.close(), () => bench.close()];
  const context: Context = {
    options,
    events,
    project,
    simulation,
    rack,
    bench,
    live,
    onClose: (release) => releases.push(release),
  };
  const requests = new Map<unknown, Handler>(Object.entries(allRequests(context)));
  await live.ready();

  let closing: Promise<void> | undefined;
  const run = async (name: unknown, params: unknown): Promise<unknown> => {
    if (closing) throw new InputError("Standwave is closing");
    const handler = requests.get(name);
    if (!handler) throw new InputError(`${quoted(typeof name === "string" ? name : typeof name)} is not a request`);
    const parsed = handler.params.safeParse(params);
    if (!parsed.success) throw new InputError(describeIssue(parsed.error));
    const work = (): unknown => handler.run(parsed.data);
    // Stop turns RF off, so it never waits for a project to open.
    return name === "bench.stop" ? work() : project.whenSettled(work);
  };

  return {
    call: (name, ...params) => run(name, params[0]) as Promise<Result<typeof name>>,
    answer: (name, params) =>
      run(name, params).then(
        (value): Reply => ({ ok: true, value }),
        (error: unknown): Reply => {
          if (!(error instanceof InputError)) console.error(error);
          return { ok: false, message: messageOf(error) };
        },
      ),
    subscribe: (listener) => events.subscribe(listener),
    welcome() {
      if (project.settings.bench.kind === "simulated" && !events.state.measure.calibration.problem) live.run();
    },
    close: () =>
      (closing ??= (async () => {
        for (const release of releases.toReversed()) await release();
      })()),
  };
}
