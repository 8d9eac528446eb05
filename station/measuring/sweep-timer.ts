/**
 * Estimates a whole sweep's duration from the mean time of a step, so that it is right for a resumed sweep too. The
 * first step is left out, since it also connects, zeroes and switches RF on.
 */
export class SweepTimer {
  seconds = 0;
  private readonly begun = performance.now();
  private first: { done: number; at: number } | undefined;

  step(done: number, total: number): void {
    const now = performance.now();
    const first = (this.first ??= { done, at: now });
    const each = done > first.done ? (now - first.at) / (done - first.done) : now - this.begun;
    this.seconds = (each * total) / 1e3;
  }
}
