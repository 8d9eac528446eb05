import { expect, test } from "vitest";
import { smallProject, testStation } from "../../../testing/projects.ts";

const pattern = (size, phase, i) => (10 * (1 + size ** 2 + 2 * size * Math.cos(0.316 * i + phase))).toFixed(3);
const rows = Array.from({ length: 30 }, (_, i) => [30 + i, pattern(0.4, 1, i), pattern(1, 0, i)]);

test("three pasted columns are the position, the load and the short, and a mistyped row is named", async () => {
  const { call } = await testStation({ projectFolder: smallProject() });
  const view = async (table, separator) => {
    await call("slottedLine.set", { load: table.map((row) => row.join(separator)).join("\n") });
    return call("slottedLine.view");
  };
  for (const separator of ["\t", " ", ","]) {
    const { fit, warnings } = await view(rows, separator);
    expect(Math.hypot(fit.gamma.re, fit.gamma.im)).toBeCloseTo(0.4, 3);
    expect(warnings).toContainEqual(expect.stringContaining("the position, the load and the short"));
  }
  // In the other order, the short's shallow minima give it away.
  const swapped = await view(
    rows.map(([at, load, short]) => [at, short, load]),
    " ",
  );
  expect([swapped.problem, ...swapped.warnings].join("\n")).toMatch(/swapped|wrong way|no short|not a short|shallow/);
  for (const table of [rows, rows.map((row) => row.slice(0, 2))])
    for (const at of [0, 7, 29])
      for (const row of [table[at].with(0, "3o"), table[at].with(1, "1.2.3"), table[at].slice(0, 1)]) {
        const { problem, warnings } = await view(table.with(at, row), " ");
        expect.soft([problem, ...warnings].join("\n"), row.join(" ")).toContain(`line ${at + 1}:`);
      }
});
