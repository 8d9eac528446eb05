// Every simulated instrument, wired to one bench and served on loopback ports.
import type { PresetName } from "../../core/presets.ts";
import type { Clock } from "../clock.ts";
import { DaqBoard } from "./devices/daq-board.ts";
import { Fluke8840a } from "./devices/fluke-8840a.ts";
import { ControlSocket } from "./devices/hands.ts";
import { Hp8510c } from "./devices/hp-8510c.ts";
import { Hp8563e } from "./devices/hp-8563e.ts";
import { networkAnalyzer, spectrumAnalyzer } from "./devices/scpi-analyzers.ts";
import { generator, multimeter, powerMeter, supply } from "./devices/scpi-bench.ts";
import { SHIFTER_TIME_CONSTANT, SimulatedHardware } from "./hardware.ts";
import { servePrologix } from "./servers/prologix.ts";
import type { ServerOptions } from "./servers/server.ts";
import { serveSocket } from "./servers/socket.ts";
import { serveVxi11 } from "./servers/vxi11.ts";

/** Behind a cable and an instrument's output stage, the shifter's control follows this many times more slowly. */
const SLOWING = 5;
/** In seconds: enough for any step of the control. */
export const RIG_SETTLING = 15 * SLOWING * SHIFTER_TIME_CONSTANT;

/** 0 for a resource that is not on loopback. */
export const portIn = (resource = ""): number => Number(/127\.0\.0\.1(?:::|,)(\d+)/.exec(resource)?.[1] ?? 0);

export type Rig = ReturnType<typeof simulatedRig>;

export function simulatedRig(preset: PresetName, clock: Clock, seed?: number) {
  const hardware = new SimulatedHardware(preset, { ...clock, now: () => clock.now() / SLOWING }, seed);
  const hp8563e = new Hp8563e(hardware, clock);
  return {
    hardware,
    /** By the name of their drivers. */
    devices: {
      "scpi-generator": generator(hardware, clock),
      "scpi-supply": supply(hardware, clock),
      "scpi-dmm": multimeter(hardware, clock),
      "scpi-power-meter": powerMeter(hardware, clock),
      "scpi-analyzer": spectrumAnalyzer(hardware, clock),
      "fluke-8840a": new Fluke8840a(hardware, clock),
      "hp-8510c": new Hp8510c(hardware, clock),
      "hp-8563e": hp8563e,
      pna: networkAnalyzer(hardware, clock, "PNA"),
      ena: networkAnalyzer(hardware, clock, "ENA"),
    },
    daq: new DaqBoard(hardware, clock, () => hp8563e.videoVolts()),
    control: new ControlSocket(hardware, clock),
  };
}

export type RigInstrument = keyof Rig["devices"];

export interface ServedRig {
  resources: Record<RigInstrument, string>;
  controlPort: number;
  /** Cuts every connection, as a switch that loses power would. */
  dropLinks(): void;
  close(): Promise<void>;
}

/** Each instrument's resource and the control port, as an earlier run had them. */
export type RigAddresses = Partial<Pick<ServedRig, "controlPort"> & { resources: Partial<ServedRig["resources"]> }>;

/** Raw sockets, a VXI-11 host that is also a GPIB gateway, and a Prologix adapter. Each keeps its `earlier` port if that is free. */
export async function serveRig({ devices, control }: Rig, earlier: RigAddresses = {}): Promise<ServedRig> {
  const portOf = (...names: RigInstrument[]): number | undefined =>
    names.map((name) => portIn(earlier.resources?.[name])).find((port) => port > 0);
  const at = <Server>(port: number | undefined, serve: (options: ServerOptions) => Promise<Server>): Promise<Server> =>
    serve({ port }).catch(() => serve({}));
  const socket = (name: RigInstrument) => at(portOf(name), (options) => serveSocket(devices[name], options));
  const onGateway = {
    inst0: devices["scpi-supply"],
    inst1: devices.pna,
    "gpib0,13": devices["scpi-power-meter"],
    "gpib0,18": devices["hp-8563e"],
  };
  const onAdapter = { 4: devices["fluke-8840a"], 16: devices["hp-8510c"] };
  const servers = await Promise.all([
    socket("scpi-generator"),
    socket("scpi-dmm"),
    socket("scpi-analyzer"),
    socket("ena"),
    at(earlier.controlPort, (options) => serveSocket(control, options)),
    at(portOf("scpi-supply", "pna", "scpi-power-meter", "hp-8563e"), (options) => serveVxi11(onGateway, options)),
    at(portOf("fluke-8840a", "hp-8510c"), (options) => servePrologix(onAdapter, options)),
  ]);
  const [source, dmm, analyzer, ena, hands, gateway, adapter] = servers;
  return {
    resources: {
      "scpi-generator": source.resource,
      "scpi-supply": gateway.resource("inst0"),
      "scpi-dmm": dmm.resource,
      "scpi-power-meter": gateway.resource("gpib0,13"),
      "scpi-analyzer": analyzer.resource,
      "fluke-8840a": adapter.resource(4),
      "hp-8510c": adapter.resource(16),
      "hp-8563e": gateway.resource("gpib0,18"),
      pna: gateway.resource("inst1"),
      ena: ena.resource,
    },
    controlPort: hands.port,
    dropLinks: () => servers.forEach((server) => server.dropLinks()),
    close: async () => void (await Promise.all(servers.map((server) => server.close()))),
  };
}
