import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeSdatcv } from "../core/formats/sdatcv.ts";
import { inProcess } from "../testing/command.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import { collector, constant } from "../testing/forward.ts";
import { smallProject } from "../testing/projects.ts";

const flat = (db) => `# GHz S DB R 50\n9 ${db} 0\n10 ${db} 0\n`;
const covariance = Float64Array.of(1e-4, 0, 1e-4, 1e-4, 0, 1e-4);
const FILES = {
  "wide.sdatcv": writeSdatcv({ ...constant(Float64Array.of(9e9, 1e10), 0.1), covariance }, 50, collector()),
  "good.s1p": flat(-20),
  "bad.s1p": flat(-5),
  "flagged.s1p": `${flat(-20)}11 -20 0 ! flagged: ambiguous\n`,
  "limits.csv": "Start (GHz),Stop (GHz),Min (dB),Max (dB)\n,,,-19\n",
  "wide.csv":
    "Frequency (Hz),Re,Im,u(Re),u(Im),Correlation,Quality\n9e9,0.1,0,0.01,0.01,0,good\n1e10,0.1,0,0.01,0.01,0,good\n",
};

test.each([
  [["good.s1p"], 0, "PASS"],
  [["good.s1p", "bad.s1p"], 3, "FAIL"],
  [["good.s1p", "--uncertainty", "wide.csv"], 4, "TOO CLOSE"],
  [["wide.sdatcv"], 4, "TOO CLOSE"],
  [["flagged.s1p"], 4, "CANNOT SAY"],
])("%j exits %i, and the report says %s", (args, status, verdict) => {
  const folder = scratchFolder(FILES);
  expect(standwave(folder, "report", ...args, "--limits", "limits.csv", "-o", "out.html").status).toBe(status);
  expect(readFileSync(join(folder, "out.html"), "utf8")).toMatch(new RegExp(`class="verdict \\w+">${verdict}<`));
});

test("another file's uncertainty is refused", async () => {
  const { status, stderr } = await inProcess(
    scratchFolder(FILES),
    "report",
    "bad.s1p",
    "--uncertainty",
    "wide.csv",
    "-o",
    "out.html",
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining("wide.csv holds other values than bad.s1p")]);
});

test("measure and report give a simulated unit the window's verdict, and say that it is simulated", () => {
  const folder = smallProject(({ simulation, display }) => {
    simulation.load = "short";
    display.limits = [{ startHz: null, stopHz: null, minDb: null, maxDb: -19 }];
  }, scratchFolder(FILES));
  const measured = standwave(folder, "measure", "--project", ".", "-o", "a.s1p");
  const reported = standwave(folder, "report", "a.s1p", "--limits", "limits.csv", "-o", "out.html");
  const [line] = /^a\.s1p: FAIL, 5 points outside.* \(SIMULATED\)$/m.exec(measured.stdout);
  expect([measured.status, reported.status, reported.stdout]).toEqual([0, 3, expect.stringContaining(line)]);
});
