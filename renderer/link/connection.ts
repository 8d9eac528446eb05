// The renderer's one way to the station.
import { InputError, messageOf, STOPPED } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";
import type { Connection, Download, Params, Reply, RequestName, RequestResult, Upload } from "../../station/api.ts";
import { whileBusy } from "./busy.ts";
import { notify, dismisserOfProblems } from "./notices.ts";
import { ask } from "./question.ts";
import { dropQueuedClicks } from "./edit-queue.ts";
import { expectReply, follow } from "./updates.ts";

export { useLink, useStation } from "./updates.ts";

type Arguments<Name extends RequestName> = undefined extends Params<Name> ? [Params<Name>?] : [Params<Name>];

let connection: Connection;

export function attach(host: Connection): void {
  void follow((connection = host));
}

/** Rejects with a message for the user. */
export async function call<Name extends RequestName>(
  name: Name,
  ...[params]: Arguments<Name>
): Promise<RequestResult<Name>> {
  const request = (): Promise<Reply> => {
    expectReply();
    return whileBusy(connection.request(name, params));
  };
  let reply = await request();
  if (!reply.ok && reply.endsSweep) {
    const text = "A sweep has not ended, and this would end it. Its readings so far stay in the project.";
    if ((await ask("End the sweep?", text, ["End it", "Keep it"])) !== "End it") throw new InputError(STOPPED);
    await call("bench.stop");
    reply = await request();
  }
  if (!reply.ok) throw new InputError(reply.message);
  return reply.value as RequestResult<Name>;
}

/** Runs a user's action. If it succeeds, the warnings and errors of earlier actions are dismissed. */
export async function act(work: () => unknown): Promise<void> {
  const dismissEarlier = dismisserOfProblems();
  const result = work();
  if (!(result instanceof Promise)) return;
  await whileBusy(result);
  dismissEarlier();
}

/** For an event handler: a failure becomes a notice, unless the user caused it by pressing Stop. */
export function attempt(work: () => unknown): void {
  act(work).catch((error: unknown) => {
    if (messageOf(error) !== STOPPED) notify("error", messageOf(error));
  });
}

/** A request whose answer is not needed. */
export function send<Name extends RequestName>(name: Name, ...params: Arguments<Name>): void {
  attempt(() => call(name, ...params));
}

/** Also drops the queued clicks, so that none from before Stop is carried out after it. */
export function stopBench(): void {
  dropQueuedClicks();
  send("bench.stop");
}

export async function saveFile(file: Download): Promise<void> {
  const place = await connection.saveFile(file);
  if (place !== undefined) notify("info", `Saved ${place}`);
}

export async function toUpload(file: File, name = file.webkitRelativePath || file.name): Promise<Upload> {
  if (file.size > LIMITS.uploadBytes) {
    throw new InputError(
      `${file.name} is over ${LIMITS.uploadBytes / 2 ** 20} MB, too large for the window; use the command line`,
    );
  }
  return { name, bytes: new Uint8Array(await file.arrayBuffer()) };
}
