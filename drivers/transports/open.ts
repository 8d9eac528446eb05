import { messageOf } from "../../core/errors.ts";
import { type TransportMedium, transportOver } from "./framing.ts";
import { resynchronize, skipToSentinel } from "./resynchronize.ts";
import { prologixMedium } from "./prologix.ts";
import { parseResource, type Resource } from "./resource.ts";
import { listSerialPorts, SERIAL_DEFAULTS, serialMedium } from "./serial.ts";
import { socketMedium } from "./socket.ts";
import { IEEE_488, type Transport, type TransportOptions } from "./transport.ts";
import { visaMedium } from "./visa.ts";
import { listVisaResources } from "./visa-library.ts";
import { vxi11Medium } from "./vxi11.ts";

const TIMEOUT_SECONDS = 5;

/** Instruments that may still hold a reply. On GPIB or a serial line, it outlives the connection that asked for it. */
const pendingReplies = new Set<string>();

/**
 * Connects to the one instrument that `resource` names. It sends the instrument nothing, unless its last connection
 * ended in a failure: then it is cleared. Rejects with a `TransportError`.
 */
export async function openTransport(resource: string, options: TransportOptions = {}): Promise<Transport> {
  const name = resource.trim();
  const parsed = parseResource(name);
  const key = parsed.kind === "visa" ? name.toUpperCase() : JSON.stringify(parsed);
  const { timeoutSeconds: seconds = TIMEOUT_SECONDS, discipline = IEEE_488 } = options;
  const { deviceClear, replyEnding, bridged } = discipline;
  const medium = await openMedium(name, parsed, options);
  if (medium.hasEndSignal && !deviceClear) medium.clear = () => skipToSentinel(medium, name, seconds);
  if (bridged && parsed.kind !== "serial") {
    const clearMedium = medium.clear.bind(medium);
    medium.clear = () => clearMedium().then(() => resynchronize(medium, name, seconds, discipline));
  }
  const transport = transportOver(
    medium,
    (pending) => (pending ? pendingReplies.add(key) : pendingReplies.delete(key)),
    replyEnding,
  );
  try {
    if (pendingReplies.has(key) && parsed.kind !== "socket") await transport.clear();
    return transport;
  } catch (error) {
    await transport.close();
    throw error;
  }
}

function openMedium(name: string, resource: Resource, options: TransportOptions): Promise<TransportMedium> {
  const { timeoutSeconds: seconds = TIMEOUT_SECONDS, discipline = IEEE_488 } = options;
  const serial = {
    ...SERIAL_DEFAULTS,
    ...options.serial,
    handshake: options.serial?.handshake ?? discipline.handshake,
  };
  // VISA ends a text at LF alone.
  const preferVisa = options.preferVisa && discipline.replyEnding === "\n";
  // No VISA library knows a Prologix resource, or a VXI-11 one with a port.
  if (resource.kind === "prologix") return prologixMedium(resource.adapter, resource.address, seconds);
  if (resource.kind === "vxi11" && (resource.port || !preferVisa)) return vxi11Medium(resource, seconds);
  if (resource.kind === "socket" && !preferVisa) return socketMedium(resource, seconds, discipline.terminator);
  if (resource.kind === "serial" && !preferVisa) return serialMedium(resource.path, serial, seconds, discipline);
  return visaMedium(name, { library: options.visaLibrary, serial, seconds }, discipline);
}

/**
 * The resources that the VISA library knows, and this computer's serial ports. It opens none of them and searches no
 * network. It never rejects: `notes` says what could not be listed, and why.
 */
export async function listResources(options: TransportOptions = {}): Promise<{ resources: string[]; notes: string[] }> {
  const lists = await Promise.allSettled([
    listVisaResources(options.visaLibrary),
    listSerialPorts().then((paths) => paths.map((path) => `ASRL${path.replace(/^COM/, "")}::INSTR`)),
  ]);
  return {
    resources: [...new Set(lists.flatMap((list) => (list.status === "fulfilled" ? list.value : [])))],
    notes: lists.flatMap((list) => (list.status === "rejected" ? [messageOf(list.reason)] : [])),
  };
}
