import type { Project } from "./project.ts";
import type { Aspects } from "./dependencies.ts";

/**
 * Slow computations on the project whose results are never stale: a change to the settings that they depend on restarts
 * them.
 */
export class FreshAnswers {
  private invalidation = new AbortController();
  private readonly underWay = new Map<string, Promise<unknown>>();

  constructor(project: Pick<Project, "watch">, dependsOn: Aspects) {
    project.watch(dependsOn, () => {
      this.invalidation.abort();
      this.invalidation = new AbortController();
    });
  }

  /** Callers that ask the same `question` at the same time share one computation. */
  ask<T>(question: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const answer = this.underWay.get(question) ?? this.answer(work).finally(() => this.underWay.delete(question));
    this.underWay.set(question, answer);
    return answer as Promise<T>;
  }

  private async answer<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    for (;;) {
      const { signal } = this.invalidation;
      try {
        const value = await work(signal);
        if (!signal.aborted) return value;
      } catch (error) {
        if (!signal.aborted) throw error;
      }
    }
  }
}
