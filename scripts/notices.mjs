// The licences of the packages that went into a bundle, written beside it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const RULE = `\n\n${"-".repeat(80)}\n\n`;

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|notice|copying)/i.test(file))
    .map((file) => readFileSync(join(folder, file), "utf8").trim());
  if (texts.length === 0 && !license) throw new Error(`${name} states no licence, so it cannot be bundled.`);
  const credit = `It ships no licence file.${author ? ` Its author is ${author.name ?? author}.` : ""}`;
  return [`${name} ${version}${license ? ` (${license})` : ""}`, ...(texts.length > 0 ? texts : [credit])].join("\n\n");
}

/** `modules` are the paths of the bundle's sources. */
export function writeNotices(outdir, modules) {
  const folders = modules.flatMap((path) => PACKAGE_FOLDER.exec(path.replace(/^\0/, ""))?.[0] ?? []);
  const notices = new Set([...new Set(folders)].map(noticeOf).sort());
  const heading = "This part of Standwave includes the following software, under these licences.";
  writeFileSync(join(outdir, "NOTICES.txt"), `${[heading, ...notices].join(RULE)}\n`);
}
