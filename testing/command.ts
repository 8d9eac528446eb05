import { vi } from "vitest";
import { runProgram } from "../cli/program.ts";

/**
 * Runs a command in this process, in `folder`, which is far quicker than `standwave` of files.ts. Use that one to test
 * warnings, which a process prints only once and which are left out here, and for `report` and any command that opens a
 * station, since those need the built bundle.
 */
export async function inProcess(folder, ...args) {
  const printed = { stdout: "", stderr: "" };
  const print = (stream, text) => void (text.startsWith("warning: ") || (printed[stream] += text));
  const spies = [
    vi.spyOn(console, "log").mockImplementation((line) => print("stdout", `${line}\n`)),
    vi.spyOn(console, "error").mockImplementation((line) => print("stderr", `${line}\n`)),
    ...["stdout", "stderr"].map((name) =>
      vi.spyOn(process[name], "write").mockImplementation((text) => print(name, text)),
    ),
  ];
  const before = process.cwd();
  try {
    process.chdir(folder);
    await runProgram(args);
    return { status: process.exitCode ?? 0, ...printed };
  } finally {
    process.exitCode = undefined;
    process.chdir(before);
    for (const spy of spies) spy.mockRestore();
  }
}
