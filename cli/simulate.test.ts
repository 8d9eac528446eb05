import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { gammaIn } from "../testing/traces.ts";
import { startRig } from "../station/bench/rig-project.ts";
import { STANDWAVE, scratchFolder, standwave } from "../testing/files.ts";
import { constant, rmsError } from "../testing/forward.ts";
import { contents, smallProject } from "../testing/projects.ts";
import { closing } from "../testing/transports.ts";

function start(folder, ...args) {
  const child = spawn(process.execPath, [STANDWAVE, ...args], { cwd: folder });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (printed[stream] += text));
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, printed, exited: once(child, "close").then(([status]) => status) };
}

test("simulate writes a project that measure sweeps; once it has stopped, measure names the instrument", async () => {
  const folder = scratchFolder();
  const simulator = start(folder, "simulate", "--dut", "short", "--project", "rig");
  await vi.waitFor(() => expect(simulator.printed.stdout).toContain("ready"), 60_000);
  expect(await start(folder, "measure", "--project", "rig", "-o", "a.s1p").exited).toBe(0);
  const text = readFileSync(join(folder, "a.s1p"), "utf8");
  const gamma = gammaIn(text);
  expect(rmsError(gamma, constant(gamma.frequencies, -1))).toBeLessThan(0.01);
  expect(text).toContain("Data: SIMULATED");

  simulator.child.kill("SIGTERM");
  await simulator.exited;
  const { status, stderr } = standwave(folder, "measure", "--project", "rig", "-o", "a.s1p");
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^standwave: SCPI signal generator at .*refused[^\n]*\n$/),
  ]);
  expect(readFileSync(join(folder, "a.s1p"), "utf8")).toBe(text);
});

test.skipIf(process.platform === "win32")("Ctrl-C leaves RF off and the control voltage safe", async () => {
  const folder = scratchFolder();
  const { hardware } = await closing(
    startRig(folder, { preset: "x-band", detector: "scpi-dmm", load: { kind: "air" } }),
  );
  const { child, exited } = start(folder, "measure", "--project", ".", "-o", "a.s1p");
  await vi.waitFor(() => expect(hardware.output && hardware.controlSetting > 3).toBe(true), 60_000);
  child.kill("SIGINT");
  expect(await exited).toBe(1);
  expect([hardware.output, hardware.controlSetting, existsSync(join(folder, "a.s1p"))]).toEqual([false, 0, false]);
});

test("simulate leaves any other project untouched", () => {
  const project = smallProject();
  const before = contents(project);
  const { status, stderr } = standwave(project, "simulate", "--dut", "air", "--project", ".");
  expect([status, stderr, contents(project)]).toEqual([1, expect.stringContaining("left untouched"), before]);
});
