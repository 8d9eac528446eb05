// The service that owns the instruments and the project. Electron's main process, `serve` and the commands all host this.
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf, quoted, WouldEndSweep } from "../core/errors.ts";
import type { GradedTrace } from "../core/estimation/index.ts";
import type { Params, Reply, RequestName, RequestResult, StationEvent, StationState } from "./api.ts";
import { checked } from "./ground/validation.ts";
import type { Handler } from "./ground/request.ts";
import { type StationOptions, wire } from "./wiring.ts";

export interface Station {
  /** Always up to date. */
  readonly state: Readonly<StationState>;
  /** The trace that the windows show, which a sweep overwrites in place. */
  readonly trace: GradedTrace;
  /** For callers in this process. It rejects as the request does. */
  call<Name extends RequestName>(
    name: Name,
    ...params: undefined extends Params<Name> ? [Params<Name>?] : [Params<Name>]
  ): Promise<RequestResult<Name>>;
  /** For whatever a window sends, by way of its `Feed`. It never rejects. */
  answer(name: unknown, params: unknown): Promise<Reply>;
  subscribe(listener: (event: StationEvent) => void): () => void;
  /** For a host that opens a window: shows the project's last sweep. A simulated bench with none, or that was left in Run, sweeps. */
  welcome(): Promise<void>;
  /** For when the last window has closed: any sweep ends, and RF goes off. */
  leave(): Promise<void>;
  /** Leaves the bench safe and releases the project. Resolves to a warning that the host must show if RF may still be on. */
  close(): Promise<string | undefined>;
}

/** How long start-up waits for the source to report its RF state. After that, RF shows as unknown until it answers. */
const ASKING_MS = 1000;

export async function openStation(options: StationOptions = {}): Promise<Station> {
  const { events, project, bench, live, ...wired } = await wire(options);
  const requests = new Map<unknown, Handler>(Object.entries(wired.requests));
  await Promise.all([live.ready(), Promise.race([bench.asked, sleep(ASKING_MS, undefined, { ref: false })])]);

  let closing: Promise<string | undefined> | undefined;
  const run = async (name: unknown, params: unknown): Promise<unknown> => {
    if (closing) throw new InputError("Standwave is closing");
    const handler = requests.get(name);
    if (!handler) throw new InputError(`${quoted(typeof name === "string" ? name : typeof name)} is not a request`);
    if (events.state.remote.control === "remote" && !handler.isQuery)
      throw new InputError("Standwave is under remote control; take control back first");
    const parsed = checked(handler.params, params);
    const { untilStop } = bench;
    const work = (): unknown => {
      if (!handler.isQuery) {
        untilStop.throwIfAborted();
        wired.admit(name);
      }
      return handler.run(parsed);
    };
    // Stop turns RF off, so it never waits for a project to open. It also cancels the requests that are waiting for
    // that.
    return name === "bench.stop" ? work() : project.whenSettled(work);
  };

  return {
    state: events.state,
    get trace() {
      return live.trace.shown;
    },
    call: (name, ...params) => run(name, params[0]) as Promise<RequestResult<typeof name>>,
    answer: (name, params) =>
      run(name, params).then(
        (value): Reply => ({ ok: true, value }),
        (error: unknown): Reply => {
          if (!(error instanceof InputError)) console.error(error);
          return { ok: false, message: messageOf(error), ...(error instanceof WouldEndSweep && { endsSweep: true }) };
        },
      ),
    subscribe: (listener) => events.subscribe(listener),
    async welcome() {
      const kind = (await wired.showLatest()) ?? "simulated-run";
      const { sweeping, calibration } = events.state.measure;
      const simulated = project.settings.bench.kind === "simulated" && !project.settings.opened;
      const leftInRun = kind === "simulated-run" && !events.state.kept.heldTrace;
      if (project.settings.setup.operatorMode) return;
      if (simulated && leftInRun && !sweeping && !calibration.problem && !closing) live.run();
    },
    leave: () => bench.leave(),
    close: () => (closing ??= wired.close()),
  };
}
