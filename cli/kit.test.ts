// `kit`, and its standards wherever a command or a program takes a load.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { readUncertainty } from "../core/formats/uncertainty.ts";
import { estimate } from "../core/index.ts";
import { onePort } from "../core/network/network.ts";
import { adapter, behind } from "../testing/adapter.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import { collector, constant, makeReadings, makeSystem, shim, worstError, X_BAND } from "../testing/forward.ts";
import { freshHome } from "../testing/projects.ts";
import { gammaIn } from "../testing/traces.ts";

const KIT = readFileSync("testing/fixtures/kit-v1.json", "utf8");
const DEVICE = constant(X_BAND(), 0.05, -0.02);
const raw = (gamma) => writeTouchstone(onePort(behind(adapter(X_BAND()), gamma)));

test("a kit is saved, taken to another computer and used, with its file's uncertainty", () => {
  const folder = scratchFolder({
    "device.s1p": raw(DEVICE),
    "short.s1p": raw(constant(X_BAND(), -1)),
    "offset.s1p": raw(shim(X_BAND(), 25e-12 * 299792458, Infinity)),
    "load.s1p": raw(constant(X_BAND(), 0.01)),
    "load.sdatcv": JSON.parse(KIT)
      .standards[3].load.text.replace("0.012", "0.01")
      .replace(/[49]e-6/g, "9e-4"),
  });
  const run = (...args) => standwave(folder, ...args);
  freshHome();
  const saved = run("kit", "save", "Ours", "Offset=short:delay=7ps", "Flush=short", "Load=load.sdatcv");
  expect(saved.stdout).toContain("Ours rev 1: 3 standards");
  run("kit", "save", "ours", "Offset=short:delay=25ps", "Flush=kit:ours@1:flush", "Load=kit:ours:load");
  run("kit", "export", "ours", "-o", "ours.json");

  freshHome();
  const correct = [
    ...["correct", "device.s1p", "--waveguide", "tem", "-o", "out.s1p", "--uncertainty", "u.csv"],
    ...["offset.s1p=kit:ours:offset", "short.s1p=kit:ours:flush", "load.s1p=kit:ours:load"].flatMap((each) => [
      "--standard",
      each,
    ]),
  ];
  expect(run(...correct).stderr).toContain('there is no kit "ours" on this computer');
  expect(run("kit", "import", "ours.json").stdout).toContain("Imported ours rev 2");
  expect(run(...correct).status).toBe(0);
  const text = readFileSync(join(folder, "out.s1p"), "utf8");
  expect(text).toContain("error terms from Offset, Flush, Load of the kit ours rev 2");
  expect(worstError(gammaIn(text), DEVICE)).toBeLessThan(1e-6);
  const { covariance } = readUncertainty(readFileSync(join(folder, "u.csv"), "utf8"), collector());
  expect(Math.sqrt(covariance[0])).toBeGreaterThan(0.028);
});

test("a missing file is named, though its load holds =", () => {
  const folder = scratchFolder({ "device.s1p": raw(DEVICE) });
  const { stderr } = standwave(
    folder,
    "correct",
    "device.s1p",
    "--standard",
    "gone.s1p=open:C0=50,C1=2",
    "-o",
    "out.s1p",
  );
  expect(stderr).toContain(" gone.s1p: there is no such file");
});

test("a program gives a standard of an exported kit", () => {
  const [system, kit] = [makeSystem(), { name: "kit.json", content: KIT }];
  const standards = [{ readings: makeReadings(system, shim(X_BAND(), 9e-3)), load: { kit, standard: "offset short" } }];
  const result = estimate(makeReadings(system, DEVICE), { system, waveguide: "WR-90", standards, correction: "scale" });
  expect(result.correction).toContain("Offset short of the kit WR-90 kit rev 1");
  expect(worstError(result, DEVICE)).toBeLessThan(1e-6);
});
