import { expect, test, vi } from "vitest";
import { attach, onEvent, useLink, useStation } from "./connection.ts";

test("a window that opens in mid-sweep hears no event before it has the station's state", async () => {
  let emit, answer;
  attach({ subscribe: (listener) => (emit = listener), request: () => new Promise((resolve) => (answer = resolve)) });
  const heard = [];
  onEvent((event) => heard.push([event.first, useStation.getState().project?.folder]));

  emit({ type: "points", first: 1 });
  answer({ ok: true, value: { project: { folder: "horn" } } });
  await vi.waitUntil(() => useLink.getState().status === "connected");
  emit({ type: "points", first: 2 });

  expect(heard).toEqual([[2, "horn"]]);
});
