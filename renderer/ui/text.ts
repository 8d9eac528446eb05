import { capitalized } from "../../core/text.ts";
import { formatFixed } from "../../core/units.ts";

const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });
const DATE_AND_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** As `formatFixed`, with a dash for NaN. */
export function fixed(value: number, decimals: number): string {
  return Number.isNaN(value) ? "–" : formatFixed(value, decimals);
}

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** The time of day, with the date unless that is today. */
export function moment(time: string): string {
  const date = new Date(time);
  return (date.toDateString() === new Date().toDateString() ? TIME : DATE_AND_TIME).format(date);
}

export function age(time: string): string {
  const days = Math.round((new Date().setHours(0, 0, 0, 0) - new Date(time).setHours(0, 0, 0, 0)) / 86_400_000);
  return new Intl.RelativeTimeFormat("en", { numeric: "auto" }).format(-days, "day");
}

/**
 * Makes a sentence of a message, which begins in lower case for the command line's sake. A leading file name keeps its
 * case.
 */
export function sentence(message: string): string {
  const text = /^[a-z]+[ ,:]/.test(message) ? capitalized(message) : message;
  return /[.!?]$/.test(message) || !message.includes("; ") ? text : `${text}.`;
}
