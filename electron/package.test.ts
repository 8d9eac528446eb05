// electron-builder packs the real app around a dummy for Electron's binary, which holds only Electron's fuse wire.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { extractAll } from "@electron/asar";
import { FuseV1Options, getCurrentFuseWire } from "@electron/fuses";
import { build, Platform } from "electron-builder";
import { expect, test } from "vitest";
import { USUAL_STUDY } from "../core/studies/settings.ts";
import { scratchFolder } from "../testing/files.ts";
import { eventually, loadShell, openWindow } from "../testing/shell.ts";

/** The sentinel, the fuse wire's version and length, and Electron's default settings. */
const FUSES = "dL7pKGdnNz796PbbjQWNKmHXBZaB9tsX\x01\x0810110001";

async function pack(more = {}) {
  const folder = scratchFolder({ "electron/electron": FUSES, "electron/resources/empty": "" });
  await build({
    targets: Platform.LINUX.createTarget("dir"),
    publish: "never",
    config: { electronDist: join(folder, "electron"), directories: { output: join(folder, "release") }, ...more },
  });
  const [unpacked] = readdirSync(join(folder, "release")).filter((name) => name.endsWith("-unpacked"));
  return join(folder, "release", unpacked);
}

const filesIn = (folder) => readdirSync(folder, { recursive: true }).sort();

test("the configuration is checked against its schema, for all three systems", () =>
  expect(pack({ nsis: { perMachien: true } })).rejects.toThrow(/API schema[^]*configuration.nsis/));

test("macOS gets its signature back and may reach the LAN, and Linux needs no home page and no FUSE 2", () => {
  const configuration = readFileSync("electron-builder.yml", "utf8");
  expect(configuration).toMatch(/^ {2}resetAdHocDarwinSignature: true$/m);
  expect(configuration).toMatch(/^mac:[^]*^ {4}NSLocalNetworkUsageDescription: \w/m);
  expect(configuration).toMatch(/^toolsets:\n {2}appimage: "1\./m);
  expect(configuration).toMatch(/^linux:[^]*^ {2}target: AppImage$/m);
});

test("the packed app is hardened, and holds all that it loads", async () => {
  const packed = await pack();
  const wire = await getCurrentFuseWire(join(packed, "standwave"));
  const on = Object.keys(wire).filter((fuse) => wire[fuse] === "1".charCodeAt(0));
  expect(on.map((fuse) => FuseV1Options[fuse])).toEqual([
    "EnableEmbeddedAsarIntegrityValidation",
    "OnlyLoadAppFromAsar",
    "GrantFileProtocolExtraPrivileges",
  ]);

  const folder = scratchFolder();
  extractAll(join(packed, "resources/app.asar"), folder);
  for (const part of ["dist/electron", "dist/renderer", "dist/report"])
    expect(filesIn(join(folder, part))).toEqual(filesIn(part));
  expect(readFileSync(join(folder, "dist/renderer/NOTICES.txt"), "utf8")).toMatch(/plotly\.js[^]*Permission is hereby/);
  expect(filesIn(folder)).toEqual(expect.arrayContaining(["LICENSE", join("node_modules/koffi/LICENSE.txt")]));

  const binaries = filesIn(folder).filter((path) => path.endsWith(".node"));
  expect(binaries.filter((path) => !existsSync(join(packed, "resources/app.asar.unpacked", path)))).toEqual([]);
  const require = createRequire(join(folder, "package.json"));
  expect([require("koffi").sizeof("int32_t"), typeof require("serialport").SerialPort]).toEqual([4, "function"]);

  // A report and a study each load a file of their own.
  const { connection } = await openWindow(await loadShell({ folder }));
  const fields = { title: "", device: "", serial: "", operator: "", notes: "" };
  await eventually(async () =>
    expect((await connection.request("export.report", fields)).value.content).toMatch(/plotly/),
  );
  const study = { settings: USUAL_STUDY, axis: "snr", repeats: 1, targetEvmDb: -20 };
  expect(await connection.request("studies.run", study)).toMatchObject({ ok: true });
});
