// What a fresh clone needs before anything else can run. It imports nothing from node_modules.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { findChromium, findPython, onPath } from "./tools.mjs";

/** Runs a program, and returns whether it succeeded. Its output goes to standard error, to keep standard output for results. */
export function attempt(program, args, { env, output = 2, seconds } = {}) {
  const { status } = spawnSync(program, args, {
    stdio: ["ignore", output, output],
    shell: process.platform === "win32" && program !== process.execPath,
    env: { ...process.env, ...env },
    timeout: seconds && seconds * 1e3,
  });
  return status === 0;
}

function must(program, args) {
  if (!attempt(program, args)) process.exit(1);
}

/** Installs the locked packages, unless they are there. */
export function install() {
  const packagesOf = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {});
  const installed = packagesOf("node_modules/.package-lock.json");
  const missing = Object.entries(packagesOf("package-lock.json")).some(
    ([path, { version, optional }]) => path !== "" && !optional && installed[path]?.version !== version,
  );
  // Every native module ships its binary, so no install script needs to run. `npm install --global` of a git URL
  // would pass --global down to this call, hence --global=false.
  const flags = "--include=dev --ignore-scripts --global=false --no-audit --no-fund --loglevel=error";
  if (missing) must("npm", ["ci", ...flags.split(" ")]);
}

export function buildAll() {
  must(process.execPath, ["scripts/build.mjs"]);
}

/** The outside programs that tests and benchmarks check us against, by Debian package. */
const TEST_TOOLS = {
  "chromium-headless-shell": findChromium,
  "python3-scikit-rf": () => findPython("skrf", "scipy"),
  "python3-pyvisa-py": () => findPython("pyvisa", "pyvisa_py"),
  // Debian's pymodbus imports its serial framer without depending on it.
  "python3-serial-asyncio": () => findPython("serial_asyncio"),
  "python3-pymodbus": () => findPython("pymodbus"),
  "lxi-tools": () => onPath("lxi"),
  socat: () => onPath("socat"),
  gcc: () => onPath("cc"),
};

/** Chromium is required. A test whose other tool is missing counts as skipped. */
export function installTestTools() {
  const missing = () => Object.keys(TEST_TOOLS).filter((name) => !TEST_TOOLS[name]());
  const wanted = missing();
  if (wanted.length === 0) return;
  if (onPath("apt-get")) {
    const sudo = process.getuid() === 0 ? [] : ["sudo", ...(process.stdin.isTTY ? [] : ["-n"])];
    const apt = (...words) => {
      const [program, ...args] = [...sudo, "apt-get", ...words];
      return attempt(program, args, { env: { DEBIAN_FRONTEND: "noninteractive" } });
    };
    console.error(`The tests use these Debian packages, which apt-get will now install: ${wanted.join(" ")}`);
    if (sudo.length > 0) console.error("That needs sudo. If it is refused, the tests go on without them.");
    if (sudo.length === 0 || attempt(sudo[0], [...sudo.slice(1), "apt-get", "--version"], { output: "ignore" })) {
      apt("update", "-qq");
      for (const name of wanted) apt("install", "-y", "-qq", "--no-install-recommends", name);
    }
  }
  if (!findChromium()) {
    console.error("Fetching Playwright's Chromium into your own cache, which needs no root.");
    must("npx", ["playwright", "install", "chromium"]);
  }
  const absent = missing().filter((name) => TEST_TOOLS[name] !== findChromium);
  if (absent.length > 0) console.error(`Not installed, so their tests are skipped: ${absent.join(", ")}`);
}
