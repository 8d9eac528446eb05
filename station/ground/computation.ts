// A computation is a plain function that runs on a worker thread. What it takes and returns must survive structured cloning.
import { parentPort } from "node:worker_threads";
import { InputError, messageOf, type Warn } from "../../core/errors.ts";

/** How a computation speaks while it runs. */
export interface Reporter {
  warn: Warn;
  /** From 0 to 1. */
  progress(share: number): void;
}

export type Computation<Scope, Args extends unknown[] = never, Value = unknown> = (
  scope: Scope & Reporter,
  ...args: Args
) => Value | Promise<Value>;

export interface Order {
  id: number;
  name: string;
  snapshot: unknown;
  args: unknown[];
}

export type Report = { id: number } & (
  | { type: "warning"; message: string }
  | { type: "progress"; share: number }
  | { type: "done"; value: unknown }
  | { type: "failed"; message: string; isInputError: boolean; stack?: string }
);

/** The thread's side. `revive` makes a computation's scope from the snapshot that comes with each order. */
export function serveComputations<Snapshot, Scope>(
  computations: Record<string, Computation<Scope>>,
  revive: (snapshot: Snapshot) => Scope,
): void {
  const post = (report: Report): void => parentPort!.postMessage(report);
  const carryOut = async ({ id, name, snapshot, args }: Order): Promise<void> => {
    const reporter: Reporter = {
      warn: (message) => post({ id, type: "warning", message }),
      progress: (share) => post({ id, type: "progress", share }),
    };
    try {
      const computation = computations[name] as Computation<Scope, unknown[]>;
      post({ id, type: "done", value: await computation({ ...revive(snapshot as Snapshot), ...reporter }, ...args) });
    } catch (error) {
      const { stack } = error as Error;
      post({ id, type: "failed", message: messageOf(error), isInputError: error instanceof InputError, stack });
    }
  };
  parentPort!.on("message", (order: Order) => void carryOut(order));
}
