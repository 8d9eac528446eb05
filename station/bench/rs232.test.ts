// A 34401A and an E3631A on RS-232: remote mode, Ctrl-C, and the DTR/DSR handshake.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { compiler, fakeVisa } from "../../testing/native/libraries.ts";
import { altered, measureLoad, reassign, SUPPLY, wiredStation } from "../../testing/rig.ts";
import { plugIn, Rs232Port } from "../../testing/rs232.ts";
import { ask, BRIEF, closing, connect, socat } from "../../testing/transports.ts";

const PARTS = { detector: "scpi-dmm", shifter: [SUPPLY[0], { ...SUPPLY[1], output: 1 }] };
const HP = { models: ["34401A", "E3631A"], points: 1 };
const CABLED = { detector: "scpi-dmm", shifter: "scpi-supply" };
/** A measurement that waits for a trigger, as another program might leave it. */
const WAITING = "SYST:REM;:TRIG:SOUR EXT;:";
/** The handshake paces characters in real time, so a high baud rate keeps these tests short. */
const FAST = { baudRate: 115_200, dataBits: 8, parity: "none", stopBits: 2 };

async function expectLoad(options) {
  const { error, station } = await measureLoad(PARTS, { ...HP, ...options });
  expect(error).toBeLessThan(0.015);
  expect((await station.call("instruments.log")).traffic.filter(({ direction }) => direction === "note")).toEqual([]);
}

const WAYS = {
  "a serial port": { available: true, reach: async (port) => ({ resource: plugIn(port) }) },
  VISA: {
    available: compiler,
    async reach(port) {
      const { library } = await closing(fakeVisa({ "ASRL1::INSTR": port }, { aliases: { Cabled: "ASRL1::INSTR" } }));
      vi.stubEnv("STANDWAVE_VISA_LIBRARY", library);
      onTestFinished(() => void vi.unstubAllEnvs());
      return { resource: "Cabled", options: { visaLibrary: library } };
    },
  },
};

describe.for(Object.keys(WAYS))("through %s", (way) => {
  const { available, reach } = WAYS[way];

  test.runIf(available).for([
    ["detector", "in a query that never ends", `${WAITING}READ?\n`, {}],
    ["detector", "in a measurement that never ends, on three wires", `${WAITING}INIT\n`, { threeWires: true }],
    ["shifter", "with half a command", "VOLT 2", {}],
  ])("the %s recovers a known load after being left %s", async ([part, , left, cable]) => {
    const prepare = async (wired) => {
      const device = Object.assign(wired.devices[CABLED[part]], { local: true });
      const port = new Rs232Port(device, cable);
      port.listen(Buffer.from(left));
      await reassign(wired, part, { resource: (await reach(port)).resource, serial: FAST });
    };
    await expectLoad({ prepare });
  });

  /** A supply that does nothing until `release`. */
  async function busySupply(handshake, timeoutSeconds) {
    const { devices } = await wiredStation(PARTS, HP);
    let release;
    const held = new Promise((resolve) => (release = resolve));
    const port = new Rs232Port(
      altered(devices["scpi-supply"], { idle: () => held.then(() => devices["scpi-supply"].idle()) }),
    );
    const { resource, options } = await reach(port);
    const serial = { ...FAST, handshake };
    const transport = await connect(resource, { ...options, serial, ...(timeoutSeconds && { timeoutSeconds }) });
    const flood = async () => {
      for (let step = 1; step <= 20; step++) await transport.write(`VOLTAGE ${step / 4}`);
    };
    return { port, transport, release, flood };
  }

  test.runIf(available)("a busy instrument loses no character with the handshake, and many without", async () => {
    const { port, transport, release, flood } = await busySupply(true);
    const flooding = flood();
    await vi.waitUntil(() => !port.cable.dsr(), { timeout: 60_000 });
    release();
    await flooding;
    expect([Number(await ask(transport, "VOLT?")), port.lost]).toEqual([5, 0]);

    const plain = await busySupply(false);
    await plain.flood();
    expect(plain.port.lost).toBeGreaterThan(80);
  });

  test.runIf(available)("an instrument that holds the line off for ever is named for it", async () => {
    const { port, flood } = await busySupply(true, BRIEF);
    await expect(flood()).rejects.toMatchObject({ fault: "timeout", message: expect.stringMatching(/kept DSR off/) });
    expect(port.lost).toBe(0);
  });
});

const leaveBoth = ({ devices }) => {
  devices["scpi-dmm"].receive(`${WAITING}READ?`);
  devices["scpi-supply"].local = true;
};

test.runIf(socat)("both are cleared and made remote on a port that has no modem lines", () =>
  expectLoad({ serial: Object.values(CABLED), prepare: leaveBoth }),
);

test("and behind a LAN bridge", async () => {
  const prepare = async (wired) => {
    leaveBoth(wired);
    for (const [part, driver] of Object.entries(CABLED)) {
      const { settings } = wired.station.state.project.settings.instruments.assignments[part];
      await reassign(wired, part, { resource: wired.sockets[driver], settings: { ...settings, remote: true } });
    }
  };
  await expectLoad({ prepare });
});

test.runIf(socat)("another maker's instruments take no harm from Ctrl-C", () =>
  expectLoad({ models: ["DM3058", "DP832"], serial: Object.values(CABLED) }),
);

test("no Ctrl-C is sent where the device clear is switched off", async () => {
  let clears = 0;
  const prepare = (wired) => {
    const port = new Rs232Port(altered(wired.devices["scpi-dmm"], { clear: () => clears++ }));
    return reassign(wired, "detector", { resource: plugIn(port), serial: FAST, deviceClear: false });
  };
  await expectLoad({ prepare });
  expect(clears).toBe(0);
});
