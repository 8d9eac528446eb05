// The built main and preload, against a stand-in for Electron.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { scratchFolder } from "../testing/files.ts";
import { eventually, loadShell, openWindow } from "../testing/shell.ts";

const launch = async () => openWindow(await loadShell());

test("the window is sandboxed, and cannot navigate away", async () => {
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
  const updates = [];
  const follow = async (everything) => {
    updates.push((await connection.request("window.next", everything)).value);
    setTimeout(follow, 5, false);
  };
  void follow(true);
  await eventually(() =>
    expect(updates.find(({ trace }) => trace?.first > 0).trace.points.re).toBeInstanceOf(Float64Array),
  );

  const { value: file } = await connection.request("export.touchstone");
  expect(await connection.saveFile(file)).toBeUndefined();
  stage.savePath = join(folder, "air.s1p");
  expect(await connection.saveFile(file)).toBe(stage.savePath);
  expect(readFileSync(stage.savePath, "utf8")).toMatch(/SIMULATED/);
  stage.savePath = folder;
  await expect(connection.saveFile(file)).rejects.toThrow(/this is a folder/);

  const rf = () => updates.flatMap(({ state }) => state.bench?.rf ?? []).at(-1);
  expect(rf()).toBe("on");
  app.emit("window-all-closed");
  expect(stage.exited).toBe(false);
  await eventually(() => expect(stage.exited).toBe(true));
  await eventually(() => expect(rf()).toBe("off"));
});

test("a project that cannot be opened is named, and the app ends", async () => {
  const { stage } = await loadShell({ args: [`--project=${join(scratchFolder(), "missing")}`] });
  stage.launch();
  await eventually(() => expect(stage.exited).toBe(true));
  expect(stage.errors).toEqual([expect.stringContaining("missing")]);
});

test("a .s1p that the system hands over becomes a memory trace, and a bad one is named", async () => {
  const good = "# GHz RI\n9 0.1 0\n10 0.2 0";
  const files = scratchFolder({ "a.S1P": good, "b.s1p": good, "c.s1p": good, "bad.s1p": "# GHz RI\n9 x" });
  const shell = await loadShell({ args: ["--flag", join(files, "a.S1P")] });
  shell.app.emit("open-file", { preventDefault() {} }, join(files, "b.s1p"));
  const { app, stage, connection } = await openWindow(shell);
  app.emit("second-instance", {}, [], "", { paths: [join(files, "bad.s1p"), join(files, "c.s1p")] });

  const names = async () => (await connection.request("display.overlays")).value.overlays.map(({ name }) => name);
  await eventually(async () => expect(await names()).toEqual(["M1 a.S1P", "M2 b.s1p", "M3 c.s1p"]));
  expect(stage.errors).toEqual([expect.stringMatching(/bad.s1p: line 2/)]);
});

test("a second copy passes its files to the first and ends; with none, it runs on", async () => {
  const path = join(scratchFolder(), "a.s1p");
  const { stage } = await loadShell({ args: [path], staged: { anotherCopy: true } });
  expect(stage).toMatchObject({ exited: true, handedOver: { paths: [path] }, windows: [] });
  expect((await openWindow(await loadShell({ staged: { anotherCopy: true } }))).stage.exited).toBe(false);
});
