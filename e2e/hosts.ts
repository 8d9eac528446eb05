// Starts the app in a browser or under Electron. Both give a page, `saved` to catch a saved file, and `quit`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { _electron, expect } from "@playwright/test";
import { findElectron } from "../scripts/tools.mjs";

/** Starts the built command, and resolves once it has printed a line that matches `ready`. */
export async function startCommand(args, ready, env = {}, command = "dist/cli/standwave.js") {
  const child = spawn(process.execPath, [command, ...args], { env: { ...process.env, ...env } });
  const exited = once(child, "exit");
  let stderr = "";
  child.stderr.on("data", (text) => (stderr += text));
  const stop = async (signal = "SIGTERM") => {
    child.kill(signal);
    await exited;
  };
  let printed = "";
  for await (const line of createInterface(child.stdout)) {
    printed += `${line}\n`;
    const match = ready.exec(line);
    if (match) return { match, printed, stop };
  }
  throw new Error(`standwave ${args.join(" ")} ended: ${stderr}`);
}

export const textFile = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

export async function launchInBrowser({ context, home, project, watch }) {
  const server = await startCommand(["serve", ...(project ? ["--project", project] : [])], /http:\S+/, {
    STANDWAVE_HOME: home,
  });
  const page = watch(await context.newPage());
  await page.goto(server.match[0]);
  return {
    page,
    async saved(action) {
      const [download] = await Promise.all([page.waitForEvent("download"), action()]);
      return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
    },
    async quit(signal) {
      await page.close();
      await server.stop(signal);
    },
  };
}

export async function launchInElectron({ home, project, watch, viewport, colorScheme }) {
  const app = await _electron.launch({
    executablePath: findElectron(),
    args: [".", `--user-data-dir=${join(home, "chromium")}`, ...(project ? [`--project=${project}`] : [])],
    env: { ...process.env, STANDWAVE_HOME: home },
    colorScheme,
  });
  const page = watch(await app.firstWindow());
  await page.setViewportSize(viewport);
  let saves = 0;
  return {
    page,
    /** Answers the next folder dialog. */
    chooseFolder: (folder) =>
      app.evaluate(
        ({ dialog }, folder) => void (dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [folder] })),
        folder,
      ),
    async saved(action) {
      const filePath = join(home, `saved-${++saves}`);
      await app.evaluate(({ dialog }, filePath) => {
        dialog.showSaveDialog = async (_, { defaultPath }) => {
          globalThis.offeredName = defaultPath.split(/[\\/]/).at(-1);
          return { canceled: false, filePath };
        };
      }, filePath);
      await action();
      await expect.poll(() => existsSync(filePath)).toBe(true);
      return { name: await app.evaluate(() => globalThis.offeredName), bytes: readFileSync(filePath) };
    },
    quit: async (signal) => (signal ? void app.process().kill(signal) : app.close()),
  };
}
