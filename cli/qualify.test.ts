import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeReadings } from "../core/formats/readings/write.ts";
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import { livedInBench } from "../testing/lived-in-bench.ts";
import { qualifyingSweeps } from "../testing/qualifying.ts";

const FLAGS = { connected: "--standard", repeated: "--repeat", waited: "--after-wait" };

test("qualify takes its sweeps in their order, and writes a budget that estimate names in its result", () => {
  const sizes = { flangeStep: 0.003, flangeLength: 0.01, creep: 0.002 };
  const bench = livedInBench({ points: 11, states: 8, only: [], sizes });
  const sweeps = qualifyingSweeps(bench, { matches: 4, plates: 4, repeats: 2, waits: 2 });
  // One more connection comes last, so the waits are not simply the last connection's.
  sweeps.push({ ...bench.standard("short"), name: "last", taken: "connected" });
  const folder = scratchFolder(
    Object.fromEntries([
      ...sweeps.map(({ name, readings }) => [`${name}.csv`, writeReadings(readings)]),
      ...bench.characterization.system.states.map((state, i) => [`system/${i + 1}.s3p`, writeTouchstone(state)]),
    ]),
  );
  const common = ["--system", "system", "--waveguide", "WR-90"];
  const given = sweeps.flatMap(({ name, load, taken }) => [FLAGS[taken], `${name}.csv=${load.kind}`]);
  const ran = standwave(folder, "qualify", ...common, ...given, "--date", "2027-01-31", "-o", "budget.json", "--json");
  expect(ran.status, ran.stderr).toBe(0);
  const { budget, measured } = JSON.parse(ran.stdout);
  expect(measured).toEqual(["flangeStep", "flangePhase", "noise", "phaseDrift", "lossDrift"]);
  // Three sweeps' creep, there and back, in degrees.
  expect(budget.phaseDrift).toBeCloseTo(0.69, 0.5);
  expect(JSON.parse(readFileSync(join(folder, "budget.json"), "utf8"))).toEqual(budget);

  standwave(folder, "estimate", "last.csv", ...common, "--budget", "budget.json", "-o", "last.s1p");
  expect(readFileSync(join(folder, "last.s1p"), "utf8")).toContain("budget.json; measured on 2027-01-31: flangeStep");

  const refused = standwave(folder, "qualify", ...common, ...given.slice(0, 4));
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining("too few repeats")]);
});
