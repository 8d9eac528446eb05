// The one way that heavy maths leaves the station's thread.
import { setMaxListeners } from "node:events";
import type { Warn } from "../../core/errors.ts";
import type { Publish } from "./events.ts";
import type { Computation } from "./computation.ts";
import { Stopped, unlessStopped } from "./stopping.ts";
import { Thread } from "./thread.ts";

interface RunOptions {
  /** Shown while the computation runs. Stop cancels a computation that has one, unless it is `essential`. */
  label?: string;
  essential?: boolean;
  signal?: AbortSignal;
  /** Receives the warnings, which otherwise become the station's notices. */
  warn?: Warn;
  onProgress?(share: number): void;
  /** Replaces the snapshot of the project as it is now. */
  snapshot?: unknown;
}

export interface Runner<Scope> {
  /** It rejects with `Stopped` at once if it is cancelled. */
  run<Args extends unknown[], Value>(
    computation: Computation<Scope, Args, Value>,
    args: NoInfer<Args>,
    options?: RunOptions,
  ): Promise<Value>;
}

/** A thread held for computations that keep state on it from one to the next. */
export interface ReservedThread<Scope> extends Runner<Scope> {
  isDead(): boolean;
  /** Cancels its computations, and refuses any more. */
  release(): void;
}

export interface ComputationProgress {
  label: string;
  /** From 0 to 1, where the computation can tell. */
  share?: number;
  stoppable: boolean;
}

export interface ComputingState {
  /** The latest labelled computation that is still running. */
  computation?: ComputationProgress;
}

interface WorkersOptions<Scope> {
  /** The same table that the thread serves. */
  computations: Record<string, Computation<Scope>>;
  /** The project's state, which is sent with each computation. */
  snapshot(): unknown;
  publish: Publish<ComputingState>;
  warn: Warn;
}

export class Workers<Scope> implements Runner<Scope> {
  private readonly names: Map<unknown, string>;
  private readonly reserved = new Set<ReservedThread<Scope>>();
  private readonly shown = new Map<AbortController, ComputationProgress>();
  private closed = false;

  constructor(private readonly options: WorkersOptions<Scope>) {
    this.names = new Map(Object.entries(options.computations).map(([name, computation]) => [computation, name]));
    this.publish();
  }

  readonly run: Runner<Scope>["run"] = async (computation, args, options) => {
    const thread = this.reserve();
    try {
      return await thread.run(computation, args, options);
    } finally {
      thread.release();
    }
  };

  reserve(): ReservedThread<Scope> {
    if (this.closed) throw new Stopped();
    const thread = Thread.take();
    const held = new AbortController();
    setMaxListeners(0, held.signal);
    const reserved: ReservedThread<Scope> = {
      run: (computation, args, options = {}) =>
        this.runOn(thread, held.signal, computation, args, options) as Promise<never>,
      isDead: () => thread.failure !== undefined,
      release: () => {
        held.abort();
        if (this.reserved.delete(reserved)) thread.release();
      },
    };
    this.reserved.add(reserved);
    return reserved;
  }

  /** Cancels every computation that Stop may cancel. */
  cancel(): void {
    for (const [canceller, { stoppable }] of this.shown) if (stoppable) canceller.abort();
  }

  releaseAll(): void {
    for (const reserved of this.reserved) reserved.release();
  }

  close(): void {
    this.closed = true;
    this.releaseAll();
  }

  private async runOn(thread: Thread, held: AbortSignal, computation: unknown, args: unknown[], options: RunOptions) {
    const { label, essential, signal, warn = this.options.warn, onProgress } = options;
    const name = this.names.get(computation);
    if (!name) throw new Error("a computation must be listed in station/computations.ts");
    if (held.aborted || signal?.aborted) throw new Stopped();
    const canceller = new AbortController();
    let wanted = true;
    const show = (share?: number): void => {
      if (label === undefined) return;
      this.shown.set(canceller, { label, share, stoppable: !essential });
      this.publish();
    };
    const progress = (share: number): void => {
      if (!wanted) return;
      show(share);
      onProgress?.(share);
    };
    show();
    try {
      const order = { name, snapshot: options.snapshot ?? this.options.snapshot(), args };
      const work = thread.run(order, { warn: (message) => wanted && warn(message), progress });
      return await unlessStopped(work, held, signal, canceller.signal);
    } finally {
      wanted = false;
      if (this.shown.delete(canceller)) this.publish();
    }
  }

  private publish(): void {
    const all = [...this.shown.values()];
    this.options.publish({ computation: all.findLast(({ stoppable }) => stoppable) ?? all.at(-1) });
  }
}
