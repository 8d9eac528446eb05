import { create } from "zustand";

export interface Notice {
  id: number;
  level: "info" | "warning" | "error";
  message: string;
}

const MOST_SHOWN = 4;
const INFO_SECONDS = 5;

export const useNotices = create<{ notices: Notice[] }>()(() => ({ notices: [] }));

let lastId = 0;

/** News goes away by itself. A warning or an error stays until it is dismissed. */
export function notify(level: Notice["level"], message: string): void {
  const id = ++lastId;
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((notice) => notice.message !== message), { id, level, message }].slice(-MOST_SHOWN),
  }));
  if (level === "info") setTimeout(() => dismiss(id), INFO_SECONDS * 1e3);
}

export function dismiss(id: number): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }));
}
