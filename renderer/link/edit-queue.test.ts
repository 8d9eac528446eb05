import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { afterEdits, dropQueuedClicks, queueEdit } from "./edit-queue.ts";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => vi.runAllTimersAsync().then(() => vi.useRealTimers()));

const lasting = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

test("edits and clicks keep their order, and a refused edit holds nothing up", async () => {
  const done = [];
  const refused = queueEdit(() => lasting(300).then(() => Promise.reject(new Error("no")))).catch(() => done.push(1));
  queueEdit(() => lasting(100).then(() => done.push(2)));
  afterEdits(() => done.push(3));
  await vi.advanceTimersByTimeAsync(500);
  await refused;
  afterEdits(() => done.push(4));
  expect(done).toEqual([1, 2, 3, 4]);
});

test("an edit that never ends stops blocking the queue, and Stop drops queued clicks but no edit", async () => {
  const done = [];
  queueEdit(() => new Promise(() => {}));
  afterEdits(
    () => done.push("Run"),
    () => done.push("no Run"),
  );
  queueEdit(() => done.push("edit"));
  dropQueuedClicks();
  afterEdits(() => done.push("Single"));
  await vi.advanceTimersByTimeAsync(6000);
  expect(done).toEqual(["no Run", "edit", "Single"]);
});
