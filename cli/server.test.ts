import { once } from "node:events";
import { rmSync } from "node:fs";
import { get } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { parse, stringify } from "devalue";
import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocket } from "ws";
import { LIMITS } from "../core/limits.ts";
import { virtualClock } from "../drivers/clock.ts";
import { openStation } from "../station/station.ts";
import { scratchFolder } from "../testing/files.ts";
import { watchedSource } from "../testing/rig.ts";
import { startServer } from "./server.ts";

async function serve(options) {
  const station = await openStation({ simulationClock: virtualClock(), ...options });
  const folder = scratchFolder({
    "renderer/index.html": "page",
    "renderer/assets/app.js": "script",
    "secret.txt": "secret",
  });
  const server = await startServer(station, 0, `${folder}/renderer`);
  onTestFinished(() => server.close().then(() => station.close()));
  const { hostname, port, search, origin } = new URL(server.url);
  const status = async (path, headers) =>
    (await once(get({ hostname, port, path, headers }), "response"))[0].resume().statusCode;
  const socket = (query, options) => new WebSocket(`ws://${hostname}:${port}/${query}`, options);
  return { station, folder, hostname, port, search, origin, status, socket };
}

test("the page is served on loopback, only with the token and under its own name", async () => {
  const { hostname, port, search, status } = await serve();
  expect(hostname).toBe("127.0.0.1");
  expect([await status(`/${search}`), await status("/assets/app.js")]).toEqual([200, 200]);
  const refused = [
    await status("/"),
    await status(`/${search.slice(0, -1)}é`.replace("é", "%C3%A9")),
    await status(`/${search}`, { host: `other.example:${port}` }),
    await status(`/${search}`, { origin: "http://other.example" }),
    await status("/assets/../../secret.txt"),
  ];
  expect(refused).toEqual([403, 403, 403, 403, 403]);
  expect(await status("/assets/%2e%2e/%2e%2e/secret.txt")).toBe(404);
});

test("a malformed range, or an asset that has gone, does not end the server", async () => {
  const { status, folder } = await serve();
  const statuses = [];
  for (const range of ["bytes=5-2", "bytes=1-3", "bytes=-2", "bytes=5--2", "lines=a"])
    statuses.push(await status("/assets/app.js", { range }));
  expect(statuses).toEqual([416, 200, 200, 200, 200]);
  rmSync(`${folder}/renderer/assets/app.js`);
  await expect(status("/assets/app.js")).rejects.toThrow(/hang up|ECONNRESET/);
  expect(await status("/")).toBe(403);
});

test("the socket needs the token, the Host and the Origin", async () => {
  const { port, search, origin, socket } = await serve();
  const other = `other.example:${port}`;
  const attempts = [
    ["", { origin }],
    [search, {}],
    [search, { origin: "http://other.example" }],
    [search, { origin: `http://${other}`, headers: { host: other } }],
  ];
  for (const [query, options] of attempts) await expect(once(socket(query, options), "open")).rejects.toThrow(/403/);
});

test("a request is answered with typed arrays intact, and nonsense closes only its own socket", async () => {
  const { search, origin, socket } = await serve();
  const [client, vandal] = [socket(search, { origin }), socket(search, { origin })];
  await Promise.all([once(client, "open"), once(vandal, "open")]);
  vandal.send("not a request");
  expect((await once(vandal, "close"))[0]).toBe(1007);

  client.send(stringify({ id: 7, name: "window.next", params: true }));
  const { id, reply } = parse(String((await once(client, "message"))[0]));
  expect([id, reply.value.trace.points.frequencies[0], reply.value.trace.points.re[0]]).toEqual([7, 8.2e9, NaN]);
});

test("a message past the limit closes its socket, and a file past the limit is named", async () => {
  const { station, search, origin, socket } = await serve();
  const client = socket(search, { origin });
  await once(client, "open");
  client.send(Buffer.alloc(LIMITS.messageBytes + 1));
  expect((await once(client, "close"))[0]).toBe(1009);

  const file = { name: "huge.s1p", bytes: new Uint8Array(LIMITS.uploadBytes + 1) };
  await expect(station.call("display.addOverlay", file)).rejects.toThrow(/too large for the window/);
});

test("a port in use is named", async () => {
  const { station, port } = await serve();
  await expect(startServer(station, Number(port), scratchFolder())).rejects.toThrow(`port ${port} is in use`);
});

test("Run outlasts a reload, and ends with RF off once the last tab has closed", async () => {
  const rig = await watchedSource();
  const { station, search, origin, socket } = await serve({ projectFolder: rig.folder });
  const tab = async () => {
    const opened = socket(search, { origin });
    await once(opened, "open");
    return opened;
  };
  const [started, cleared] = [vi.spyOn(globalThis, "setTimeout"), vi.spyOn(globalThis, "clearTimeout")];
  onTestFinished(() => [started, cleared].forEach((spy) => spy.mockRestore()));
  /** Closes a tab, and returns a function that lets the server's 3 s of waiting for another tab pass at once. */
  const close = async (client) => {
    started.mockClear();
    client.close();
    const at = () => started.mock.calls.findIndex(([, ms]) => ms === 3000);
    await vi.waitUntil(() => at() >= 0, { timeout: 60_000, interval: 5 });
    const [[elapse], timer] = [started.mock.calls[at()], started.mock.results[at()].value];
    return () => cleared.mock.calls.some(([each]) => each === timer) || (clearTimeout(timer), elapse());
  };
  const first = await tab();
  await station.call("measure.run");
  await rig.untilRf(true);
  const waitOut = await close(first);
  const second = await tab();
  waitOut();
  await sleep(200);
  expect([rig.hardware.output, station.state.measure.sweeping]).toEqual([true, "run"]);
  (await close(second))();
  await rig.untilRf(false);
  await vi.waitUntil(() => station.state.measure.sweeping === undefined, { timeout: 60_000 });
});
