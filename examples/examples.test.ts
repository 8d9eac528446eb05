import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFolder, standwave } from "../testing/files.ts";

test("the worked example prints what its page says", () => {
  const folder = scratchFolder();
  cpSync("examples/horn", folder, { recursive: true });
  const steps = [...readFileSync("examples/horn/README.md", "utf8").matchAll(/^\$ standwave (.*)\n([^`]*)/gm)];
  expect(steps).toHaveLength(5);
  for (const [, command, printed] of steps)
    expect(standwave(folder, ...command.split(" "))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(printed),
    });
});
