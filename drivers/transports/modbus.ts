// Modbus TCP's holding registers, through jsmodbus.
import { Socket } from "node:net";
import { type TcpEndpoint, parseResource } from "./resource.ts";
import { connectSocket, closeSocket } from "./socket.ts";
import { TransportError, type TransportFault } from "./transport.ts";
import { milliseconds } from "./wire.ts";

/** A register is two bytes, high first. Each method but `close` rejects with a `TransportError`. */
export interface Registers {
  read(address: number, count: number): Promise<Buffer>;
  write(address: number, bytes: Buffer): Promise<void>;
  close(): Promise<void>;
}

const UNIT = 1;
/** By the library's name for each failure. */
const FAILURES: Record<string, [TransportFault, string]> = {
  Timeout: ["timeout", "no reply in time"],
  Offline: ["disconnected", "the connection was lost"],
};

export function modbusEndpoint(resource: string): TcpEndpoint {
  const parsed = parseResource(resource);
  if (parsed.kind === "socket") return parsed;
  throw new TransportError(
    "unavailable",
    "it is reached by Modbus TCP; write it like TCPIP::192.168.1.207::502::SOCKET",
  );
}

export async function openModbus(resource: string, seconds: number): Promise<Registers> {
  const { ModbusTCPClient } = (await import("jsmodbus")).default;
  const socket = new Socket();
  const client = new ModbusTCPClient(socket, UNIT, milliseconds(seconds));
  await connectSocket(socket, modbusEndpoint(resource), seconds);
  const failed = ({ err = "", response }: { err?: string; response?: { body: { code?: number } } }): never => {
    const code = response?.body.code;
    const [fault, cause] = FAILURES[err] ?? [
      "protocol",
      code ? `Modbus exception ${code}` : "the reply does not match the request",
    ];
    throw new TransportError(fault, cause);
  };
  return {
    async read(address, count) {
      const { valuesAsBuffer } = (await client.readHoldingRegisters(address, count).catch(failed)).response.body;
      if (valuesAsBuffer.length !== 2 * count) throw new TransportError("protocol", "the reply has the wrong length");
      return valuesAsBuffer;
    },
    write: async (address, bytes) => void (await client.writeMultipleRegisters(address, bytes).catch(failed)),
    close: () => closeSocket(socket),
  };
}
