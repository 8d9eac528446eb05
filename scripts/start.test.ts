// `npm start` around a stand-in for Electron's binary, which like the real one ends at once on a second signal.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../testing/files.ts";
import { watchedSource } from "../testing/rig.ts";

function start(electron, args, tools = (text) => text) {
  const cwd = scratchFolder({
    "scripts/start.mjs": readFileSync("scripts/start.mjs", "utf8"),
    "scripts/tools.mjs": tools(readFileSync("scripts/tools.mjs", "utf8")),
    "scripts/prepare.mjs": "export const [attempt, buildAll, install] = Array(3).fill(() => {});",
    "node_modules/electron/path.txt": "electron",
    "node_modules/electron/dist/electron": `#!${process.execPath}\n${electron}`,
    "dist/cli/standwave.js": "console.log(process.argv.slice(2).join(' '))",
    restricted: "1\n",
  });
  chmodSync(join(cwd, "node_modules/electron/dist/electron"), 0o755);
  const env = { ...process.env, DISPLAY: "none" };
  const child = spawn(process.execPath, ["scripts/start.mjs", ...args], { cwd, env, detached: true });
  let said = "";
  child.stdout.on("data", (text) => (said += text));
  return { child, ended: once(child, "close").then(() => said) };
}

const posix = test.skipIf(process.platform === "win32");

posix("a terminal's Ctrl-C leaves the window time to switch RF off", async () => {
  const rig = await watchedSource();
  const [, host, port] = rig.resources["scpi-generator"].split("::");
  const { child, ended } = start(
    `const source = require("net").connect(${port}, "${host}");
    process.once("SIGINT", () => setTimeout(() => source.once("data", () => process.exit(0)).write("OUTP OFF;*OPC?\\n"), 500));
    source.write("OUTP ON\\n");`,
    ["--no-sandbox"],
  );
  await rig.untilRf(true);
  process.kill(-child.pid, "SIGINT");
  // npm passes its own signal on too.
  setTimeout(() => child.kill("SIGINT"), 100);
  await ended;
  expect(rig.hardware.output).toBe(false);
});

posix("where AppArmor stops the sandbox, that is said and the browser is used", async () => {
  const restricted = (text) => text.replace(/\/proc\/sys\/[^"]*/, "restricted");
  const { ended } = start("process.exit(133)", ["--no-sandbox", "--project", "a"], restricted);
  expect(await ended).toMatch(/AppArmor.*browser instead.\nserve --project a\n/);
});

test.runIf(process.getuid?.() === 0)("root gets the browser, and not a window with no sandbox", async () => {
  expect(await start("console.log('window')", []).ended).toMatch(/^Electron's sandbox does not run as root.*\nserve\n/);
});
