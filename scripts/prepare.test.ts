// The tests' set-up for a user without root, among stand-ins that print how they were called.
import { spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../testing/files.ts";

test.skipIf(process.platform === "win32")("it names what it will install, and goes on when sudo is refused", () => {
  const statuses = { "apt-get": 0, sudo: 1, npx: 0 };
  const scripts = Object.entries(statuses).map(([name, status]) => [
    name,
    `#!/bin/sh\necho "ran ${name} $*"\nexit ${status}\n`,
  ]);
  const PATH = scratchFolder(Object.fromEntries(scripts));
  for (const [name] of scripts) chmodSync(join(PATH, name), 0o755);
  const script = 'process.getuid = () => 1000; import("./scripts/prepare.mjs").then((m) => m.installTestTools())';
  const { status, stderr } = spawnSync(process.execPath, ["--eval", script], { env: { PATH }, encoding: "utf8" });
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /will now install: chromium.*socat[^]*needs sudo[^]*ran npx playwright install chromium[^]*skipped: .*socat/,
  );
  expect(stderr).not.toMatch(/ran (sudo|apt-get)/);
});
