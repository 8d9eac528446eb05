// A project that points at the simulated instruments, over real loopback connections and on virtual time.
import { onTestFinished, vi } from "vitest";
import { linearGrid } from "../core/network/grid.ts";
import { PRESETS } from "../core/presets.ts";
import { virtualClock } from "../drivers/clock.ts";
import { portIn } from "../drivers/loopback.ts";
import { ARDUINO_SETTINGS } from "../drivers/simulation/devices/arduino.ts";
import { factoryCharacterization } from "../drivers/simulation/factory-data.ts";
import { NO_FAULTS } from "../drivers/simulation/faults.ts";
import { deviceFor, RIG_SETTLING, serveRig, simulatedRig } from "../drivers/simulation/rig.ts";
import { allowAll } from "../station/bench/approvals.ts";
import { storeCharacterization } from "../station/project/characterization-files.ts";
import { Project } from "../station/project/project.ts";
import { presetSettings, sweepFrequencies } from "../station/project/schema/settings.ts";
import { scratchFolder } from "./files.ts";
import { constant, fileLoad, worstError } from "./forward.ts";
import { fakeDaqmx } from "./native/libraries.ts";
import { testStation } from "./projects.ts";
import { closing, pseudoTerminal } from "./transports.ts";

export const SUPPLY = ["scpi-supply", { maxVolts: 17, safeVolts: 1, settleSeconds: RIG_SETTLING }];

/** The source for a lock-in amplifier. */
export const CHOPPED = ["scpi-generator", { chopped: true }];
export const STAGE = ["grbl", { safeVolts: 1, feed: 3000, startSeconds: 0 }];

export const arduino = (role, settings) => [
  "custom",
  { ...ARDUINO_SETTINGS.line, startSeconds: 0, ...ARDUINO_SETTINGS[role], ...settings },
];

/**
 * `parts` gives each part a driver's name, or `[name, settings]`. `wrap` may put something between each device and
 * its server. The drivers named in `serial` are reached through a pseudo-terminal. `change` is handed the settings first.
 */
export async function wiredProject(parts, options = {}) {
  const {
    preset = "x-band",
    points = 3,
    powerDbm = PRESETS[preset].sweep.powerDbm ?? 0,
    change = () => {},
    faults,
    models,
    serial = [],
    wrap = (device) => device,
    clock = virtualClock(),
  } = options;
  const rig = simulatedRig(preset, clock, models);
  rig.hardware.faults = { ...NO_FAULTS, ...faults };
  const devices = Object.fromEntries(Object.entries(rig.devices).map(([name, device]) => [name, wrap(device, name)]));
  const served = await closing(serveRig({ ...rig, devices }));

  const settings = presetSettings(preset, "Wired");
  settings.bench.kind = "instruments";
  Object.assign(settings.sweep, { points, powerDbm });
  change(settings);
  const cables = new Map();
  for (const [part, choice] of Object.entries({ source: "scpi-generator", shifter: SUPPLY, ...parts })) {
    const [driver, values = {}] = [choice].flat();
    const device = deviceFor(part, driver.replace("-video", ""));
    if (serial.includes(driver) && !cables.has(device))
      cables.set(device, `ASRL${(await pseudoTerminal(portIn(served.sockets[device]))).path}::INSTR`);
    const resource = driver.startsWith("daq") ? "Dev1" : (cables.get(device) ?? served.resources[device] ?? "");
    settings.instruments.assignments[part] = { driver, resource, settings: values };
  }
  if (!options.foreign) await allowAll(settings.instruments.assignments);
  if (/daq|video/.test(JSON.stringify(parts))) {
    vi.stubEnv("STANDWAVE_DAQMX_LIBRARY", (await closing(fakeDaqmx(rig.daq))).library);
    onTestFinished(() => void vi.unstubAllEnvs());
  }

  const folder = scratchFolder();
  const factory = factoryCharacterization(
    preset,
    sweepFrequencies(settings.sweep),
    settings.bench.states,
    settings.bench,
  );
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

export async function reassign({ station }, part, change) {
  const assignment = { ...station.state.project.settings.instruments.assignments[part], ...change };
  await station.call("instruments.assign", { part, assignment });
}

/** A project whose source can be made to ignore commands, with a way to wait for the true RF state. */
export async function watchedSource() {
  const source = { deaf: false };
  const wrap = (device, name) =>
    name !== "scpi-generator"
      ? device
      : altered(device, { receive: (message) => source.deaf || device.receive(message) });
  const change = ({ instruments }) => void (instruments.timeoutSeconds = 1);
  const wired = await wiredProject({ detector: "scpi-dmm" }, { points: 101, wrap, change });
  const untilRf = (on) => vi.waitUntil(() => wired.hardware.output === on, { timeout: 60_000, interval: 5 });
  return { ...wired, source, untilRf };
}

const LOAD = fileLoad(constant(linearGrid(1e6, 300e9, 2), 0.3, -0.4));

/** Sweeps a known load once, and gives the largest error in Γ. `prepare` is handed the bench first. */
export async function measureLoad(parts, { prepare, ...options } = {}) {
  const wired = await wiredStation(parts, options);
  const notices = [];
  wired.station.subscribe(({ message }) => message && notices.push(message));
  wired.hardware.load = LOAD;
  await prepare?.(wired);
  await wired.station.call("measure.single");
  await wired.station.call("bench.stop");
  const { gamma, provenance } = await wired.station.call("export.result");
  return { ...wired, notices, provenance, error: worstError(gamma, constant(gamma.frequencies, 0.3, -0.4)) };
}

/** Puts `change` between a device and its server: it may replace any of the device's members. */
export function altered(device, change) {
  return new Proxy(device, { get: (_, key) => change[key] ?? device[key]?.bind?.(device) ?? device[key] });
}
