// The trace of the files that are open, fetched once for each opening.
import { create } from "zustand";
import { messageOf } from "../../core/errors.ts";
import type { AnyTrace } from "../../core/traces/uncertainty.ts";
import { call, useStation } from "../link/connection.ts";

export const useOpenedTrace = create<{ trace?: AnyTrace; referenceOhms?: number; problem?: string }>()(() => ({}));

let shown: string | undefined;

useStation.subscribe(({ project: { folder, settings } }) => {
  const wanted = settings.opened && `${folder} ${settings.opened.result}`;
  if (wanted === shown) return;
  shown = wanted;
  useOpenedTrace.setState({}, true);
  if (wanted === undefined) return;
  void call("files.trace")
    .catch((error: unknown) => ({ problem: messageOf(error) }))
    .then((answer) => shown === wanted && useOpenedTrace.setState(answer ?? {}, true));
});
