// Finds programs that are not ours.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";

export function onPath(name) {
  const files = (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, process.platform === "win32" ? `${name}.exe` : name));
  return files.find((file) => existsSync(file));
}

/** The headless shell is first because it uses the least processor time. If none is found, Playwright uses its own build. */
export function findChromium() {
  const names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];
  return process.env.STANDWAVE_CHROMIUM ?? names.map(onPath).find(Boolean);
}

/** The first Python that has these modules. Debian's packages install into the system's, which may not be first on the path. */
export function findPython(...modules) {
  const probe = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ${JSON.stringify(modules)})))`;
  const candidates = [process.env.STANDWAVE_PYTHON, "python3", "/usr/bin/python3", "python"].filter(Boolean);
  return candidates.find((python) => spawnSync(python, ["-c", probe]).status === 0);
}

/** Electron's binary, if it has been downloaded. Asking the package itself would start the download. */
export function findElectron() {
  const record = "node_modules/electron/path.txt";
  const binary = existsSync(record) && resolve("node_modules/electron/dist", readFileSync(record, "utf8").trim());
  return binary && existsSync(binary) ? binary : undefined;
}

export function hasDisplay() {
  return process.platform !== "linux" || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** Ubuntu 24.04 and later refuse the user namespaces that Electron's sandbox needs to a program with no AppArmor profile. */
export function restrictsSandbox() {
  const setting = "/proc/sys/kernel/apparmor_restrict_unprivileged_userns";
  return existsSync(setting) && readFileSync(setting, "utf8").trim() === "1";
}
