import { once } from "node:events";
import { connect as connectSocket } from "node:net";
import fc from "fast-check";
import { expect, test } from "vitest";
import { testDevice } from "../../testing/transport-device.ts";
import { ask, closing, connect } from "../../testing/transports.ts";
import { listen } from "../loopback.ts";
import { serveVxi11 } from "../simulation/servers/vxi11.ts";
import { openTransport } from "./open.ts";
import { TransportError } from "./transport.ts";

/** Words that mean something in a header, among any others. */
const words = fc.array(fc.oneof(fc.nat(24), fc.constantFrom(0x0607af, 2 ** 32 - 1), fc.nat(2 ** 32 - 1)), {
  maxLength: 16,
});

function record(fields, length = 4 * fields.length) {
  const bytes = Buffer.alloc(4 + 4 * fields.length);
  [2 ** 31 + length, ...fields].forEach((word, i) => bytes.writeUInt32BE(word, 4 * i));
  return bytes;
}

test("whatever a server answers, the client gives a reply or a transport error", async () => {
  let replies;
  const server = await closing(
    listen((socket) =>
      socket.on("data", (call) => {
        const { headed, fields, length } = replies.shift() ?? {};
        if (!fields) return socket.end();
        socket.write(record(headed ? [call.readUInt32BE(4), 1, 0, 0, 0, 0, 0, ...fields] : fields, length));
      }),
    ),
  );
  const length = fc.oneof(fc.nat(100), fc.nat(2 ** 31 - 1));
  const reply = fc.record({
    headed: fc.nat(5),
    fields: words,
    length: fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, length),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(reply, { maxLength: 5 }), async (drawn) => {
      replies = [...drawn];
      let transport;
      try {
        transport = await openTransport(`TCPIP::127.0.0.1,${server.port}::inst0::INSTR`, { timeoutSeconds: 0.015 });
        await transport.write("*IDN?");
        expect(await transport.readLine(0.015)).toBeTypeOf("string");
      } catch (error) {
        expect(error).toBeInstanceOf(TransportError);
      }
      server.dropLinks();
      await transport?.close();
    }),
  );
});

test("whatever a client sends, the simulator serves the next one", async () => {
  const server = await closing(serveVxi11({ inst0: testDevice() }));
  const call = fc
    .tuple(fc.nat(26), words)
    .map(([procedure, rest]) => [1, 0, 2, 0x0607af, 1, procedure, 0, 0, 0, 0, ...rest]);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.oneof(call, words), { maxLength: 4 }), async (calls) => {
      const socket = connectSocket(server.port, "127.0.0.1").on("error", () => {});
      socket.resume().end(Buffer.concat(calls.map((fields) => record(fields))));
      await once(socket, "close").catch(() => {});
    }),
  );
  expect(await ask(await connect(server.resource("inst0")), "ECHO alive")).toBe("alive");
});

test("a device name that the gateway lacks is named in the error", async () => {
  const server = await closing(serveVxi11({ "gpib0,16": testDevice() }));
  await expect(openTransport(server.resource("gpib0,9"))).rejects.toThrow(/gpib0,9 at 127.0.0.1 is not accessible/);
});
