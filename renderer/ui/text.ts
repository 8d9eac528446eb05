const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });
const DATE_AND_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** With a true minus sign. A dash stands for a value that is not there. */
export function fixed(value: number, decimals: number): string {
  if (Number.isNaN(value)) return "–";
  const digits = Number.isFinite(value) ? Math.abs(value).toFixed(decimals) : "∞";
  return value < 0 && Number(digits) !== 0 ? `−${digits}` : digits;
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

/** The station's messages begin in lower case, as a command's do. One that begins with a file's name is left alone. */
export function sentence(message: string): string {
  const capitalized = /^[a-z]+[ ,:]/.test(message) ? message[0].toUpperCase() + message.slice(1) : message;
  return /[.!?]$/.test(message) || !message.includes("; ") ? capitalized : `${capitalized}.`;
}
