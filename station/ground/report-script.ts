import { readFile } from "node:fs/promises";

/** What draws a report's figures. Every bundle lies in a folder beside its own. */
export const reportScript = (): Promise<string> => readFile(new URL("../report/page.js", import.meta.url), "utf8");
