// npm run clients
// Runs each Python example of docs/remote.md against `standwave serve` on simulated instruments, and compares its Γ with
// the load's. The clients are installed with pip into a virtual environment, unless STANDWAVE_PYTHON names a Python that has them.
import { execFile, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { buildAll, install } from "./prepare.mjs";
import { findPython } from "./tools.mjs";

const PACKAGES = ["scikit-rf", "pymeasure", "qcodes", "pyvisa", "pyvisa-py"];
const ENVIRONMENT = resolve("node_modules/.cache/standwave-clients");
/** In metres: a short behind a shim, in WR-90. */
const [SHIM, WIDTH] = [9e-3, 22.86e-3];
/** The largest error in Γ that is allowed at any point. */
const TOLERANCE = 0.02;
const TIMEOUT_MS = 600_000;

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** With no shell, since a path may have a space in it. */
const succeeds = (program, ...args) => spawnSync(program, args, { stdio: ["ignore", 2, 2] }).status === 0;

function installedPython() {
  const base = findPython("venv", "ensurepip");
  if (!base || !succeeds(base, "-m", "venv", ENVIRONMENT))
    fail("No Python here can make a virtual environment. On Debian, install python3-venv.");
  const python = join(ENVIRONMENT, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  if (!succeeds(python, "-m", "pip", "install", "--quiet", "--upgrade", ...PACKAGES))
    fail(`pip could not install ${PACKAGES.join(", ")}. STANDWAVE_PYTHON can name a Python that has them.`);
  return python;
}

/** Starts the command, and resolves to what `pattern` finds in its output. */
async function start(running, pattern, ...args) {
  const child = spawn(process.execPath, ["dist/cli/standwave.js", ...args], {
    stdio: ["ignore", "pipe", "pipe"],
    env: { ...process.env, STANDWAVE_HOME: folder },
  });
  running.unshift({ child, ended: once(child, "exit") });
  let stderr = "";
  child.stderr.on("data", (text) => (stderr += text));
  for await (const line of createInterface(child.stdout)) if (pattern.test(line)) return pattern.exec(line)[0];
  throw new Error(`standwave ${args[0]} ended: ${stderr}`);
}

/** Γ = −exp(−2jβl). Each row is a frequency, a real part and an imaginary part. */
function errorOf([hertz, re, im]) {
  const phase = -2 * SHIM * Math.sqrt(((2 * Math.PI * hertz) / 299_792_458) ** 2 - (Math.PI / WIDTH) ** 2);
  return Math.hypot(re + Math.cos(phase), im + Math.sin(phase));
}

async function check({ title, script }, resource) {
  try {
    const { stdout } = await promisify(execFile)(python, ["-c", script, resource], { timeout: TIMEOUT_MS });
    const rows = stdout.split(/\r?\n/).filter((line) => /^\d/.test(line));
    const worst = Math.max(...rows.map((row) => errorOf(row.split(" ").map(Number))));
    const passed = rows.length > 1 && worst < TOLERANCE;
    console.log(
      `${passed ? "ok    " : "FAILED"} ${title}: ${rows.length} points, Γ off by at most ${worst.toFixed(4)}`,
    );
    return passed;
  } catch (error) {
    console.log(`FAILED ${title}\n${error.stderr || error.message}`);
    return false;
  }
}

const python = process.env.STANDWAVE_PYTHON ?? installedPython();
const versions = `import sys, importlib.metadata as m
print("Python", sys.version.split()[0], *(f"{name} {m.version(name)}" for name in sys.argv[1:]), sep="  ")`;
if (spawnSync(python, ["-c", versions, ...PACKAGES], { stdio: "inherit" }).status !== 0)
  fail(`${python} does not have all of ${PACKAGES.join(", ")}.`);
install();
buildAll();

const examples = [...readFileSync("docs/remote.md", "utf8").matchAll(/^### (.+)\n[^#]*?^```python\n([^]*?)^```/gm)].map(
  ([, title, script]) => ({ title, script }),
);
for (const name of ["PyVISA", "scikit-rf", "PyMeasure", "QCoDeS"])
  if (!examples.some(({ title }) => title === name)) fail(`docs/remote.md has no example for ${name}.`);

const folder = mkdtempSync(join(tmpdir(), "standwave-clients-"));
const project = ["--project", join(folder, "rig")];
const running = [];
try {
  await start(running, /are ready/, "simulate", "--dut", `shim:${SHIM * 1e3}mm`, ...project);
  const resource = await start(running, /TCPIP\S+/, "serve", "--scpi-port", "0", ...project);
  for (const example of examples) if (!(await check(example, resource))) process.exitCode = 1;
} finally {
  for (const { child, ended } of running) await (child.kill("SIGINT"), ended);
  rmSync(folder, { recursive: true, force: true });
}
