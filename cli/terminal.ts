// Results go to standard output; progress and warnings go to standard error.
import { counted, onceEach, type Warn } from "../core/errors.ts";
import { type TraceResult, writeResult } from "../core/formats/result.ts";
import { writeSdatcv } from "../core/formats/sdatcv.ts";
import type { Judgement } from "../core/traces/verdict.ts";
import { replaceFile } from "../station/ground/disk.ts";

export const ExitStatus = { done: 0, failed: 1, badUsage: 2, limitsFailed: 3, tooCloseToSay: 4 } as const;

export const warn: Warn = onceEach((message) => console.error(`warning: ${message}`));

export function example(...lines: string[]): string {
  return `\nExample:\n  ${lines.join(" \\\n    ")}`;
}

/** Rows of cells, in aligned columns. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) =>
      row
        .map((cell, i) => cell.padEnd(widths[i]))
        .join("   ")
        .trimEnd(),
    )
    .join("\n");
}

export const isSdatcv = (path: string): boolean => /\.sdatcv$/i.test(path);

/** Writes Touchstone, or METAS's format if the name ends in `.sdatcv`. */
export async function saveResult(path: string, result: TraceResult): Promise<void> {
  const isMetas = isSdatcv(path);
  await replaceFile(path, isMetas ? writeSdatcv(result.gamma, result.referenceOhms, warn) : writeResult(result));
  if (isMetas && result.provenance.simulated) warn(`${path} holds SIMULATED data, which an .sdatcv file cannot say`);
  console.log(`${path}: ${counted(result.gamma.frequencies.length, "point")}; ${result.provenance.correction}`);
}

/** Resolves at Ctrl-C or a request to end. Further signals are ignored, so that instruments are always left safe. */
export function interrupted(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => resolve());
  });
}

export function showVerdict(name: string, { label, reason }: Judgement, simulated: boolean): void {
  console.log(`${name}: ${label}, ${reason}${simulated ? " (SIMULATED)" : ""}`);
}
