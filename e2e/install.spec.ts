// The package as a user gets it, installed outside the checkout.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gammaIn } from "../testing/traces.ts";
import { worstError } from "../testing/forward.ts";
import { rayScan, scanCsv, scanRows } from "../testing/ray-scan.ts";
import { expect, test } from "./app.ts";
import { startCommand } from "./hosts.ts";

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe", shell: process.platform === "win32" });
const gammaAt = (path) => gammaIn(readFileSync(path, "utf8"));

const SOURCES = {
  "npm pack": (folder) =>
    join(folder, JSON.parse(run(".", "npm", "pack", "--json", "--pack-destination", folder))[0].filename),

  "a git URL"(folder) {
    const clone = join(folder, "clone");
    const paths = run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
    for (const path of paths.filter(existsSync)) cpSync(path, join(clone, path));
    run(clone, "git", "init");
    run(clone, "git", "add", ".");
    run(clone, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "All");
    return `git+${pathToFileURL(clone)}`;
  },
};

const TYPED = `import { type Estimate, estimate, readReadings, readSystem } from "standwave/core";
const readings = readReadings({ name: "a.csv", content: "" });
export const result: Estimate = estimate(readings, { system: readSystem([]) });
// @ts-expect-error It is not a correction.
estimate(readings, { system: readSystem([]), correction: "best" });`;

for (const [name, source] of Object.entries(SOURCES)) {
  test(`installed from ${name}, it measures, focuses a scan, serves and is imported with types`, async ({
    home,
    page,
  }) => {
    test.skip(name === "a git URL" && !existsSync(".git"), "This is not a git checkout");
    test.setTimeout(900_000);
    const lab = join(home, "lab");
    mkdirSync(lab);
    writeFileSync(join(lab, "package.json"), '{ "private": true }');
    run(lab, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source(home));

    run(lab, "npm", "exec", "--no", "--", "standwave", "measure", "--simulate", "air", "-o", "air.s1p");
    const air = gammaAt(join(lab, "air.s1p"));
    expect(Math.hypot(air.re[50], air.im[50])).toBeCloseTo(0.25, 1);

    const reflectors = [{ x: 0.018, y: 0.027, depth: 0.02, size: 0.03 }];
    writeFileSync(join(lab, "scan.csv"), scanCsv(scanRows(rayScan({ reflectors }))));
    const image = run(
      lab,
      "npm",
      ..."exec --no -- standwave image scan.csv --depth 40mm -o scan.html --json".split(" "),
    );
    expect(JSON.parse(image).peaks).toMatchObject([{ x: expect.closeTo(0.018, 3), y: expect.closeTo(0.027, 3) }]);

    const installed = join(lab, "node_modules/standwave");
    const command = join(installed, "dist/cli/standwave.js");
    const server = await startCommand(["serve"], /http:\S+/, { STANDWAVE_HOME: home }, command);
    try {
      await page.goto(server.match[0]);
      await expect(page.getByRole("group", { name: "Status" })).toContainText("RF on");
    } finally {
      await server.stop();
    }

    cpSync(join(installed, "examples/horn"), lab, { recursive: true });
    run(lab, "node", "estimate.mjs");
    expect(worstError(gammaAt(join(lab, "horn.s1p")), gammaAt(join(lab, "truth.s1p")))).toBeLessThan(0.01);

    writeFileSync(join(lab, "typed.mts"), TYPED);
    run(
      lab,
      "node",
      resolve("node_modules/typescript/bin/tsc"),
      ..."--noEmit --strict --module nodenext typed.mts".split(" "),
    );
    expect(readFileSync(join(installed, "dist/cli/NOTICES.txt"), "utf8")).toContain("commander");
  });
}

test("with no display, npm start says so and serves the sweeping app", async ({ home, page }) => {
  test.skip(process.platform !== "linux", "Only Linux can lack a display");
  const env = { STANDWAVE_HOME: home, DISPLAY: "", WAYLAND_DISPLAY: "" };
  const server = await startCommand([], /Standwave is at (http:\S+)/, env, "scripts/start.mjs");
  try {
    expect(server.printed).toContain("There is no display, so Standwave is served for a browser instead.");
    await page.goto(server.match[1]);
    await expect(page.getByRole("group", { name: "Status" })).toContainText("RF on");
  } finally {
    await server.stop();
  }
});
