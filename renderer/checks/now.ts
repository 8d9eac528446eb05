import { useEffect, useState } from "react";

const TICK_MS = 10_000;

/** The current time in milliseconds. The component renders again every ten seconds. */
export function useNow(): number {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick((count) => count + 1), TICK_MS);
    return () => clearInterval(timer);
  }, []);
  return Date.now();
}

/** A duration in words, rounded to minutes, to hours from 10 h, and to days from 48 h. */
export function formatDuration(ms: number): string {
  const minutes = Math.max(1, Math.round(ms / 60_000));
  if (minutes < 60) return `${minutes} min`;
  if (minutes < 600) return `${Math.floor(minutes / 60)} h${minutes % 60 > 0 ? ` ${minutes % 60} min` : ""}`;
  return minutes < 2880 ? `${Math.round(minutes / 60)} h` : `${Math.round(minutes / 1440)} days`;
}

export function ago(time: string, now: number): string {
  const ms = now - Date.parse(time);
  return ms < 60_000 ? "just now" : `${formatDuration(ms)} ago`;
}
