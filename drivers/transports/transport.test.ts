// One contract, for every medium.
import { describe, expect, test } from "vitest";
import { counting, raw, testDevice } from "../../testing/transport-device.ts";
import { ask, BRIEF, connect, MEDIA, PATIENT } from "../../testing/transports.ts";

const fault = (fault) => ({ name: "TransportError", fault });
const text = (bytes) => Buffer.from(bytes).toString("latin1");

describe.for(Object.keys(MEDIA))("%s", (name) => {
  const { available, gpib, serve } = MEDIA[name];
  const onMedium = test.runIf(available);

  async function setUp() {
    const device = testDevice();
    const { resource, options, dropLinks } = await serve(device);
    const open = () => connect(resource, options);
    return { device, dropLinks, open, transport: await open() };
  }

  /** Leaves the device holding back the answer "late". */
  async function timeOut(device, transport) {
    await transport.write("HOLD");
    await transport.write("ECHO late");
    await expect(transport.readLine(BRIEF)).rejects.toMatchObject(fault("timeout"));
    await device.until(() => device.heard.at(-1) === "ECHO late");
  }

  /** The device goes back to work only once the transport has begun to recover, so that waiting cannot be the cure. */
  function releaseLate(device) {
    const heard = device.heard.length;
    void device.until(() => device.heard.length > heard).then(device.release);
  }

  onMedium("carries messages and lines unaltered, and sends nothing of its own", async () => {
    const { device, transport } = await setUp();
    const messages = ["ECHO +1.0E+9;++ver", `ECHO ${"long ".repeat(700)}end`, "OUTP OFF"];
    for (const message of messages.slice(0, 2)) expect(await ask(transport, message)).toBe(message.slice(5));
    await expect(transport.write("FREQ 1\nOUTP ON")).rejects.toThrow(/not one line/);
    await transport.write(messages[2]);
    await transport.close();
    await device.until(() => device.heard.length >= 3);
    expect(device).toMatchObject({ heard: messages, clears: 0 });
  });

  onMedium("cuts text at its line ends, and drops stray NULs", async () => {
    const { transport } = await setUp();
    expect(await ask(transport, raw("+1.5E+0\r\n\0"))).toBe("+1.5E+0");
    expect(await ask(transport, raw("\0\0first\nsecond\r\nthird\n"))).toBe("first");
    expect([await transport.readLine(PATIENT), await transport.readLine(PATIENT)]).toEqual(["second", "third"]);
    await transport.write("ECHO one");
    await transport.write("ECHO two");
    expect([await transport.readLine(PATIENT), await transport.readLine(PATIENT)]).toEqual(["one", "two"]);
    if (gpib) expect(await ask(transport, raw("ended by EOI"))).toBe("ended by EOI");
  });

  onMedium("reads blocks whole, with or without a terminator after them", async () => {
    const { transport } = await setUp();
    for (const ending of ["\n", "", "\r\n", "", "\n"]) {
      for (const data of ["\n\r\0\x1b+\n", "\x04\n\x04\0\xff\x04"]) {
        await transport.write(raw(`#16${data}${ending}`));
        expect(text(await transport.readBytes(3, PATIENT))).toBe("#16");
        expect(text(await transport.readBytes(6, PATIENT))).toBe(data);
      }
      expect(await ask(transport, "ECHO next")).toBe("next");
    }
    await transport.write("COUNT 70000");
    expect(text(await transport.readBytes(70000, PATIENT))).toBe(text(counting(70000)));
  });

  onMedium("takes no short reply for a whole one", async () => {
    const { device, transport } = await setUp();
    await transport.write(raw("1234567"));
    await device.until(() => device.answered > 0);
    await expect(transport.readBytes(8, 2 * BRIEF)).rejects.toMatchObject(fault("timeout"));
    await transport.clear();
    if (!gpib) {
      const { answered } = device;
      await transport.write(raw("+1.23"));
      await device.until(() => device.answered > answered);
      await expect(transport.readLine(2 * BRIEF)).rejects.toMatchObject(fault("timeout"));
      await transport.clear();
    }
    expect(await ask(transport, "ECHO whole")).toBe("whole");
    await expect(transport.readBytes(2 ** 31, PATIENT)).rejects.toThrow(/longer than 64 MiB/);
  });

  onMedium("can go on waiting for a slow reply", async () => {
    const { device, transport } = await setUp();
    await timeOut(device, transport);
    device.release();
    expect(await transport.readLine(PATIENT)).toBe("late");
  });

  onMedium("never gives a late reply to the next query", async () => {
    const { device, transport, open } = await setUp();
    await timeOut(device, transport);
    device.release();
    await expect(ask(transport, "ECHO with no clear")).rejects.toThrow(/late reply/);
    await device.until(() => device.heard.at(-1) === "ECHO with no clear");
    await transport.clear();
    expect(await ask(transport, "ECHO cleared")).toBe("cleared");

    await timeOut(device, transport);
    releaseLate(device);
    await transport.clear();
    expect(await ask(transport, "ECHO cleared sooner")).toBe("cleared sooner");

    await timeOut(device, transport);
    releaseLate(device);
    await transport.close();
    expect(await ask(await open(), "ECHO reopened")).toBe("reopened");
    expect(device.clears).toBe(gpib ? 3 : 0);
  });

  onMedium("reports a dropped link, and mends it when cleared", async () => {
    const { transport, dropLinks } = await setUp();
    expect(await ask(transport, "ECHO before")).toBe("before");
    const reading = transport.readLine(PATIENT).catch((error) => error);
    await dropLinks();
    expect(await reading).toMatchObject(fault("disconnected"));
    await expect(transport.write("ECHO lost")).rejects.toMatchObject(fault("disconnected"));
    await transport.clear();
    expect(await ask(transport, "ECHO after")).toBe("after");
  });

  onMedium("closes under a read that would wait for ever", async () => {
    const { device, transport } = await setUp();
    await transport.write("HOLD");
    const reading = transport.readLine(1e9).catch((error) => error);
    await device.until(() => device.asked > 0);
    await transport.close();
    expect(await reading).toMatchObject(fault("disconnected"));
    await transport.close();
    await expect(transport.write("ECHO")).rejects.toMatchObject(fault("disconnected"));
  });
});
