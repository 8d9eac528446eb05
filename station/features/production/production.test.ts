import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { summaryRows } from "../../../testing/batches.ts";
import { gammaIn } from "../../../testing/traces.ts";
import { scratchFolder } from "../../../testing/files.ts";
import { contents, smallProject, testStation } from "../../../testing/projects.ts";
import { diskError, renameOver } from "../../ground/disk.ts";
import { Project } from "../../project/project.ts";

vi.mock("../../ground/disk.ts", async (original) => {
  const disk = await original();
  return { ...disk, renameOver: vi.fn(disk.renameOver) };
});

async function batch(projectFolder = smallProject()) {
  const station = await testStation({ projectFolder });
  const folder = join(projectFolder, "production", "Batch 1");
  const text = (name) => readFileSync(join(folder, name), "utf8");
  await station.call("display.set", { limits: [{ maxDb: -10 }] });
  return {
    ...station,
    projectFolder,
    folder,
    text,
    summary: () => summaryRows(text("summary.csv")),
  };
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

const magnitudeIn = (touchstone) => Math.hypot(gammaIn(touchstone).re[2], gammaIn(touchstone).im[2]);
const columns = (rows, ...names) => rows.map((row) => names.map((name) => row[name]));

/** SN003 has failed, and a good unit is on the port. */
async function failed() {
  const opened = await batch();
  await opened.call("simulation.connect", "short");
  await opened.call("production.measure", "SN003");
  await opened.call("simulation.connect", "match");
  return opened;
}

test("a retest is counted, and takes the plain name", async () => {
  const { call, state, text, summary, folder, close, projectFolder } = await failed();
  await call("production.measure", "SN004");
  await call("production.measure", "SN003");
  expect(magnitudeIn(text("SN003.s1p"))).toBeLessThan(0.05);
  expect(magnitudeIn(text("SN003 (attempt 1).s1p"))).toBeCloseTo(1, 1);
  expect(JSON.parse(text("SN003 (attempt 1).unit.json")).file).toBe("SN003 (attempt 1).s1p");
  const rows = summary();
  expect(columns(rows, "Verdict", "File", "Attempt", "Superseded")).toEqual([
    ["FAIL", "SN003 (attempt 1).s1p", "1", "SUPERSEDED"],
    ["PASS", "SN004.s1p", "1", ""],
    ["PASS", "SN003.s1p", "2", ""],
  ]);
  const counts = { all: 2, first: { pass: 1, fail: 1 }, final: { pass: 2, fail: 0 }, retested: 1 };
  expect(state.production.counts).toMatchObject(counts);
  await close();

  const again = await batch(projectFolder);
  await again.call("production.open");
  expect(again.state.production.counts).toMatchObject(counts);
  expect(summary()).toEqual(rows);
  await again.call("simulation.connect", "short");
  await again.call("production.measure", "SN003");
  expect(magnitudeIn(text("SN003.s1p"))).toBeCloseTo(1, 1);
  expect(again.state.production.counts).toMatchObject({ all: 2, final: { pass: 1, fail: 1 }, retested: 1 });
  expect(readdirSync(folder).filter((name) => /^\.|edited/.test(name))).toEqual([]);
});

test("a disk that fills at any of a unit's files leaves nothing of it, and no verdict", async () => {
  const { call, state, projectFolder, summary } = await failed();
  const before = contents(projectFolder);
  const { writeFile } = Project.prototype;
  let room;
  const spy = vi.spyOn(Project.prototype, "writeFile").mockImplementation(function (inside, content) {
    const full = inside.startsWith("production/") && room-- <= 0;
    return full ? Promise.reject(diskError(inside, { code: "ENOSPC" })) : writeFile.call(this, inside, content);
  });
  onTestFinished(() => spy.mockRestore());
  for (const [serial, files] of Object.entries({ SN004: 5, SN003: 6 })) {
    for (let fits = 0; fits < files; fits++) {
      room = fits;
      await expect(call("production.measure", serial)).rejects.toThrow(/the disk is full/);
      expect(contents(projectFolder)).toEqual(before);
      expect(state.measure.last).toBeUndefined();
    }
  }
  room = Infinity;
  await call("production.measure", "SN004");
  expect(columns(summary(), "File")).toEqual([["SN003.s1p"], ["SN004.s1p"]]);
});

test("a retest whose file another program holds changes nothing", async () => {
  const { call, projectFolder } = await failed();
  const before = contents(projectFolder);
  const rename = async (from, to) => renameSync(from, to);
  renameOver.mockImplementationOnce(rename).mockImplementationOnce(rename).mockRejectedValueOnce({ code: "EBUSY" });
  await expect(call("production.measure", "SN003")).rejects.toThrow(/SN003.uncertainty.csv: another program has it/);
  expect(contents(projectFolder)).toEqual(before);
});

test("a kill at any step of a retest leaves both attempts whole", async () => {
  const { call, folder, projectFolder, close } = await failed();
  const killed = [];
  renameOver.mockImplementation(async (from, to) => {
    cpSync(folder, (killed[killed.length] = scratchFolder()), { recursive: true });
    renameSync(from, to);
  });
  onTestFinished(() => renameOver.mockReset());
  await call("production.measure", "SN003");
  renameOver.mockReset();
  await close();
  const whole = contents(folder);
  expect(killed).toHaveLength(9);

  const again = await batch(projectFolder);
  for (const [i, left] of killed.entries()) {
    const copy = join(projectFolder, "production", `Lot ${i}`);
    cpSync(left, copy, { recursive: true });
    rmSync(join(copy, "batch.json"));
    await again.call("production.set", { batch: `Lot ${i}` });
    await again.call("production.open");
    expect({ ...contents(copy), "batch.json": "" }).toEqual({ ...whole, "batch.json": "" });
  }
});

test("the summary gives the band, and marks each change of the test", async () => {
  const { call, summary, text } = await batch();
  await call("project.setSweep", { points: 21 });
  const steps = [
    [() => {}, ""],
    [() => call("display.set", { grid: "polar" }), ""],
    [() => call("project.setSweep", { startHz: 9e9, stopHz: 11e9 }), "the sweep has changed"],
    [() => call("display.set", { extension: 0.01 }), "the port extension has changed"],
    [() => call("display.set", { gate: { on: true, start: -0.1, stop: 0.2 } }), "the gate has changed"],
    [() => call("standards.measure", "short"), "the standards have changed"],
    [() => call("measure.setCorrection", "free"), "the correction has changed"],
    [() => call("display.set", { limits: [{ maxDb: -5 }] }), "the limits have changed"],
    [() => call("material.set", { backing: "air" }), "the sample has changed"],
  ];
  for (const [i, [change]] of steps.entries()) {
    await change();
    await call("production.measure", `SN${i}`);
  }
  const rows = summary();
  expect(rows.map((row) => row["Setup changed"])).toEqual(steps.map(([, words]) => words));
  expect(columns(rows.slice(1, 3), "Start (Hz)", "Stop (Hz)", "Points")).toEqual([
    ["8200000000", "12400000000", "21"],
    ["9000000000", "11000000000", "21"],
  ]);
  expect(new Set(rows.map(({ Setup }) => Setup)).size).toBe(steps.length - 1);
  expect(JSON.parse(text(rows[4].Setup)).plane).toEqual({ "display.extension": 0.01 });
});

test("batches whose names make one file name have a folder each, and a released folder stays its batch's", async () => {
  const { call, state, projectFolder } = await batch();
  const released = join(projectFolder, "production", "Lot 7_1");
  mkdirSync(released, { recursive: true });
  cpSync("testing/fixtures/project-v1/production/Batch 1", released, { recursive: true });
  const measure = async (batch, serial) => {
    await call("production.set", { batch });
    await call("production.open");
    await call("production.measure", serial);
    return [state.production.folder.split(/[\\/]/).at(-1), ...state.production.recent.map(({ serial }) => serial)];
  };
  expect(await measure("Lot 7/1", "A")).toEqual(["Lot 7_1", "A", "SN1"]);
  expect(await measure("Lot 7:1", "B")).toEqual(["Lot 7_1 (2)", "B"]);
  expect(await measure("lot 7/1", "C")).toEqual(["lot 7_1 (3)", "C"]);
  expect(await measure("Lot 7_1 (2)", "D")).toEqual(["Lot 7_1 (2) (2)", "D"]);
  expect(await measure("Lot 7:1", "E")).toEqual(["Lot 7_1 (2)", "E", "B"]);
  expect(await measure("Lot 7/1", "SN1")).toEqual(["Lot 7_1", "SN1", "A", "SN1"]);
  expect(readdirSync(released).filter((name) => /edited|attempt.*s1p/.test(name))).toEqual(["SN1 (attempt 1).s1p"]);
});

test("a scan that is refused takes the last unit's PASS down", async () => {
  const { call, state } = await batch();
  await call("production.measure", "SN1");
  expect(state.measure.last.verdict.label).toBe("PASS");
  await expect(call("production.measure", "X".repeat(201))).rejects.toThrow(/at most 200 characters/);
  expect(state.measure.last).toBeUndefined();
});
