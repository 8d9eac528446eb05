import { readFile } from "node:fs/promises";

/** The script that draws a report's figures. It is in dist/report, a sibling of each bundle's folder. */
export const reportScript = (): Promise<string> => readFile(new URL("../report/page.js", import.meta.url), "utf8");
