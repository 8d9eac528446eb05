import { listen, type LoopbackServer } from "../../loopback.ts";
import { NO_AUTHENTICATION, RPC, RPC_STATUS, type RpcProgram } from "../../transports/rpc.ts";
import { TransportError } from "../../transports/transport.ts";
import { taskQueue } from "../../../core/task-queue.ts";
import { encodeRecord, recordSplitter, type XdrField, type XdrReader } from "../../transports/xdr.ts";
import { sendInFragments, type ServerOptions } from "./server.ts";

export type Procedures = Record<number, ((args: XdrReader) => XdrField[] | Promise<XdrField[]>) | undefined>;

/**
 * `connect` gives each connection its procedures, which run one at a time. A client that does not speak RPC is cut off.
 */
export function serveRpc(
  program: RpcProgram,
  connect: (gone: AbortSignal) => Procedures,
  { fragmentBytes, port }: ServerOptions = {},
): Promise<LoopbackServer> {
  return listen((socket, gone) => {
    const procedures: Procedures = { 0: () => [], ...connect(gone) };
    const split = recordSplitter();
    const enqueue = taskQueue();

    async function outcome(call: XdrReader): Promise<XdrField[]> {
      const [kind, rpcVersion, number, version, procedure] = Array.from({ length: 5 }, () => call.word());
      if (kind !== RPC.call || rpcVersion !== RPC.version) throw new TransportError("protocol", "not an RPC call");
      // The credentials and the verifier.
      for (let i = 0; i < 2; i++) {
        call.word();
        call.bytes();
      }
      if (number !== program.number) return [RPC_STATUS.noProgram];
      if (version !== program.version) return [RPC_STATUS.wrongVersion, program.version, program.version];
      const run = procedures[procedure];
      if (!run) return [RPC_STATUS.noProcedure];
      try {
        return [RPC_STATUS.success, ...(await run(call))];
      } catch (error) {
        if (error instanceof TransportError) return [RPC_STATUS.badArguments];
        throw error;
      }
    }

    async function answer(call: XdrReader): Promise<void> {
      if (socket.destroyed) return;
      const fields = [call.word(), RPC.reply, RPC.accepted, ...NO_AUTHENTICATION, ...(await outcome(call))];
      // Some clients cannot take a record's fragments unless each is whole words.
      const record = encodeRecord(fields, fragmentBytes && 4 * fragmentBytes);
      await sendInFragments(socket, record, fragmentBytes);
    }

    function hangUp(error: unknown): void {
      socket.destroy();
      if (!(error instanceof TransportError)) throw error;
    }

    socket.on("data", (bytes: Buffer) => {
      try {
        for (const call of split(bytes)) enqueue(() => answer(call)).catch(hangUp);
      } catch (error) {
        hangUp(error);
      }
    });
  }, port);
}
