// A project that points at the simulated instruments, over real loopback connections and on virtual time.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { virtualClock } from "../drivers/clock.ts";
import { factoryCharacterization } from "../drivers/simulation/factory-data.ts";
import { NO_FAULTS } from "../drivers/simulation/faults.ts";
import { RIG_SETTLING, serveRig, simulatedRig } from "../drivers/simulation/rig.ts";
import { storeCharacterization } from "../station/project/characterization-files.ts";
import { Project } from "../station/project/project.ts";
import { presetSettings, sweepFrequencies } from "../station/project/schema/settings.ts";
import { scratchFolder } from "./files.ts";
import { fakeDaqmx } from "./native/libraries.ts";
import { testStation } from "./projects.ts";
import { closing } from "./transports.ts";

export const SUPPLY = ["scpi-supply", { maxVolts: 17, safeVolts: 1, settleSeconds: RIG_SETTLING }];

/**
 * `parts` gives each part a driver's name, or `[name, settings]`. `wrap` may put something between each device and
 * its server.
 */
export async function wiredProject(parts, options = {}) {
  const { preset = "x-band", points = 3, faults, wrap = (device) => device } = options;
  const clock = virtualClock();
  const rig = simulatedRig(preset, clock);
  rig.hardware.faults = { ...NO_FAULTS, ...faults };
  const devices = Object.fromEntries(Object.entries(rig.devices).map(([name, device]) => [name, wrap(device, name)]));
  const served = await closing(serveRig({ ...rig, devices }));

  const settings = presetSettings(preset, "Wired");
  settings.bench.kind = "instruments";
  settings.sweep.points = points;
  for (const [part, choice] of Object.entries({ source: "scpi-generator", shifter: SUPPLY, ...parts })) {
    const [driver, values = {}] = [choice].flat();
    const resource = driver.startsWith("daq") ? "Dev1" : served.resources[driver.replace("-video", "")];
    settings.instruments.assignments[part] = { driver, resource, settings: values };
  }
  if (/daq|video/.test(JSON.stringify(parts))) {
    vi.stubEnv("STANDWAVE_DAQMX_LIBRARY", (await closing(fakeDaqmx(rig.daq))).library);
    onTestFinished(() => void vi.unstubAllEnvs());
  }

  const folder = scratchFolder();
  const factory = factoryCharacterization(preset, sweepFrequencies(settings.sweep), settings.bench.states);
  await storeCharacterization(await Project.create(folder, settings), factory, []);
  return { folder, clock, ...rig, ...served };
}

export async function wiredStation(parts, options = {}) {
  const { unattended = true } = options;
  const wired = await wiredProject(parts, options);
  return {
    ...wired,
    station: await testStation({ projectFolder: wired.folder, instrumentClock: wired.clock, unattended }),
  };
}

/** A project whose source can be made deaf, and the source's own word on RF. */
export async function watchedSource() {
  const source = { deaf: false };
  const wrap = (device, name) =>
    name !== "scpi-generator"
      ? device
      : new Proxy(device, {
          get: (_, key) => (key === "receive" && source.deaf ? () => {} : device[key].bind(device)),
        });
  const wired = await wiredProject({ detector: "scpi-dmm" }, { points: 101, wrap });
  const path = join(wired.folder, "project.json");
  const settings = JSON.parse(readFileSync(path, "utf8"));
  settings.instruments.timeoutSeconds = 1;
  writeFileSync(path, JSON.stringify(settings));
  const untilRf = (on) => vi.waitUntil(() => wired.hardware.output === on, { timeout: 60_000, interval: 5 });
  return { ...wired, source, untilRf };
}
