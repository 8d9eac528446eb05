// ONC RPC over TCP (RFC 5531), and the portmapper (RFC 1833).
import { realClock } from "../clock.ts";
import { TransportError } from "./transport.ts";
import type { Wire } from "./wire.ts";
import { encodeRecord, recordSplitter, type XdrField, type XdrReader } from "./xdr.ts";

export interface RpcProgram {
  number: number;
  version: number;
}

export const RPC = { version: 2, call: 0, reply: 1, accepted: 0 } as const;
export const RPC_STATUS = { success: 0, noProgram: 1, wrongVersion: 2, noProcedure: 3, badArguments: 4 } as const;
export const PORTMAPPER = { number: 100000, version: 2, port: 111, getPort: 3, tcp: 6 } as const;

/** A flavour of 0 and an empty body. */
export const NO_AUTHENTICATION = [0, 0];

export class NoProcedure extends TransportError {}

export type RpcCall = (procedure: number, fields: XdrField[], seconds: number) => Promise<XdrReader>;

export function rpcClient(wire: Wire, program: RpcProgram): RpcCall {
  const split = recordSplitter();
  let xid = 0;
  return async (procedure, fields, seconds) => {
    const deadline = realClock.now() + seconds;
    const header = [++xid, RPC.call, RPC.version, program.number, program.version, procedure];
    await wire.send(encodeRecord([...header, ...NO_AUTHENTICATION, ...NO_AUTHENTICATION, ...fields]));
    do {
      // A reply with another xid belongs to a call that was given up.
      const reply = split(await wire.receive(deadline - realClock.now())).find((record) => record.word() === xid);
      if (reply) return resultsOf(reply, wire.name);
    } while (realClock.now() < deadline);
    throw new TransportError("timeout", `${wire.name} did not answer a VXI-11 call; check its cable and its power`);
  };
}

function resultsOf(reply: XdrReader, name: string): XdrReader {
  const refusal = (cause: string) => new TransportError("protocol", `${name} ${cause}; check that it offers VXI-11`);
  if (reply.word() !== RPC.reply) throw refusal("sent something other than an RPC reply");
  if (reply.word() !== RPC.accepted) throw refusal("denied an RPC call");
  // The verifier.
  reply.word();
  reply.bytes();
  const status = reply.word();
  if (status === RPC_STATUS.noProcedure) throw new NoProcedure("protocol", `${name} lacks a procedure of VXI-11`);
  if (status !== RPC_STATUS.success) throw refusal(`refused an RPC call with status ${status}`);
  return reply;
}
