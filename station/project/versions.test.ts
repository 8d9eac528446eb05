// Projects as earlier releases stored them. A fixture is never edited.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../testing/files.ts";
import { rmsError, shim } from "../../testing/forward.ts";
import { contents, testStation } from "../../testing/projects.ts";

const FIXTURE = "testing/fixtures/project-v1";

test("a project of version 1 opens whole, and is not changed by opening", async () => {
  const projectFolder = scratchFolder();
  cpSync(FIXTURE, projectFolder, { recursive: true });
  const { call, state } = await testStation({ projectFolder });
  expect(state.project.settings).toMatchObject(JSON.parse(readFileSync(join(FIXTURE, "project.json"), "utf8")));
  expect(contents(projectFolder)).toEqual(contents(FIXTURE));

  expect(Object.values(state.wizard.steps).map(({ level }) => level)).toEqual(Array(6).fill("pass"));
  expect((await call("display.overlays")).overlays).toHaveLength(1);
  expect((await call("production.summary")).content).toContain("SN1");

  expect(state.project.settings.correction.budget).toBe("ordinary");
  // Its summary has fewer columns, and is not taken for one that a person has edited.
  await call("production.open");
  expect(
    readdirSync(join(projectFolder, "production", "Batch 1")).filter((name) => name.startsWith("summary")),
  ).toEqual(["summary.csv"]);

  await call("sweeps.recallUnit", state.production.recent[0]);
  expect(state.measure.last).toMatchObject({ serial: "SN1", recalled: true });

  const { sweeps } = await call("sweeps.list", { first: 0, count: 10 });
  await call("sweeps.recall", sweeps.find(({ record }) => record.label === "6.1 mm shim").id);
  const { gamma } = await call("export.result");
  expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.02);
});
