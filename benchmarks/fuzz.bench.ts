// A long run of every fuzz and property test. Each parser runs for some seconds. The other tests run under several
// seeds, because some of them fix their number of runs.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PARSERS } from "../testing/parsers.ts";
import { target } from "./target.ts";

const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 1);
const SEEDS = 3;

/** How many of these files' tests fail. */
function failures(files, seed, runs, seconds) {
  const env = { ...process.env, FUZZ_SEED: seed, FUZZ_RUNS: runs, FUZZ_SECONDS: seconds };
  const args = ["node_modules/vitest/vitest.mjs", "run", "--testTimeout=0", "--reporter=json", ...files];
  const { stdout } = spawnSync(process.execPath, args, { env, encoding: "utf8", maxBuffer: 2 ** 28 });
  const { testResults, numPassedTests } = JSON.parse(stdout.slice(stdout.indexOf('{"numTotalTestSuites"')));
  const failed = testResults.flatMap(({ name, status, message, assertionResults }) => {
    const own = assertionResults.filter((each) => each.status === "failed");
    if (own.length === 0 && status === "failed") return `${name}: ${message}`;
    return own.map(
      ({ fullName, failureMessages }) => `${name}: ${fullName}\n${failureMessages[0].replace(/(.{300}).+/g, "$1…")}`,
    );
  });
  console.log(
    [`Seed ${seed}, ${files.length} files: ${numPassedTests} tests pass, and ${failed.length} fail`, ...failed].join(
      "\n",
    ),
  );
  return failed.length;
}

/** Strings that, repeated many times, make a careless regular expression or search take quadratic time. */
const FILLERS = [...'1a ,(\n"[<', "1,", "1 ", "( ", "a,", "1.", "!\n", "END\n", "<c "];
/** The length of the repeated filler in characters: in a file, and in a typed name or field. */
const FILLED = { file: 100_000, typed: 5000 };
const PLACES = 5;

/** The most processor time that any parser takes over a sample with a long filler in it. */
async function slowestFilled() {
  const times = [];
  for (const [name, [parse, ...samples]] of Object.entries(PARSERS)) {
    for (const [i, filler] of FILLERS.entries()) {
      for (let place = 0; place < PLACES; place++) {
        const sample = samples[(i + place) % samples.length];
        const at = Math.round((place / (PLACES - 1)) ** 2 * sample.length);
        const size = sample.length > 200 || sample.endsWith("\n") ? FILLED.file : FILLED.typed;
        const [text, start] = [
          sample.slice(0, at) + filler.repeat(size / filler.length) + sample.slice(at),
          process.cpuUsage(),
        ];
        await (async () => parse(text))().catch(() => {});
        times.push({ name, filler, at, seconds: process.cpuUsage(start).user / 1e6 });
      }
    }
  }
  times.sort((a, b) => b.seconds - a.seconds);
  console.table(times.slice(0, 5));
  return times[0].seconds;
}

export async function run() {
  const filledSeconds = await slowestFilled();
  target("the seconds for a long filler", filledSeconds, { most: 2 });
  const others = ["cli", "core", "drivers", "renderer", "station"]
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => /\.test\.tsx?$/.test(path) && /"fast-check"|FUZZ_/.test(readFileSync(path, "utf8")));
  let fuzzFailures = failures(["testing/parsers.test.ts"], FIRST_SEED, 50_000, 5);
  for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) fuzzFailures += failures(others, seed, 1000, 120);
  target("the number of fuzz tests that fail", fuzzFailures, { most: 0 });
  return { fuzzFailures, filledSeconds };
}
