// A notice lasts as long as its cause. News goes by itself, and what an action complained of goes when a later one
// succeeds. What the station holds to be still wrong goes when it says otherwise.
import { create } from "zustand";

export interface Notice {
  id: number;
  level: "info" | "warning" | "error";
  message: string;
}

const MOST_SHOWN = 3;
const INFO_SECONDS = 5;

export const useNotices = create<{ notices: Notice[] }>()(() => ({ notices: [] }));

let lastId = 0;
let standing: readonly string[] = [];

const stands = ({ message }: Notice): boolean => standing.includes(message);

function keep(wanted: (notice: Notice, i: number, all: Notice[]) => boolean, ...added: Notice[]): void {
  const { notices } = useNotices.getState();
  const kept = notices.filter(wanted);
  if (kept.length < notices.length || added.length > 0) useNotices.setState({ notices: [...kept, ...added] });
}

export function notify(level: Notice["level"], message: string): void {
  const id = ++lastId;
  const crowded = (notice: Notice, i: number, all: Notice[]): boolean =>
    level === "info" ? notice.level === "info" : !stands(notice) && i <= all.length - MOST_SHOWN;
  keep((notice, i, all) => notice.message !== message && !crowded(notice, i, all), { id, level, message });
  if (level === "info") setTimeout(() => dismiss(id), INFO_SECONDS * 1e3);
}

export function dismiss(id: number): void {
  keep((notice) => notice.id !== id);
}

/** All that is still wrong. Each is shown once, until it is dismissed or no longer among them. */
export function showStanding(messages: readonly string[]): void {
  const before = standing;
  standing = messages;
  keep((notice) => stands(notice) || !before.includes(notice.message));
  for (const message of messages) if (!before.includes(message)) notify("warning", message);
}

/** Returns the way to take away the complaints that show now. */
export function presentComplaints(): () => void {
  const newest = lastId;
  return () => keep((notice) => notice.id > newest || notice.level === "info" || stands(notice));
}

export function dismissErrors(): void {
  keep(({ level }) => level !== "error");
}
