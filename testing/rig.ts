// A station whose project points at the simulated instruments, over real loopback connections and on virtual time.
import { onTestFinished, vi } from "vitest";
import { virtualClock } from "../drivers/clock.ts";
import { factoryCharacterization } from "../drivers/simulation/factory-data.ts";
import { NO_FAULTS } from "../drivers/simulation/faults.ts";
import { RIG_SETTLING, serveRig, simulatedRig } from "../drivers/simulation/rig.ts";
import { Events } from "../station/ground/events.ts";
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
export async function wiredStation(parts, options = {}) {
  const { preset = "x-band", points = 3, faults, wrap = (device) => device, unattended = true } = options;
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
  await storeCharacterization(await Project.create(folder, settings, new Events()), factory, []);
  const station = await testStation({ projectFolder: folder, instrumentClock: clock, unattended });
  return { station, folder, clock, ...rig, ...served };
}
