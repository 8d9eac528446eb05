import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { gammaIn } from "../testing/traces.ts";
import { startRig } from "../station/bench/rig-project.ts";
import { STANDWAVE, scratchFolder, standwave } from "../testing/files.ts";
import { constant, rmsError } from "../testing/forward.ts";
import { contents, smallProject } from "../testing/projects.ts";
import { ask, closing, connect } from "../testing/transports.ts";

function start(folder, ...args) {
  const child = spawn(process.execPath, [STANDWAVE, ...args], { cwd: folder });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (printed[stream] += text));
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, printed, exited: once(child, "close").then(([status]) => status) };
}

/** The simulated instruments run in real time, so a test sweeps few points. */
function shorten(folder, points, change = () => {}) {
  const path = join(folder, "project.json");
  const settings = JSON.parse(readFileSync(path, "utf8"));
  settings.sweep.points = points;
  change(settings);
  writeFileSync(path, JSON.stringify(settings));
}

test("simulate writes a project that measure sweeps; once it has stopped, measure names the instrument", async () => {
  const folder = scratchFolder();
  const simulator = start(folder, "simulate", "--dut", "short", "--project", "rig");
  await vi.waitFor(() => expect(simulator.printed.stdout).toContain("ready"), 60_000);
  shorten(join(folder, "rig"), 3);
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

test("a fault of a simulated six-port is named by measure, over the wire and embedded", async () => {
  const [folder, bench] = [scratchFolder(), ["--preset", "six-port", "--fault", "dead-channel=3"]];
  const simulator = start(folder, "simulate", "--dut", "short", "--project", "rig", ...bench);
  await vi.waitFor(() => expect(simulator.printed.stdout).toContain("ready"), 60_000);
  shorten(join(folder, "rig"), 5);
  for (const where of [
    ["--project", "rig"],
    ["--simulate", "short", ...bench],
  ]) {
    const { printed, exited } = start(folder, "measure", ...where, "-o", "a.s1p");
    expect([await exited, printed.stderr]).toEqual([0, expect.stringContaining("only noise on channel 3")]);
  }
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

test("measure lists a stranger's commands until they are allowed, and asks for each turn of a manual shifter", async () => {
  const folder = scratchFolder();
  const options = { preset: "uhf", source: "custom", shifter: "by-hand", detector: "labjack", load: { kind: "short" } };
  vi.stubEnv("STANDWAVE_HOME", join(folder, "elsewhere"));
  await closing(startRig(join(folder, "rig"), options));
  vi.unstubAllEnvs();
  shorten(join(folder, "rig"), 2, ({ instruments }) => (instruments.assignments.source.settings.startSeconds = 0));
  const measure = async (typed, ...flags) => {
    const { child, printed, exited } = start(folder, "measure", "--project", "rig", "-o", "a.s1p", ...flags);
    child.stdin.end(typed);
    return [await exited, printed.stderr];
  };

  expect(await measure("")).toEqual([1, expect.stringMatching(/--allow-commands.*F \{kHz:3\}/)]);
  expect(await measure("\n", "--allow-commands")).toEqual([
    1,
    expect.stringMatching(/to 1, then press Enter.*\n.*no keyboard/),
  ]);
  expect(await measure("\n".repeat(9))).toEqual([0, expect.stringContaining("to 4.5, then press Enter")]);
  const gamma = gammaIn(readFileSync(join(folder, "a.s1p"), "utf8"));
  expect(rmsError(gamma, constant(gamma.frequencies, -1))).toBeLessThan(0.01);
});

test("serve prints the resource of its remote control", async () => {
  const { printed } = start(scratchFolder(), "serve", "--scpi-port", "0");
  const [resource] = await vi.waitUntil(() => /TCPIP::127.0.0.1::\d+::SOCKET/.exec(printed.stdout), 60_000);
  expect(await ask(await connect(resource), "SENS:SWE:POIN 3;:INIT;*OPC?;:SYST:ERR?")).toBe('1;+0,"No error"');
});
