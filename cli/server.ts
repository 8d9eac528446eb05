// Hosts the renderer and the station for a browser. Any web page can reach a loopback port, so the station answers
// only a socket that has this run's token, this server's Host (against DNS rebinding) and this server's Origin.
import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { parse, stringify } from "devalue";
import sirv from "sirv";
import { type WebSocket, WebSocketServer } from "ws";
import { InputError } from "../core/errors.ts";
import { LIMITS } from "../core/limits.ts";
import { Feed } from "../station/feed.ts";
import { errorCode } from "../station/ground/disk.ts";
import type { Station } from "../station/station.ts";

interface WebServer {
  /** The address to open, with the token in its query. */
  url: string;
  close(): Promise<void>;
}

const BUILT_RENDERER = fileURLToPath(new URL("../renderer", import.meta.url));
/** A client that reads no replies is dropped, so that it cannot fill the station's memory. */
const LARGEST_BACKLOG = 2 * LIMITS.messageBytes;

/** How long the station waits after the last tab has closed: long enough for a page to reload. */
const NO_TAB_MS = 3000;

export async function startServer(
  station: Station,
  wantedPort: number,
  rendererFolder = BUILT_RENDERER,
): Promise<WebServer> {
  const token = randomBytes(24).toString("base64url");
  const assets = sirv(rendererFolder, { etag: true });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LIMITS.messageBytes });

  // A sweep is stopped once the last tab has closed, since nobody could see or stop it.
  let noTabTimer: NodeJS.Timeout | undefined;
  const stopIfNoTab = (): void => {
    // A sweep that a remote SCPI client began is left running.
    const leave = (): void => void (station.state.remote.control === "remote" || station.leave());
    if (sockets.clients.size === 0) noTabTimer = setTimeout(leave, NO_TAB_MS).unref();
  };

  const ownHost = ({ headers: { host }, socket }: IncomingMessage): boolean =>
    host === `127.0.0.1:${socket.localPort}` || host === `localhost:${socket.localPort}`;
  const ownOrigin = ({ headers: { origin, host } }: IncomingMessage): boolean => origin === `http://${host}`;
  const hasToken = ({ url = "" }: IncomingMessage): boolean => {
    const given = Buffer.from(new URLSearchParams(url.split("?")[1]).get("token") ?? "");
    return given.length === token.length && timingSafeEqual(given, Buffer.from(token));
  };

  const sendAsset = (request: IncomingMessage, response: ServerResponse): void => {
    // sirv throws on a range that runs backwards. Any other range is answered with the whole file, as RFC 9110 allows.
    const [, first, last] = /^bytes=(\d+)-(\d+)/.exec(request.headers.range ?? "") ?? [];
    if (Number(first) > Number(last)) return void response.writeHead(416).end();
    delete request.headers.range;
    // A file may have been deleted since the server started, as during an update.
    response.on("pipe", (file) => file.on("error", () => response.destroy()));
    assets(request, response);
  };

  const server = createServer((request, response) => {
    const isAsset = request.url?.startsWith("/assets/") && !request.url.includes("..");
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.setHeader("Referrer-Policy", "no-referrer");
    response.setHeader("Content-Security-Policy", "frame-ancestors 'none'");
    if (
      ownHost(request) &&
      (request.headers.origin === undefined || ownOrigin(request)) &&
      (isAsset || hasToken(request))
    ) {
      sendAsset(request, response);
    } else {
      response
        .writeHead(403, { "Content-Type": "text/plain" })
        .end("Open the whole address that standwave serve printed, with its token.\n");
    }
  });
  server.on("upgrade", (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    if (ownHost(request) && ownOrigin(request) && hasToken(request)) {
      sockets.handleUpgrade(request, socket, head, (client) => {
        clearTimeout(noTabTimer);
        serveClient(station, client);
        client.on("close", stopIfNoTab);
      });
    } else socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n");
  });

  await once(server.listen(wantedPort, "127.0.0.1"), "listening").catch((error: unknown) => {
    const cause = errorCode(error) === "EADDRINUSE" ? "is in use" : "cannot be opened";
    throw new InputError(`port ${wantedPort} ${cause}; choose another with --port`, { cause: error });
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/?token=${token}`,
    async close() {
      for (const client of sockets.clients) client.terminate();
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}

/** Messages are devalue's JSON, which keeps typed arrays and NaN as structured cloning does. */
function serveClient(station: Station, client: WebSocket): void {
  const send = (message: unknown): void =>
    client.bufferedAmount > LARGEST_BACKLOG ? client.terminate() : client.send(stringify(message));
  const feed = new Feed(station);
  client.on("close", () => feed.close());
  client.on("error", () => client.terminate());
  client.on("message", (data: Buffer) => {
    void (async () => {
      const { id, name, params } = parse(data.toString()) as Record<string, unknown>;
      send({ id, reply: await feed.answer(name, params) });
    })().catch(() => client.close(1007, "not a request"));
  });
}
