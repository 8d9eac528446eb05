import { Socket } from "node:net";
import type { TransportMedium } from "./framing.ts";
import type { TcpEndpoint } from "./resource.ts";
import { TransportError } from "./transport.ts";
import { afterSeconds, terminated, Wire, wireMedium } from "./wire.ts";

/** How long the far end has to close its side. Many instruments take one connection at a time. */
const CLOSE_SECONDS = 1;

const CAUSES: Record<string, string> = {
  ECONNREFUSED: "refused the connection; check the port, and that no other program is connected",
  ENOTFOUND: "is not a known host; check its name",
  EAI_AGAIN: "could not be looked up; check its name, or give its IP address",
};

const nameOf = ({ host, port }: TcpEndpoint): string => `${host} port ${port}`;

export async function connectWire(endpoint: TcpEndpoint, seconds: number): Promise<Wire> {
  const socket = await connectSocket(new Socket(), endpoint, seconds);
  return new Wire(socket, nameOf(endpoint), seconds, () => closeSocket(socket));
}

/** Once connected, the socket's errors are ignored here: each is followed by a close event. */
export function connectSocket(socket: Socket, endpoint: TcpEndpoint, seconds: number): Promise<Socket> {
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

export function closeSocket(socket: Socket): Promise<void> {
  return new Promise((resolve) => {
    if (socket.destroyed) return resolve();
    const cancel = afterSeconds(CLOSE_SECONDS, () => socket.destroy());
    socket.end().once("close", () => {
      cancel();
      resolve();
    });
  });
}

/** A raw socket has no device clear, but a reply cannot cross to a new connection. */
export function socketMedium(endpoint: TcpEndpoint, seconds: number, terminator: string): Promise<TransportMedium> {
  return wireMedium(
    () => connectWire(endpoint, seconds),
    (wire, message) => wire.send(terminated(message, terminator)),
    (_medium, _wire, reopen) => reopen(),
  );
}
