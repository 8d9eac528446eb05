import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { scratchFolder } from "../../testing/files.ts";
import { replaceFile } from "./disk.ts";

// As Node's documentation says of a drive's root on Windows.
vi.mock("node:fs/promises", async (original) => {
  const fs = await original();
  const refusal = Object.assign(new Error("operation not permitted"), { code: "EPERM" });
  return { ...fs, mkdir: (path, options) => (path.endsWith("E:") ? Promise.reject(refusal) : fs.mkdir(path, options)) };
});

test.skipIf(process.platform === "win32")("a file is saved to a drive's root, and to a new folder in it", async () => {
  const root = join(scratchFolder({ "E:/other.txt": "" }), "E:");
  for (const path of [join(root, "horn.s1p"), join(root, "lot 7", "horn.s1p")]) {
    await replaceFile(path, "data");
    expect(readFileSync(path, "utf8")).toBe("data");
  }
});
