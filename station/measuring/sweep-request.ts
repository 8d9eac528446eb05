import * as z from "zod";
import { InputError } from "../../core/errors.ts";
import type { Acquired } from "../bench/sweep.ts";
import { Stopped } from "../ground/stopping.ts";
import type { SweepResult } from "./last-sweep.ts";

/** The options of a request for a sweep. */
export interface SweepOrder {
  mode: "run" | "single";
  /** The unit of a batch that is on the port. */
  serial?: string;
  /** Go on from the interrupted sweep: the user says that nothing has been reconnected since. */
  resume?: boolean;
  /** Readings just taken with the present settings, and how long they took. They are used as the first sweep. */
  taken?: { acquired: Acquired; seconds: number };
  /** Nobody can press Resume, so an instrument's fault ends it. */
  unattended?: boolean;
  /** Each sweep is slowed to take this long. */
  leastSeconds?: number;
}

/** The request in question has no whole sweep that is still valid. */
export class NoSweep extends InputError {}

/** Names a request. Absent, it is the newest at the time of asking. */
export const requestId = z.int().min(0).optional();

/** One press of Run or Single, one unit or one remote trigger. It never receives another request's sweep. */
export class SweepRequest {
  /** The result of a Single or a unit, once its sweep is whole. */
  result: SweepResult | undefined;
  /** Settles once the request has released the bench. */
  readonly done: Promise<void>;
  private ended = false;
  private attempt: Promise<void> | undefined;
  private waiting: { resolve(): void; reject(error: unknown): void }[] = [];
  private settle!: (attempt: Promise<void>) => void;

  constructor(
    readonly id: number,
    readonly order: SweepOrder,
  ) {
    this.done = new Promise((resolve) => (this.settle = resolve));
    this.done.catch(() => {});
  }

  /** Whether this request has a sweep still to come. */
  get sweeping(): boolean {
    return !this.ended && !this.result;
  }

  /**
   * Follows one attempt on the bench. A change of settings starts a new attempt, and the request ends only with its
   * last.
   */
  follow(attempt: Promise<void>): void {
    this.attempt = attempt;
    const end = (error: unknown): void => {
      if (this.attempt !== attempt) return;
      this.ended = true;
      this.rejectWaiting(error ?? new Stopped());
      this.settle(attempt);
    };
    attempt.then(end, end);
  }

  /** Resolves when its next sweep is whole. */
  next(): Promise<void> {
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  deliver(result: SweepResult): void {
    if (this.order.mode === "single") this.result = result;
    for (const { resolve } of this.waiting.splice(0)) resolve();
  }

  /** Rejects everyone who is waiting for the next sweep. */
  rejectWaiting(error: unknown): void {
    for (const { reject } of this.waiting.splice(0)) reject(error);
  }
}
