// A station on simulated instruments whose load is known, with a SCPI client. The sweep is as short as it can be.
import { once } from "node:events";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { linearGrid } from "../../core/network/grid.ts";
import { virtualClock } from "../../drivers/clock.ts";
import { factoryCharacterization } from "../../drivers/simulation/factory-data.ts";
import { portIn } from "../../drivers/loopback.ts";
import { RIG_SETTLING, simulatedRig } from "../../drivers/simulation/rig.ts";
import { serveSocket } from "../../drivers/simulation/servers/socket.ts";
import { storeCharacterization } from "../../station/project/characterization-files.ts";
import { Project } from "../../station/project/project.ts";
import { presetSettings, sweepFrequencies } from "../../station/project/schema/settings.ts";
import { openStation } from "../../station/station.ts";
import { constant, fileLoad } from "../forward.ts";

/** Sixteen devices at −14 dB and −4.4 dB. No two are within 0.15 of each other, so any data identify their device. */
export const DEVICES = [0.2, 0.6].flatMap((magnitude) =>
  Array.from({ length: 8 }, (_, i) => {
    const [re, im] = [Math.cos, Math.sin].map((part) => magnitude * part((i * Math.PI) / 4));
    return { re, im, db: 20 * Math.log10(magnitude), load: fileLoad(constant(linearGrid(1e9, 20e9, 2), re, im)) };
  }),
);

const PARTS = {
  source: ["scpi-generator", { settleSeconds: 0 }],
  shifter: ["scpi-supply", { maxVolts: 17, safeVolts: 1, settleSeconds: RIG_SETTLING }],
  detector: ["scpi-dmm", { cycles: 0.2 }],
};

export async function openWorld(folder) {
  const clock = virtualClock();
  const { hardware, devices } = simulatedRig("x-band", clock);
  const settings = presetSettings("x-band", "Model");
  settings.bench.kind = "instruments";
  settings.bench.states = [0, 2, 4, 7, 10].map((state) => settings.bench.states[state]);
  settings.sweep.points = 2;
  settings.display.limits = [{ startHz: null, stopHz: null, minDb: null, maxDb: -10 }];
  settings.instruments.timeoutSeconds = 60;
  const servers = [];
  for (const [part, [driver, values]] of Object.entries(PARTS)) {
    servers.push(await serveSocket(devices[driver]));
    settings.instruments.assignments[part] = { driver, resource: servers.at(-1).resource, settings: values };
  }
  const grid = sweepFrequencies({ ...settings.sweep, points: 3 });
  const factory = factoryCharacterization("x-band", grid, settings.bench.states);
  await storeCharacterization(await Project.create(folder, settings), factory, []);
  const station = await openStation({ projectFolder: folder, instrumentClock: clock });
  const port = portIn(await station.call("remote.listen", 0));
  return {
    station,
    hardware,
    servers,
    connect: () => scpiClient(port),
    close: () => station.close().then(() => Promise.all(servers.map((server) => server.close()))),
  };
}

/** Messages go out at once, without waiting for the replies to earlier ones. */
function scpiClient(port) {
  const socket = connect({ port, host: "127.0.0.1", noDelay: true }).on("error", () => {});
  const waiting = [];
  createInterface(socket)
    .on("error", () => {})
    .on("line", (line) => {
      if (!line.startsWith("Standwave,")) return waiting[0].replies.push(line);
      const { resolve, replies } = waiting.shift();
      resolve(replies);
    });
  socket.on("close", () => waiting.splice(0).forEach(({ resolve }) => resolve(undefined)));
  const connected = once(socket, "connect");
  return {
    /** Resolves to the replies, of which a refused query has none; or to undefined if the client has gone. */
    send(...messages) {
      if (socket.destroyed) return Promise.resolve(undefined);
      socket.write(`${[...messages, "*IDN?"].join("\n")}\n`, "latin1");
      return new Promise((resolve) => waiting.push({ resolve, replies: [] }));
    },
    isIdle: () => waiting.length === 0,
    vanish: () => connected.then(() => socket.destroyed || once(socket.resetAndDestroy(), "close")),
  };
}
