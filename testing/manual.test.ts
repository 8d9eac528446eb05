// Keeps the manual true: its commands, flags, links and paths are read from the pages themselves.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder, STANDWAVE, standwave } from "./files.ts";

const WORKED_EXAMPLE = "examples/horn/README.md";
const PAGES = ["README.md", ...readdirSync("docs", { recursive: true }).map((name) => `docs/${name}`)].filter((path) =>
  path.endsWith(".md"),
);
const read = (page) => readFileSync(page, "utf8");
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

/** The arguments of each command in an indented block, with its continuation lines joined and its comment dropped. */
const commandsIn = (page) =>
  matches(read(page), /^ {4}standwave (.*(?:\n {6,}\S.*)*)/gm).map((text) =>
    text.replace(/ +#.*/, "").replace(/[\\\s]+/g, " "),
  );

/** An example is a command that has no placeholder, such as DIR, once its [optional parts] are left out. */
const examplesIn = (page) =>
  commandsIn(page)
    .map((command) => command.replace(/ \[(?:[^[\]]|\[[^\]]*\])*\]/g, ""))
    .filter((command) => !/\b[A-Z]{3,}\b|\.\.\./.test(command));

/** The worked example's files, also under the names that the manual's examples use. */
function exampleFolder() {
  const folder = scratchFolder();
  cpSync("examples/horn", folder, { recursive: true });
  cpSync(join(folder, "horn.csv"), join(folder, "antenna.csv"));
  cpSync(join(folder, "truth.s1p"), join(folder, "pna.s1p"));
  return folder;
}

/** Starts a command that runs until it is stopped, and resolves to whether it became ready. */
async function starts(folder, args) {
  const child = spawn(process.execPath, [STANDWAVE, ...args], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  const closed = once(child, "exit");
  onTestFinished(async () => void (child.kill(), await closed));
  for await (const line of createInterface(child.stdout)) if (/ready|is at http/.test(line)) return true;
  return false;
}

test("the worked example prints what its page says, and the manual's other examples run", async () => {
  const folder = exampleFolder();
  const steps = [...read(WORKED_EXAMPLE).matchAll(/^\$ standwave (.*)\n([^`]*)/gm)];
  expect(steps).toHaveLength(5);
  for (const [, command, printed] of steps)
    expect(standwave(folder, ...command.split(" "))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(printed),
    });

  const completed = new Set();
  for (const page of PAGES) {
    const projects = scratchFolder();
    for (const example of examplesIn(page)) {
      // The port in an example may be in use on this computer.
      const args = example.replace(/port \d+/g, "port 0").split(" ");
      const where = `${page}: standwave ${example}`;
      if (args[0] === "serve" || args[0] === "simulate") expect.soft(await starts(projects, args), where).toBe(true);
      else {
        const { status, stderr } = standwave(folder, ...args);
        // An example that names a file of the reader's own can only be parsed. Bad usage would end with status 2.
        if (status === 1 && /no such file/.test(stderr)) continue;
        expect.soft(status, `${where}\n${stderr}`).toBe(0);
      }
      completed.add(args[0]);
    }
  }
  expect([...completed]).toEqual(
    expect.arrayContaining(["compare", "estimate", "predict", "serve", "simulate", "study"]),
  );
});

test("each command and flag that the manual names exists", () => {
  const helps = new Map();
  const helpOf = (name) =>
    helps.get(name) ?? helps.set(name, standwave(".", ...name.split(" "), "--help").stdout).get(name);
  const named = PAGES.flatMap((page) =>
    [...commandsIn(page), ...matches(read(page), /`standwave ([a-z][^`]*)`/g)].map((command) => [page, command]),
  );
  expect(named.length).toBeGreaterThan(50);
  for (const [page, command] of named) {
    // `kit` has subcommands, and a page may list several as alternatives.
    const alternatives = command.startsWith("kit ")
      ? command
          .slice(4)
          .split(" | ")
          .map((each) => `kit ${each}`)
      : [command];
    for (const text of alternatives) {
      const [name] = /^(kit )?\S+/.exec(text);
      expect.soft(helpOf(name), page).toContain(`Usage: standwave ${name} `);
      const known = matches(helpOf(name), /(?:^ {2}|, )(--?[a-z][\w-]*)/gm);
      const unknown = matches(text, /(?<![\w-])(--?[a-z][\w-]*)/g).filter((flag) => !known.includes(flag));
      expect.soft(unknown, `${page}: standwave ${text}`).toEqual([]);
    }
  }
});

test("each link leads to a file and a heading, and each path from the project's root exists", () => {
  const anchorsOf = (page) =>
    matches(read(page), /^#+ (.*)/gm).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, "")
        .replaceAll(" ", "-"),
    );
  const ROOTED =
    /`((?:benchmarks|cli|core|docs|drivers|e2e|electron|examples|renderer|resources|scripts|station|testing)\/[a-zA-Z\d./-]*)`/g;
  const broken = [...PAGES, WORKED_EXAMPLE].flatMap((page) => {
    const links = matches(read(page), /\]\((?!https?:)([^)\s]+)\)/g).filter((link) => {
      const [path, anchor] = link.split("#");
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
    });
    const paths = matches(read(page), ROOTED).filter((path) => !existsSync(path));
    return [...links, ...paths].map((name) => `${page}: ${name}`);
  });
  expect(broken).toEqual([]);
});
