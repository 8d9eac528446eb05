// Every simulated instrument, wired to one bench and served on loopback ports.
import type { PresetName } from "../../core/presets.ts";
import type { Clock } from "../clock.ts";
import { portIn } from "../loopback.ts";
import { Carriage } from "./carriage.ts";
import { Arduino } from "./devices/arduino.ts";
import { DaqBoard } from "./devices/daq-board.ts";
import { Fluke8840a } from "./devices/fluke-8840a.ts";
import { GrblBoard } from "./devices/grbl.ts";
import { ControlSocket } from "./devices/operator.ts";
import { Hp8510c } from "./devices/hp-8510c.ts";
import { Hp8563e } from "./devices/hp-8563e.ts";
import { LabJack } from "./devices/labjack.ts";
import { MarlinBoard } from "./devices/marlin.ts";
import { spectrumAnalyzer } from "./devices/scpi-analyzers.ts";
import { generator } from "./devices/scpi-generators.ts";
import { multimeter, powerMeter } from "./devices/scpi-meters.ts";
import { Supply } from "./devices/scpi-supplies.ts";
import { NetworkAnalyzer } from "./devices/scpi-vnas.ts";
import { Sr830 } from "./devices/sr830.ts";
import { Sr860 } from "./devices/sr860.ts";
import { TinySa } from "./devices/tinysa.ts";
import { Windfreak } from "./devices/windfreak.ts";
import { SHIFTER_TIME_CONSTANT, SimulatedHardware } from "./hardware.ts";
import { type InstrumentModel, MODELS } from "./models.ts";
import type { DiodeId } from "./parts.ts";
import { servePrologix } from "./servers/prologix.ts";
import type { BusServer, ServerOptions } from "./servers/server.ts";
import { serveSocket } from "./servers/socket.ts";
import { serveVxi11 } from "./servers/vxi11.ts";

/** Behind a cable and an instrument's output stage, the shifter's time constant is this many times longer. */
const SLOWING = 5;
/** In seconds: enough for any step of the control. */
export const RIG_SETTLING = 15 * SLOWING * SHIFTER_TIME_CONSTANT;

/** The suffix that each diode's instrument adds to its driver's name. */
const DIODES = { "": 0, "-channel2": 1, "-channel3": 2, "-channel4": 3, "-reference": "reference" } as const;

function onEachDiode<Name extends string, Device>(name: Name, make: (diode: DiodeId) => Device) {
  const devices = Object.entries(DIODES).map(([suffix, diode]) => [name + suffix, make(diode)]);
  return Object.fromEntries(devices) as Record<`${Name}${keyof typeof DIODES}`, Device>;
}

export type Rig = ReturnType<typeof simulatedRig>;

export function simulatedRig(preset: PresetName, clock: Clock, models: readonly InstrumentModel[] = []) {
  const hardware = new SimulatedHardware(preset, clock, 1, SLOWING * SHIFTER_TIME_CONSTANT);
  const hp8563e = new Hp8563e(hardware, clock);
  const modelOf = <Kind extends keyof typeof MODELS>(kind: Kind): (typeof MODELS)[Kind][number] | undefined =>
    MODELS[kind].find((model) => models.includes(model));
  return {
    hardware,
    /** By the name of their drivers, and of their part where there are several. */
    devices: {
      "scpi-generator": generator(hardware, clock, modelOf("scpi-generator")),
      "scpi-generator-oscillator": generator(hardware, clock, undefined, hardware.oscillator),
      "scpi-supply": new Supply(hardware, clock, modelOf("scpi-supply")),
      ...onEachDiode("scpi-dmm", (diode) => multimeter(hardware, clock, modelOf("scpi-dmm"), diode)),
      ...onEachDiode("sr830", (diode) => new Sr830(hardware, clock, diode)),
      ...onEachDiode("sr860", (diode) => new Sr860(hardware, clock, diode, modelOf("sr860"))),
      "scpi-power-meter": powerMeter(hardware, clock, modelOf("scpi-power-meter")),
      "scpi-analyzer": spectrumAnalyzer(hardware, clock, modelOf("scpi-analyzer")),
      "fluke-8840a": new Fluke8840a(hardware, clock),
      "hp-8510c": new Hp8510c(hardware, clock),
      "hp-8563e": hp8563e,
      pna: new NetworkAnalyzer(hardware, clock, "PNA"),
      ena: new NetworkAnalyzer(hardware, clock, "ENA"),
      tinysa: new TinySa(hardware, clock, modelOf("tinysa")),
      "tinysa-source": new TinySa(hardware, clock, modelOf("tinysa")),
      windfreak: new Windfreak(hardware, clock, modelOf("windfreak")),
      labjack: new LabJack(hardware, clock, modelOf("labjack")),
      grbl: new GrblBoard(Carriage.ofShifter(hardware), clock, modelOf("grbl")),
      "grbl-stage": new GrblBoard(Carriage.ofProbe(hardware), clock, modelOf("grbl-stage") ?? "GRBL-XY-homing"),
      marlin: new MarlinBoard(Carriage.ofProbe(hardware), clock, modelOf("marlin")),
      custom: new Arduino(hardware, clock),
    },
    daq: new DaqBoard(hardware, clock, () => hp8563e.videoVolts()),
    control: new ControlSocket(hardware, clock),
  };
}

export type RigInstrument = keyof Rig["devices"];

/** The rig's further units of a driver, for instruments that can serve as only one part each. */
const FURTHER = /^(tinysa-source|grbl-stage|scpi-generator-oscillator|(scpi-dmm|sr830|sr860)-(channel\d|reference))$/;

export const deviceFor = (part: string, driver: string): RigInstrument =>
  (FURTHER.test(`${driver}-${part}`) ? `${driver}-${part}` : driver) as RigInstrument;

export interface ServedRig {
  resources: Record<RigInstrument, string>;
  /** Each instrument on a raw socket, which any client can open. */
  sockets: Record<RigInstrument, string>;
  controlPort: number;
  /** Cuts every connection, as a switch that loses power would. */
  dropLinks(): void;
  close(): Promise<void>;
}

/** Each instrument's resource and the control port, as an earlier run had them. */
type RigAddresses = Partial<Pick<ServedRig, "controlPort"> & { resources: Partial<ServedRig["resources"]> }>;

const ON_GATEWAY = { "scpi-supply": "inst0", pna: "inst1", "scpi-power-meter": "gpib0,13", "hp-8563e": "gpib0,18" };
const ON_ADAPTER = { "fluke-8840a": 4, sr830: 8, "hp-8510c": 16 };

/** Raw sockets, a VXI-11 host that is also a GPIB gateway, and a Prologix adapter. Each keeps its `earlier` port if that is free. */
export async function serveRig({ devices, control }: Rig, earlier: RigAddresses = {}): Promise<ServedRig> {
  const portOf = (...names: string[]): number | undefined =>
    names.map((name) => portIn(earlier.resources?.[name as RigInstrument])).find((port) => port > 0);
  const at = <Server>(port: number | undefined, serve: (options: ServerOptions) => Promise<Server>): Promise<Server> =>
    serve({ port }).catch(() => serve({}));
  const byAddress = (bus: Record<string, string | number>) =>
    Object.fromEntries(Object.entries(bus).map(([name, address]) => [address, devices[name as RigInstrument]]));
  const resourcesOn = <Address>(bus: Record<string, Address>, server: BusServer<Address>) =>
    Object.fromEntries(Object.entries(bus).map(([name, address]) => [name, server.resource(address)]));

  const [operator, gateway, adapter] = await Promise.all([
    at(earlier.controlPort, (options) => serveSocket(control, options)),
    at(portOf(...Object.keys(ON_GATEWAY)), (options) => serveVxi11(byAddress(ON_GATEWAY), options)),
    at(portOf(...Object.keys(ON_ADAPTER)), (options) => servePrologix(byAddress(ON_ADAPTER), options)),
  ]);
  const names = Object.keys(devices) as RigInstrument[];
  const raw = new Map<RigInstrument, Awaited<ReturnType<typeof serveSocket>>>();
  // Instruments that had a port are served first, or the operating system might give that port to another.
  for (const name of names.toSorted((a, b) => (portOf(b) ?? 0) - (portOf(a) ?? 0)))
    raw.set(name, await at(portOf(name), (options) => serveSocket(devices[name], options)));
  const sockets = Object.fromEntries(names.map((name) => [name, raw.get(name)!.resource])) as ServedRig["sockets"];
  const servers = [operator, gateway, adapter, ...raw.values()];
  return {
    resources: { ...sockets, ...resourcesOn(ON_GATEWAY, gateway), ...resourcesOn(ON_ADAPTER, adapter) },
    sockets,
    controlPort: operator.port,
    dropLinks: () => servers.forEach((server) => server.dropLinks()),
    close: async () => void (await Promise.all(servers.map((server) => server.close()))),
  };
}
