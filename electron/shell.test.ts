// The built main and preload, against a stand-in for Electron.
import { copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder } from "../testing/files.ts";

const eventually = (check) => vi.waitFor(check, { timeout: 60_000 });

async function load() {
  const folder = scratchFolder({ "package.json": '{ "type": "module" }' });
  const standIn = join(folder, "node_modules/electron/index.mjs");
  cpSync("dist", join(folder, "dist"), { recursive: true });
  mkdirSync(dirname(standIn), { recursive: true });
  copyFileSync("testing/electron-stand-in.mjs", standIn);
  writeFileSync(join(dirname(standIn), "package.json"), '{ "main": "index.mjs" }');

  // Through Node's own loader, and not the test runner's.
  writeFileSync(join(folder, "import.cjs"), "module.exports = (url) => import(url);");
  const nativeImport = (path) => createRequire(import.meta.url)(join(folder, "import.cjs"))(pathToFileURL(path).href);
  const { app, stage } = await nativeImport(standIn);
  await nativeImport(join(folder, JSON.parse(readFileSync("package.json", "utf8")).main));
  onTestFinished(async () => {
    app.quit();
    await eventually(() => expect(stage.exited).toBe(true));
  });
  return { folder, app, stage };
}

async function launch() {
  const { folder, app, stage } = await load();
  stage.launch();
  await eventually(() => expect(stage.windows[0]?.loaded).toBeDefined());
  const [window] = stage.windows;
  return { folder, app, stage, window, connection: window.page.standwave };
}

test("the window is sandboxed, and can be led nowhere else", async () => {
  const { window } = await launch();
  expect(window.options.webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
  });
  const [preventDefault, grant] = [vi.fn(), vi.fn()];
  window.webContents.emit("will-navigate", { preventDefault, url: "https://other.example" });
  window.askPermission(window.webContents, "media", grant);
  expect([preventDefault.mock.calls.length, grant.mock.calls, window.askToOpen({})]).toEqual([
    1,
    [[false]],
    { action: "deny" },
  ]);
  expect(await window.invoke({}, "standwave:request", "station.state")).toMatchObject({ ok: false });
});

test("the page has a strict policy, and finds every asset by a relative path", async () => {
  const { loaded } = (await launch()).window;
  const html = readFileSync(loaded, "utf8");
  expect(html).toMatch(/default-src 'none'; script-src 'self'; style-src 'self';/);
  const assets = [...html.matchAll(/(?:src|href)="([^"]*)"/g)].map(([, path]) => path);
  expect(assets.length).toBeGreaterThan(1);
  expect(assets.filter((path) => !path.startsWith("./") || !existsSync(join(dirname(loaded), path)))).toEqual([]);
});

test("the first launch sweeps, an export is saved where the dialog says, and quitting waits for RF off", async () => {
  const { folder, app, stage, connection } = await launch();
  const events = [];
  connection.subscribe((...args) => events.push(...args));
  await eventually(() => expect(events.find(({ type }) => type === "points")?.points.re).toBeInstanceOf(Float64Array));
  expect(events.filter(({ type }) => type === undefined)).toEqual([]);

  const { value: file } = await connection.request("export.touchstone");
  expect(await connection.saveFile(file)).toBeUndefined();
  stage.savePath = join(folder, "air.s1p");
  expect(await connection.saveFile(file)).toBe(stage.savePath);
  expect(readFileSync(stage.savePath, "utf8")).toMatch(/SIMULATED/);
  stage.savePath = folder;
  await expect(connection.saveFile(file)).rejects.toThrow(/this is a folder/);

  const rf = () => events.flatMap(({ patch }) => patch?.bench?.rf ?? []).at(-1);
  expect(rf()).toBe("on");
  app.emit("window-all-closed");
  expect(stage.exited).toBe(false);
  await eventually(() => expect(stage.exited).toBe(true));
  expect(rf()).toBe("off");
});

test("a project that cannot be opened is named, and the app ends", async () => {
  const { folder, stage } = await load();
  stage.switches.project = join(folder, "missing");
  stage.launch();
  await eventually(() => expect(stage.exited).toBe(true));
  expect(stage.errors).toEqual([expect.stringContaining("missing")]);
});
