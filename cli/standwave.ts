#!/usr/bin/env node
import { messageOf } from "../core/errors.ts";
import { diskError } from "../station/ground/disk.ts";
import { runProgram } from "./program.ts";
import { ExitStatus } from "./terminal.ts";

// A reader such as `head` may close the pipe early, which is no error. Any other failure to write is reported, but the
// command still runs to its end, so that the instruments are left safe.
let outputFailed = false;
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE" || outputFailed) return;
  outputFailed = true;
  console.error(`standwave: ${messageOf(diskError("standard output", error))}`);
  process.on("exit", () => (process.exitCode = ExitStatus.failed));
});
process.stderr.on("error", () => {});

await runProgram(process.argv.slice(2));
