import { transportOver } from "./link.ts";
import { parseResource } from "./resource.ts";
import { socketLink } from "./socket.ts";
import { type Transport, TransportError, type TransportOptions } from "./transport.ts";

const TIMEOUT_SECONDS = 5;

/** Connects to the one instrument that `resource` names, and sends it nothing. Rejects with a `TransportError`. */
export async function openTransport(resource: string, options: TransportOptions = {}): Promise<Transport> {
  const parsed = parseResource(resource);
  if (parsed.kind !== "socket") throw new TransportError("unavailable", `${parsed.kind} is not supported`);
  return transportOver(await socketLink(parsed, options.timeoutSeconds ?? TIMEOUT_SECONDS));
}
