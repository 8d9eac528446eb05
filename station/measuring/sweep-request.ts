import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import type { Acquired } from "../bench/sweep.ts";
import { Stopped } from "../ground/stopping.ts";
import type { SweepResult } from "./last-sweep.ts";

/** What a sweep is asked for. */
export interface Order {
  mode: "run" | "single";
  /** The unit of a batch that is on the port. */
  serial?: string;
  /** Go on from the interrupted sweep: the user says that nothing has been reconnected since. */
  resume?: boolean;
  /** Its first sweep has just been read, with the present settings and in this time. */
  taken?: { acquired: Acquired; seconds: number };
  /** Nobody can press Resume, so an instrument's fault ends it. */
  unattended?: boolean;
  /** Each sweep is slowed to take this long. */
  leastSeconds?: number;
}

/** The request that was asked about has no whole sweep that still holds. */
export class NoSweep extends InputError {}

/** Names a request. Absent, it is the newest at the time of asking. */
export const requestId = z.int().min(0).optional();

/** One press of Run or Single, one unit or one trigger. It is given no sweep but its own. */
export class SweepRequest {
  /** Of a Single or a unit, once it is whole. */
  result: SweepResult | undefined;
  /** Settles once it has left the bench. */
  readonly done: Promise<void>;
  private ended = false;
  private attempt: Promise<void> | undefined;
  private waiting: { resolve(): void; reject(error: unknown): void }[] = [];
  private settle!: (attempt: Promise<void>) => void;

  constructor(
    readonly id: number,
    readonly order: Order,
  ) {
    this.done = new Promise((resolve) => (this.settle = resolve));
    this.done.catch(() => {});
  }

  /** Whether another sweep of it is to come. */
  get sweeping(): boolean {
    return !this.ended && !this.result;
  }

  /** A change of settings begins it again, so it ends with the last of its turns on the bench. */
  follow(attempt: Promise<void>): void {
    this.attempt = attempt;
    const end = (error: unknown): void => {
      if (this.attempt !== attempt) return;
      this.ended = true;
      this.disappoint(error ?? new Stopped());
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

  /** Those who wait for its next sweep get this instead. */
  disappoint(error: unknown): void {
    for (const { reject } of this.waiting.splice(0)) reject(error);
  }
}
