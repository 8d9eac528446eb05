import { QUALITIES } from "../estimation/quality.ts";
import type { Strip } from "../traces/history.ts";
import { writeSheetWithOrigin } from "./csv/write.ts";

export function writeStrip({ seconds, re, im, quality }: Strip, origin: readonly string[]): string {
  const rows = Array.from(seconds, (time, i) => [
    Number((time - seconds[0]).toFixed(3)),
    re[i],
    im[i],
    QUALITIES[quality[i]].name,
  ]);
  return writeSheetWithOrigin([["Time (s)", "Re", "Im", "Quality"], ...rows], origin);
}
