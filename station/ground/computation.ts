// A computation is a plain function that runs on a worker thread. What it takes and returns must survive structured cloning.
import { parentPort } from "node:worker_threads";
import { InputError, messageOf, type Warn } from "../../core/errors.ts";

/** How a running computation reports warnings and progress. */
export interface Reporter {
  warn: Warn;
  /** From 0 to 1. */
  progress(share: number): void;
}

export type Computation<Scope, Args extends unknown[] = never, Value = unknown> = (
  scope: Scope & Reporter,
  ...args: Args
) => Value | Promise<Value>;

export interface ThreadRequest {
  id: number;
  name: string;
  snapshot: unknown;
  args: unknown[];
}

export type ThreadMessage = { id: number } & (
  | { type: "warning"; message: string }
  | { type: "progress"; share: number }
  | { type: "done"; value: unknown }
  | { type: "failed"; message: string; isInputError: boolean; stack?: string }
);

/** The worker thread's message loop. `scopeOf` makes a computation's scope from the snapshot sent with each request. */
export function serveComputations<Snapshot, Scope>(
  computations: Record<string, Computation<Scope>>,
  scopeOf: (snapshot: Snapshot) => Scope,
): void {
  const post = (threadMessage: ThreadMessage): void => parentPort!.postMessage(threadMessage);
  const run = async ({ id, name, snapshot, args }: ThreadRequest): Promise<void> => {
    const reporter: Reporter = {
      warn: (message) => post({ id, type: "warning", message }),
      progress: (share) => post({ id, type: "progress", share }),
    };
    try {
      const computation = computations[name] as Computation<Scope, unknown[]>;
      post({ id, type: "done", value: await computation({ ...scopeOf(snapshot as Snapshot), ...reporter }, ...args) });
    } catch (error) {
      const { stack } = error as Error;
      post({ id, type: "failed", message: messageOf(error), isInputError: error instanceof InputError, stack });
    }
  };
  parentPort!.on("message", (request: ThreadRequest) => void run(request));
}
