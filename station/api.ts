// The station's API, as types: all that the renderer knows of the station. Everything here survives structured cloning.
import type { z } from "zod";
import type { StationEvent } from "./events.ts";
import type { Requests } from "./features.ts";
import type { Download } from "./request.ts";

export type { StationEvent, StationState } from "./events.ts";
export type { ProjectSettings } from "./project/settings.ts";
export type { Download, Upload } from "./request.ts";

export type RequestName = keyof Requests;
export type Params<Name extends RequestName> = z.input<Requests[Name]["params"]>;
export type Result<Name extends RequestName> = Awaited<ReturnType<Requests[Name]["run"]>>;

/** A failure's message is for the user. */
export type Reply<Value = unknown> = { ok: true; value: Value } | { ok: false; message: string };

/** What a host hands to the renderer. */
export interface Connection {
  request(name: string, params: unknown): Promise<Reply>;
  /** Returns the way to stop listening. */
  subscribe(listener: (event: StationEvent) => void): () => void;
  /** Resolves to where the file went, or to undefined if the user cancelled. */
  saveFile(file: Download): Promise<string | undefined>;
}
