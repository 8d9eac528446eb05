import { expect, test } from "vitest";
import { NOTHING } from "./framing.ts";
import { skipToSentinel } from "./resynchronize.ts";

test("sentinel queries that go unanswered grow, and still fit a 34401A's input buffer behind SYST:REM", async () => {
  const lengths = [];
  const deaf = { send: async (message) => void lengths.push(message.length), receive: async () => NOTHING };
  for (let tries = 0; tries < 40; tries++)
    await expect(skipToSentinel(deaf, "a deaf meter", 0)).rejects.toMatchObject({ fault: "timeout" });
  expect(lengths[1]).toBeGreaterThan(lengths[0]);
  expect("SYST:REM\r\n".length + Math.max(...lengths) + "\r\n".length).toBeLessThan(100);
});
