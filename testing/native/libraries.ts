// Stand-ins for the vendors' libraries, compiled from the C files beside this one. Each forwards its calls over a loopback
// socket to SimulatedDevices in the test's process, so that a driver reaches the simulated bench through koffi.
//
//   const { library, close } = await fakeVisa({ "GPIB0::16::INSTR": device }); // openTransport(name, { visaLibrary: library })
//   const { library, close } = await fakeDaqmx(device); // openDaq({ library })
//
// Skip such a test where `compiler` is undefined.
//
// The DAQ's device is served as on a raw socket. It gets one line for each call, and answers each with one line:
// `0`, then a space and the result if there is one; or a negative DAQmx status, a space and the error's text.
//
//   DEVICES                          0 Dev1, Dev2
//   OPEN AO Dev1/ao0 <min> <max>     0                  or -200220, -200170, -200077 for a bad device, channel or range
//   OPEN AI Dev1/ai0 <min> <max>     0 <range>          the range that the board takes, if it is another
//   OPEN DO Dev1/port0/line0:3       0 <number of lines>
//   AO Dev1/ao0 <volts>              0
//   DO Dev1/port0/line0:3 1100       0                  a digit for each line, the first line first
//   AI Dev1/ai0,Dev1/ai1 <samples> <rate> <seconds between inputs, or 0>
//                                    0 <v>,<v>;<v>      after the sampling time; an input's last value fills its samples
//
// Names come with no spaces in them. The C library itself keeps the tasks, and refuses a channel that another task holds
// (-50103) and an output outside its declared range (-200561).
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { serveSocket } from "../../drivers/simulation/servers/socket.ts";
import { onPath } from "../../scripts/tools.mjs";
import { serveVisaBridge } from "./visa-bridge.ts";

export const compiler = process.platform === "win32" ? undefined : ["cc", "gcc", "clang"].map(onPath).find(Boolean);

const compiled = new Map();

async function compile(source, library) {
  // From the root, so that a benchmark's bundle finds it too.
  const file = fileURLToPath(new URL(`../../testing/native/${source}.c`, import.meta.url));
  await promisify(execFile)(compiler, ["-shared", "-fPIC", "-D_GNU_SOURCE", "-o", library, file]);
  return readFileSync(library);
}

/** Each source is compiled once. A copy finds its server's port in its file name, so another process can load it too. */
async function libraryFor(server, source) {
  const folder = mkdtempSync(join(tmpdir(), "standwave-native-"));
  const library = join(folder, `lib${source}-${server.port}.so`);
  if (compiled.has(source)) writeFileSync(library, await compiled.get(source));
  else await compiled.set(source, compile(source, library)).get(source);
  async function close() {
    await server.close();
    rmSync(folder, { recursive: true, force: true });
  }
  return { ...server, library, close };
}

export const fakeVisa = async (devices, options) => libraryFor(await serveVisaBridge(devices, options), "visa");

export const fakeDaqmx = async (device) => libraryFor(await serveSocket(device), "daqmx");
