// The renderer's one way to the station.
import { create } from "zustand";
import { InputError, messageOf, STOPPED } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";
import type {
  Connection,
  Download,
  Params,
  RequestName,
  Result,
  StationEvent,
  StationState,
  Upload,
} from "../../station/api.ts";
import { notify } from "./notices.ts";

type Arguments<Name extends RequestName> = undefined extends Params<Name> ? [Params<Name>?] : [Params<Name>];

/** The station's state. Screens are drawn only once it has arrived. */
export const useStation = create<StationState>()(() => ({}) as StationState);

export const useLink = create<{ status: "connecting" | "connected" | "lost" }>()(() => ({ status: "connecting" }));

let connection: Connection;
const listeners = new Set<(event: StationEvent) => void>();

export function attach(host: Connection): void {
  connection = host;
  connection.subscribe((event) => {
    if (event.type === "state") useStation.setState(event.patch);
    else if (event.type === "notice") notify(event.level, event.message);
    else if (event.type === "disconnected") useLink.setState({ status: "lost" });
    if (useLink.getState().status === "connected") for (const listener of listeners) listener(event);
  });
  call("station.state").then(
    (state) => {
      useStation.setState(state);
      useLink.setState({ status: "connected" });
    },
    () => useLink.setState({ status: "lost" }),
  );
}

/** Events come only once the station's state has arrived. Returns the way to stop listening. */
export function onEvent(listener: (event: StationEvent) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Rejects with a message for the user. */
export async function call<Name extends RequestName>(name: Name, ...[params]: Arguments<Name>): Promise<Result<Name>> {
  const reply = await connection.request(name, params);
  if (!reply.ok) throw new InputError(reply.message);
  return reply.value as Result<Name>;
}

/** For an event handler: a failure becomes a notice, unless the user caused it by pressing Stop. */
export function attempt(work: () => Promise<unknown>): void {
  work().catch((error: unknown) => {
    if (messageOf(error) !== STOPPED) notify("error", messageOf(error));
  });
}

/** A request whose answer is not needed. */
export function send<Name extends RequestName>(name: Name, ...params: Arguments<Name>): void {
  attempt(() => call(name, ...params));
}

export async function saveFile(file: Download): Promise<void> {
  const place = await connection.saveFile(file);
  if (place !== undefined) notify("info", `Saved ${place}`);
}

export async function toUpload(file: File): Promise<Upload> {
  if (file.size > LIMITS.uploadBytes) {
    throw new InputError(
      `${file.name} is over ${LIMITS.uploadBytes / 2 ** 20} MB, too large for the window; use the command line`,
    );
  }
  return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
}
