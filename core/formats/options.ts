// How to read an ambiguous file. Each option is a flag of the commands, and a field in the window.

export const LAYOUTS = ["wide", "long", "transposed"] as const;
export type Layout = (typeof LAYOUTS)[number];

export const NUMBER_FORMATS = ["RI", "MA", "DB"] as const;
export type NumberFormat = (typeof NUMBER_FORMATS)[number];

export interface FileOptions {
  /** Units for headings that give none, such as "GHz" and "mV". */
  frequencyUnit?: string;
  readingUnit?: string;
  /** Take the states in the order of their columns, whatever their headings say. With both units, no heading is needed. */
  statesByPosition?: boolean;
  /** A column for each state, a row for each reading, or a column for each frequency. */
  layout?: Layout;
  /** A heading, or a number counted from 1. */
  frequencyColumn?: string;
  stateColumn?: string;
  readingColumn?: string;
  /** The sheet of a workbook, or the file in an archive. */
  sheet?: string;
  /** The port whose reflection is read, in a file of several ports. */
  tracePort?: number;
  /** What a table's two columns of a trace hold, where their headings do not say. */
  traceFormat?: NumberFormat;
  /**
   * The states' names in order, with or without their extensions; or "rising" or "falling", by the value in each name.
   */
  stateOrder?: readonly string[] | "rising" | "falling";
}
