// Installs what the tests need, then runs every check. All of them run, so that one failure does not hide another.
import { attempt, buildAll, install, installTestTools } from "./prepare.mjs";

install();
installTestTools();
buildAll();

const CHECKS = {
  lint: ["run", "--silent", "lint"],
  types: ["run", "--silent", "types"],
  "unit tests": ["exec", "--", "vitest", "run"],
  Playwright: ["exec", "--", "playwright", "test"],
};
const failed = Object.entries(CHECKS).flatMap(([name, args]) => {
  console.log(`\n== ${name}`);
  return attempt("npm", args, { output: "inherit" }) ? [] : [name];
});
console.log(failed.length > 0 ? `\nFailed: ${failed.join(", ")}` : "\nAll checks passed.");
process.exitCode = failed.length > 0 ? 1 : 0;
