import { expect, test } from "vitest";
import { compiler, fakeVisa } from "../../testing/native/libraries.ts";
import { testDevice } from "../../testing/transport-device.ts";
import { closing } from "../../testing/transports.ts";
import { listResources, openTransport } from "./open.ts";
import { parseResource } from "./resource.ts";

test.each([
  ["tcpip0::lab-7::5025::socket", { kind: "socket", host: "lab-7", port: 5025 }],
  ["TCPIP::[::1]::INSTR", { kind: "vxi11", host: "::1", device: "inst0" }],
  ["TCPIP::gateway::gpib0,16::INSTR", { kind: "vxi11", host: "gateway", device: "gpib0,16" }],
  ["TCPIP::lab-7::hislip0::INSTR", { kind: "visa" }],
  ["PRLGX-TCPIP::adapter::16::INSTR", { kind: "prologix", adapter: { port: 1234 }, address: { primary: 16 } }],
  ["PRLGX-ASRL::com3::4::INSTR", { kind: "prologix", adapter: { path: "COM3" }, address: { primary: 4 } }],
  ["ASRL/dev/ttyUSB0::INSTR", { kind: "serial", path: "/dev/ttyUSB0" }],
  [" GPIB0::16::INSTR ", { kind: "visa" }],
])("%s", (text, resource) => expect(parseResource(text)).toMatchObject(resource));

test.each([
  ["GPIB0::31::INSTR", /from 0 to 30/],
  ["TCPIP::lab-7::5025", /ends in SOCKET/],
  ["TCPIP::127.0.1::INSTR", /four numbers/],
  ["TCPIP::::INSTR", /field is empty/],
  ["GPIB0::16\n*RST", /plain ASCII/],
])("%j is refused", (text, cause) => expect(() => parseResource(text)).toThrow(cause));

test("a missing VISA library is a message about that one choice", async () => {
  const options = { visaLibrary: "/no/such/libvisa.so" };
  await expect(openTransport("GPIB0::16::INSTR", options)).rejects.toMatchObject({
    fault: "unavailable",
    message: expect.stringMatching(/the VISA library cannot be used .*set its path/),
  });
  expect((await listResources(options)).notes.join()).toMatch(/VISA/);
});

test.runIf(compiler)("VISA's resources are listed, and none is spoken to", async () => {
  const devices = { "GPIB0::16::INSTR": testDevice(), "GPIB0::18::INSTR": testDevice() };
  const { library } = await closing(fakeVisa(devices));
  expect((await listResources({ visaLibrary: library })).resources).toEqual(
    expect.arrayContaining(Object.keys(devices)),
  );
  expect(Object.values(devices).flatMap(({ heard }) => heard)).toEqual([]);
});
