import { version } from "../package.json";

export const VERSION: string = version;

/** Heads the files that Standwave writes. */
export const PROGRAM = `Standwave ${VERSION}`;
