// IEEE 488.2's status registers, and SCPI's error queue.
import { type Refusal, scpiError } from "./errors.ts";

const QUEUE_LENGTH = 20;
export const OPERATION_COMPLETE = 1;
/** The event status bit for each class of error: −100s command, −200s execution, −300s device, −400s query. */
const ERROR_EVENTS: Record<number, number> = { 1: 32, 2: 16, 3: 8, 4: 4 };
const BITS = { error: 4, message: 16, event: 32, service: 64 };

export class StatusRegisters {
  events = 0;
  eventMask = 0;
  serviceMask = 0;
  readonly errors: Refusal[] = [];

  report(error: Refusal): void {
    this.events |= ERROR_EVENTS[Math.floor(-error.code / 100)] ?? ERROR_EVENTS[3];
    if (this.errors.length < QUEUE_LENGTH) this.errors.push(error);
    else this.errors[QUEUE_LENGTH - 1] = scpiError("Queue overflow");
  }

  clear(): void {
    this.events = this.errors.length = 0;
  }

  byte(replyWaiting = false): number {
    const bits =
      (this.errors.length > 0 ? BITS.error : 0) |
      (replyWaiting ? BITS.message : 0) |
      (this.events & this.eventMask ? BITS.event : 0);
    return bits | (bits & this.serviceMask ? BITS.service : 0);
  }
}
