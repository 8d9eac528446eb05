import { InputError, STOPPED } from "../../core/errors.ts";

/** How work ends when it is stopped, or when other work takes its place. */
export class Stopped extends InputError {
  override name = "Stopped";

  constructor() {
    super(STOPPED);
  }
}

/** Stops waiting for `work` as soon as any of the signals is aborted. */
export function unlessStopped<T>(work: Promise<T>, ...signals: (AbortSignal | undefined)[]): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(new Stopped());
    for (const signal of signals) {
      if (signal?.aborted) stop();
      signal?.addEventListener("abort", stop);
    }
    void work.then(resolve, reject).finally(() => signals.forEach((each) => each?.removeEventListener("abort", stop)));
  });
}
