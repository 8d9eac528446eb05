import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { gammaIn } from "../../../testing/traces.ts";
import { smallProject, testStation } from "../../../testing/projects.ts";

async function batch() {
  const projectFolder = smallProject();
  const station = await testStation({ projectFolder });
  const folder = join(projectFolder, "production", "Batch 1");
  const text = (name) => readFileSync(join(folder, name), "utf8");
  await station.call("display.set", { limits: [{ maxDb: -10 }] });
  return { ...station, folder, text, summary: () => Papa.parse(text("summary.csv").trim(), { header: true }).data };
}

test("each unit is judged and saved under its serial number, never over an earlier one", async () => {
  const { call, text, summary } = await batch();
  await call("production.measure", "SN1");
  const first = text("SN1.s1p");
  await call("simulation.connect", "short");
  await call("production.measure", "sn1");
  expect(text("SN1.s1p")).toBe(first);
  expect(summary().map(({ Verdict, File, Data }) => [Verdict, File, Data])).toEqual([
    ["PASS", "SN1.s1p", "SIMULATED"],
    ["FAIL", "sn1 (2).s1p", "SIMULATED"],
  ]);
});

test("names and notes stay text", async () => {
  const { call, folder, text, summary } = await batch();
  await call("production.set", { operator: '=HYPERLINK("x")', notes: "first\n# MHz S DB\n1 2 3" });
  const { file } = await call("production.measure", "../../CON");
  expect(readdirSync(folder)).toContain(file);
  expect(gammaIn(text(file)).frequencies).toHaveLength(5);
  expect(summary()[0]).toMatchObject({ Operator: `'=HYPERLINK("x")`, "Serial number": "../../CON" });
});

test("a summary that was edited is kept, and written afresh", async () => {
  const { call, folder, summary } = await batch();
  await call("production.measure", "A");
  writeFileSync(join(folder, "summary.csv"), "my own table");
  await call("production.measure", "B");
  expect(summary()).toHaveLength(2);
  expect(readdirSync(folder).filter((name) => name.startsWith("summary edited"))).toHaveLength(1);
});

test("a stuck shifter gives no verdict, and every record says why", async () => {
  const { call, text, summary } = await batch();
  await call("simulation.connect", "short");
  await call("simulation.setFaults", { stuckShifter: true });
  await call("production.measure", "SN1");
  expect(summary()[0]).toMatchObject({ Verdict: "UNSURE", "Bench health": expect.stringMatching(/^Shifter stuck/) });
  expect(text("SN1.s1p")).toMatch(/^! Health: Shifter stuck/m);
});
