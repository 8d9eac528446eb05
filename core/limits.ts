import { TooLarge } from "./errors.ts";

/** Well above real use. Past them input is refused before it can exhaust memory. */
export const LIMITS = {
  points: 200_001,
  /** Of a sweep that is to be measured. A listed frequency is a segment. */
  segments: 2001,
  averages: 1000,
  states: 256,
  readingsPerSweep: 4_000_000,
  /** Of a scan: its pixels, and those times its frequencies. */
  scanPixels: 500_000,
  scanValues: 16_000_000,
  /** Of a table with one reading a row. */
  tableRows: 1_000_000,
  touchstoneNumbers: 16_000_000,
  /** Decoding holds a file twice, and a refusal should stay under 500 MB of memory. */
  fileBytes: 200 * 2 ** 20,
  fileLines: 10_000_000,
  archiveFiles: 4096,
  /** Files that one request from the window carries, and the message that holds them in base 64. */
  uploadBytes: 64 * 2 ** 20,
  messageBytes: 96 * 2 ** 20,
} as const;

/** Γ has two unknowns, and two readings leave two solutions. */
export const FEWEST_STATES = 3;

export function checkSweepSize(points: number, states: number): void {
  checkCount("a sweep", points, LIMITS.points, "frequencies");
  checkCount("a sweep", states, LIMITS.states, "states");
  checkCount("a sweep", points * states, LIMITS.readingsPerSweep, "readings");
}

export function checkCount(holder: string, count: number, limit: number, what: string): void {
  if (count > limit)
    throw new TooLarge(`${holder} can hold at most ${limit.toLocaleString("en-US")} ${what}; split it`);
}
