import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeTrace } from "../../../core/formats/result.ts";
import { linearGrid } from "../../../core/network/grid.ts";
import { summaryRows, unpacked, wordsOf } from "../../../testing/batches.ts";
import { scratchFolder } from "../../../testing/files.ts";
import { smallProject, testStation } from "../../../testing/projects.ts";
import { resonatorTrace } from "../../../testing/resonator.ts";
import { testSettingsOf } from "../../project/setup.ts";

async function line(projectFolder = smallProject()) {
  const station = await testStation({ projectFolder });
  const { call } = station;
  return {
    ...station,
    projectFolder,
    pathOf: (name) => join(projectFolder, "production", "Batch 1", name),
    async measure(load, ...serials) {
      await call("simulation.connect", load);
      for (const serial of serials) await call("production.measure", serial);
    },
    async pack() {
      const {
        "report.html": html,
        "summary.csv": summary,
        ...files
      } = await unpacked((await call("production.pack")).content);
      expect(summary).toBe((await call("production.summary")).content);
      const rows = summaryRows(summary);
      return { html, words: wordsOf(html), files, rows, column: (name) => rows.map((row) => row[name]) };
    },
  };
}

test("only a sure pass of the batch's test is counted and packed as one", async () => {
  const { call, state, measure, pack, pathOf } = await line();
  await expect(call("production.report")).rejects.toThrow(/no unit yet/);
  await measure("match", "unjudged");
  await call("display.set", { limits: [{ maxDb: -5 }] });
  await measure("match", "loose");
  await call("display.set", { limits: [{ maxDb: -10 }] });
  await call("checks.set", { load: "shim:7mm", limit: 0.02 });
  await measure("short", "bad", "mended");
  await measure("match", "good", "mended");
  await call("simulation.setFaults", { stuckShifter: true });
  await measure("short", "stuck");
  await call("simulation.setFaults", {});
  await call("checks.measure");
  await measure("match", "doubted");
  await call("simulation.setFaults", { lineLength: 1e-3 });
  await call("checks.measure");
  await call("checks.measurePlate");
  await measure("match", "recalibrated");

  const { words, files, column } = await pack();
  expect(state.production.counts).toEqual({
    all: 8,
    first: { pass: 2, fail: 2, unsure: 1, suspect: 1, otherTest: 1, noLimits: 1 },
    final: { pass: 3, fail: 1, unsure: 1, suspect: 1, otherTest: 1, noLimits: 1 },
    retested: 1,
    simulated: 8,
  });
  expect(Object.keys(files).sort()).toEqual([
    "NOT PASSED/FAIL/bad.s1p",
    "NOT PASSED/NO LIMITS/unjudged.s1p",
    "NOT PASSED/OTHER TEST/loose.s1p",
    "NOT PASSED/SUSPECT/doubted.s1p",
    "NOT PASSED/UNDECIDED/stuck.s1p",
    "SIMULATED PASS/good.s1p",
    "SIMULATED PASS/mended.s1p",
    "SIMULATED PASS/recalibrated.s1p",
  ]);
  expect(files["SIMULATED PASS/mended.s1p"]).toBe(readFileSync(pathOf("mended.s1p"), "utf8"));
  expect(column("Disposition").join()).toBe(
    "NO LIMITS,OTHER TEST,FAIL,RETESTED,SIMULATED PASS,SIMULATED PASS,UNDECIDED,SUSPECT,SIMULATED PASS",
  );
  expect(column("Test").join("")).toBe("123333333");
  expect(words).toContain("|First-pass yield|25 %|2 of 8, simulated|Final yield|37.5 %|3 of 8, simulated|Retested|1|");
  expect(words).toMatch(/in doubt until retested: doubted\..*which is test 3: unjudged, loose\./);
  expect(words).toMatch(/\|stuck\|1\|[^|]*\|–\|UNDECIDED\|Verdict CANNOT SAY; /);
  // Not the suspect unit, the stuck one, or the first attempt of the one that was mended.
  expect(words).toMatch(/Test 3: the batch's test.*?\|Marker 1, \|Γ\| at 10.3 GHz \(dB\)\|4\|.*?\|≤ −10\|too few\|/);
  expect(words.match(/\|Passed\||\|Failed\|/g)).toEqual(["|Passed|", "|Passed|", "|Failed|", "|Passed|"]);

  // Going back to a test gives its units their passes again.
  await call("display.set", { limits: [{ maxDb: -5 }] });
  await measure("match", "loose again");
  expect(state.production.counts.final).toMatchObject({ pass: 2, otherTest: 3 });
  expect(readFileSync(pathOf("summary.csv"), "utf8")).toBe((await call("production.summary")).content);
});

test("a unit names its part and revision, and a departure from that is no pass", async () => {
  const withSetup = (revision) => (settings) => {
    settings.display.limits = [{ startHz: null, stopHz: null, minDb: null, maxDb: -10 }];
    settings.setup = { ...settings.setup, inForce: { name: "PN-7", revision, ...testSettingsOf(settings) } };
  };
  const first = await line(smallProject(withSetup(1)));
  await first.measure("match", "A");
  await first.close();
  const { call, measure, pack } = await line(smallProject(withSetup(2), first.projectFolder));
  await measure("match", "B");
  await call("display.set", { markers: [{ hertz: 9e9 }] });
  await measure("match", "C");
  await call("display.set", { limits: [{ maxDb: -5 }] });
  await measure("match", "D");

  const { words, files, column } = await pack();
  expect(column("Disposition")).toEqual(["OTHER TEST", "SIMULATED PASS", "SIMULATED PASS", "OTHER TEST"]);
  expect(column("Revision").join("")).toBe("1222");
  expect(column("Departure from the revision")).toEqual(["", "", "", "the limits have changed"]);
  expect(column("Setup changed")[1]).toBe("another test setup is in force");
  expect(files["SIMULATED PASS/B.s1p"]).toContain("! Part number: PN-7\n! Revision: 2\n");
  expect(words).toContain("|Part number|PN-7, revision 2|");
  expect(words).toContain("|Marker 1, |Γ| at 9 GHz (dB)|2|");
});

test("a simulated unit among measured ones is no pass, even as the last", async () => {
  const first = await line();
  await first.call("display.set", { limits: [{ maxDb: -10 }] });
  await first.measure("match", "real", "simulated");
  await first.close();
  const path = first.pathOf("real.unit.json");
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), simulated: false }));
  const { files, words } = await (await line(first.projectFolder)).pack();
  expect(Object.keys(files)).toEqual(["PASS/real.s1p", "NOT PASSED/OTHER TEST/simulated.s1p"]);
  expect(words).toContain("The data of 1 unit is not a measurement of hardware");
});

test("names stay text and stay apart, and a file that is lost or swapped is named and not packed", async () => {
  const { call, measure, pack, pathOf } = await line();
  const nasty = '</title><img src=x onerror="1">';
  await call("display.set", { limits: [{ maxDb: -10 }] });
  await call("production.set", { operator: nasty, notes: nasty, device: nasty, reports: true });
  await measure("match", "sn/1", "SN:1", "序列", nasty, "lost", "swapped");
  rmSync(pathOf("lost.s1p"));
  cpSync(pathOf("sn_1.s1p"), pathOf("swapped.s1p"));
  const { html, words, files } = await pack();
  expect(html).not.toMatch(/<img|<script|production/);
  expect(words).toContain(`|${nasty}|1|`);
  expect(Object.keys(files).map((name) => name.replace("SIMULATED PASS/", ""))).toEqual([
    "sn_1.s1p",
    "SN_1 (2).s1p",
    "序列.s1p",
    "__title__img src=x onerror=_1__.s1p",
  ]);
  expect(words).toMatch(/DATA MISSING.*lost, swapped\..*swapped.s1p: it no longer holds the data that was judged/is);
  expect(readFileSync(pathOf("SN_1 (2).html"), "utf8")).toMatch(/download="SN_1 standwave-[\d-]+-simulated.s1p"/);
});

test("a resonance with limits is in the record, the summary and the statistics", async () => {
  const grid = [10.28e9, 10.32e9, 41];
  const { call, measure, pack } = await line(
    smallProject(({ sweep }) => Object.assign(sweep, { startHz: grid[0], stopHz: grid[1], points: grid[2] })),
  );
  await call("display.set", { resonance: { on: true, limits: { frequency: { min: 10.297e9, max: 10.303e9 } } } });
  const offsets = [-1, 1, -1, 1, -1, 1, -1, 1, 0, 0, 0];
  for (const [i, offset] of offsets.entries()) {
    const resonator = { frequency: 10.3e9 + offset * 0.5e6, unloadedQ: 2000, coupling: 0.5 };
    const text = writeTrace(resonatorTrace(linearGrid(...grid), resonator), 50, []);
    await measure({ name: `cavity${i}.s1p`, bytes: Buffer.from(text) }, `SN${i}`);
  }
  await measure("short", "none");
  const { rows, words } = await pack();
  expect(Math.abs(rows[0]["Resonant frequency (Hz)"] - 10.2995e9)).toBeLessThan(5e4);
  expect(rows[0]["Unloaded Q"] / 2000).toBeCloseTo(1, 1);
  expect(Number(rows[0].Coupling)).toBeCloseTo(0.5, 1);
  expect(rows.at(-1)).toMatchObject({ Disposition: "UNDECIDED", "Loaded Q": "" });
  // 3 MHz over three deviations of √0.2 MHz.
  const [, cpk] = /\|Resonant frequency \(MHz\)\|11\|.*?\|≥ 10297\|≤ 10303\|([\d.]+)\|/.exec(words);
  expect(Number(cpk)).toBeCloseTo(2.236, 1);
});

test.each([
  ["project-v1", /not on record.*No statistics are given/],
  ["project-v2", /\|Marker 1, [^(]*\(dB\)\|1\|.*\|≥ −3\|too few\|/],
])("the units of %s are reported", async (name, expected) => {
  const folder = scratchFolder();
  cpSync(`testing/fixtures/${name}`, folder, { recursive: true });
  const { html, words, files } = await (await line(folder)).pack();
  expect(Object.keys(files)).toEqual(["SIMULATED PASS/SN1.s1p"]);
  expect(html).toContain("<title>SN1</title></path>");
  expect(words).toMatch(expected);
  expect(words).toMatch(/\|Correction\|fit \(fitted to .*\|Standards measured\|2026-12-2/);
});

test("a report's names are its own, and a unit is found in another batch with its operator", async () => {
  const { call, state } = await line();
  await call("production.set", { operator: "Ann" });
  const { takenAt } = await call("production.measure", "SN1");
  await call("production.set", { batch: "Batch 2", operator: "Bo" });
  await call("export.report", { title: "", serial: "", device: "", operator: "A guest", notes: "once" });
  expect(state.project.settings.production).toMatchObject({ operator: "Bo", notes: "" });
  expect(await call("production.unitOf", { serial: "SN1", takenAt })).toMatchObject({ operator: "Ann" });
  expect(await call("production.unitOf", { serial: "SN2", takenAt })).toBeUndefined();
});

test.each(["project-v2", "project-v3"])("a batch of %s goes on as the same test", async (fixture) => {
  const folder = scratchFolder();
  cpSync(`testing/fixtures/${fixture}`, folder, { recursive: true });
  const { measure, pack } = await line(folder);
  await measure("short", "SN2");
  const { column } = await pack();
  expect([column("Test"), column("Setup changed")]).toEqual([
    ["1", "1"],
    ["", ""],
  ]);
});
