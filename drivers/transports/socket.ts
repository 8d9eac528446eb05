import { Socket } from "node:net";
import type { Medium } from "./framing.ts";
import type { Endpoint } from "./resource.ts";
import { TransportError } from "./transport.ts";
import { afterSeconds, terminated, Wire, wireLink } from "./wire.ts";

/** How long the far end has to close its side. Many instruments take one connection at a time. */
const PARTING_SECONDS = 1;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: "refused the connection; check the port, and that no other program is connected",
  ENOTFOUND: "is not a known host; check its name",
  EAI_AGAIN: "could not be looked up; check its name, or give its IP address",
};

const nameOf = ({ host, port }: Endpoint): string => `${host} port ${port}`;

export async function connectWire(endpoint: Endpoint, seconds: number): Promise<Wire> {
  const socket = await connectSocket(new Socket(), endpoint, seconds);
  return new Wire(socket, nameOf(endpoint), seconds, () => part(socket));
}

/** Once connected, the socket's errors are ignored here: each is followed by a close event. */
export function connectSocket(socket: Socket, endpoint: Endpoint, seconds: number): Promise<Socket> {
  const name = nameOf(endpoint);
  return new Promise((resolve, reject) => {
    socket.setNoDelay().setKeepAlive(true, 10_000).connect(endpoint.port, endpoint.host);
    const fail = (error?: NodeJS.ErrnoException): void => {
      cancel();
      socket.destroy();
      const cause = CAUSES[error?.code ?? ""] ?? "cannot be reached; check its address, its cable and its power";
      reject(new TransportError("disconnected", `${name} ${cause}`));
    };
    const cancel = afterSeconds(seconds, fail);
    socket.on("error", fail).once("connect", () => {
      cancel();
      resolve(socket);
    });
  });
}

export function part(socket: Socket): Promise<void> {
  return new Promise((resolve) => {
    if (socket.destroyed) return resolve();
    const cancel = afterSeconds(PARTING_SECONDS, () => socket.destroy());
    socket.end().once("close", () => {
      cancel();
      resolve();
    });
  });
}

/** A raw socket has no device clear, but a reply cannot cross to a new connection. */
export function socketLink(endpoint: Endpoint, seconds: number, terminator: string): Promise<Medium> {
  return wireLink(
    () => connectWire(endpoint, seconds),
    (wire, message) => wire.send(terminated(message, terminator)),
    (_link, _wire, reopen) => reopen(),
  );
}
