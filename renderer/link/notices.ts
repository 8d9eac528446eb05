// A notice lasts as long as its cause. Information times out. An action's error goes when a later action succeeds. A
// persistent problem of the station goes when the station no longer reports it.
import { create } from "zustand";

interface ShownNotice {
  id: number;
  level: "info" | "warning" | "error";
  message: string;
}

const MOST_SHOWN = 3;
const INFO_SECONDS = 5;

export const useNotices = create<{ notices: ShownNotice[] }>()(() => ({ notices: [] }));

let lastId = 0;
let persistent: readonly string[] = [];

const isPersistent = ({ message }: ShownNotice): boolean => persistent.includes(message);

function keep(wanted: (notice: ShownNotice, i: number, all: ShownNotice[]) => boolean, ...added: ShownNotice[]): void {
  const { notices } = useNotices.getState();
  const kept = notices.filter(wanted);
  if (kept.length < notices.length || added.length > 0) useNotices.setState({ notices: [...kept, ...added] });
}

export function notify(level: ShownNotice["level"], message: string): void {
  const id = ++lastId;
  const crowded = (notice: ShownNotice, i: number, all: ShownNotice[]): boolean =>
    level === "info" ? notice.level === "info" : !isPersistent(notice) && i <= all.length - MOST_SHOWN;
  keep((notice, i, all) => notice.message !== message && !crowded(notice, i, all), { id, level, message });
  if (level === "info") setTimeout(() => dismiss(id), INFO_SECONDS * 1e3);
}

export function dismiss(id: number): void {
  keep((notice) => notice.id !== id);
}

/** Takes the station's whole list of persistent problems. Each is shown until it is dismissed or leaves the list. */
export function showPersistent(messages: readonly string[]): void {
  const before = persistent;
  persistent = messages;
  keep((notice) => isPersistent(notice) || !before.includes(notice.message));
  for (const message of messages) if (!before.includes(message)) notify("warning", message);
}

/** Returns a function that dismisses the warnings and errors that are showing now, except persistent ones. */
export function dismisserOfProblems(): () => void {
  const newest = lastId;
  return () => keep((notice) => notice.id > newest || notice.level === "info" || isPersistent(notice));
}

export function dismissErrors(): void {
  keep(({ level }) => level !== "error");
}
