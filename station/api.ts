// The station's API: all that the renderer and the hosts know of it. Everything here survives structured cloning.
import type { z } from "zod";
import type { GradedTrace } from "../core/estimation/index.ts";
import type { CommandName } from "../core/menus.ts";
import type { NoticeEvent } from "./ground/events.ts";
import type { Download } from "./ground/request.ts";
import type { Requests, StationState } from "./wiring.ts";

export { type CommandName, commandsOf, MENUS } from "../core/menus.ts";
export type { StationEvent, StationState } from "./wiring.ts";
export type { ComparisonView, DeviceView } from "./features/compare/computations.ts";
export type { ItemPreview } from "./features/files/preview.ts";
export type { FileChoices, FileRole } from "./project/schema/opened.ts";
export type { MethodOutcome } from "./project/schema/kept.ts";
export type { ProjectSettings } from "./project/schema/settings.ts";
export type { Download, Upload } from "./ground/request.ts";

export type RequestName = keyof Requests;
export type Params<Name extends RequestName> = z.input<Requests[Name]["params"]>;
export type RequestResult<Name extends RequestName> = Awaited<ReturnType<Requests[Name]["run"]>>;

/** A failure's message is for the user. `endsSweep` is a refusal that Stop would lift. */
export type Reply<Value = unknown> = { ok: true; value: Value } | { ok: false; message: string; endsSweep?: boolean };

/** All that has changed since the window's last update. */
export interface Update {
  state: Partial<StationState>;
  notices: NoticeEvent[];
  /** The points from `first` on; with no `first`, a new trace. */
  trace?: { first?: number; points: GradedTrace };
}

/** The request that answers with the next `Update`. With `true`, that holds everything. */
export type NextUpdate = "window.next";

/** What a host hands to the renderer. */
export interface Connection {
  request(name: string, params: unknown): Promise<Reply>;
  /** Resolves to where the file went, or to undefined if the user cancelled. */
  saveFile(file: Download): Promise<string | undefined>;
  /** The host alone listens to its menus and to the shortcuts, so none fires twice. Returns the way to stop. */
  onCommand(listener: (name: CommandName) => void): () => void;
}
