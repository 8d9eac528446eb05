// Calls into a vendor's C library, on a separate thread: a call may block for a minute, and DAQmx keeps its error text
// for each thread.
import { createRequire } from "node:module";
import { type MessagePort, Worker } from "node:worker_threads";
import type Koffi from "koffi";
import { TransportError } from "./transport.ts";
import { taskQueue } from "../../core/task-queue.ts";

type Memory = Uint8Array | Int16Array | Uint32Array | Int32Array | Float64Array | BigUint64Array;
/** An array is passed as a pointer, and holds afterwards what the function wrote there. */
export type NativeArgument = number | bigint | string | null | Memory;

interface Request {
  koffi: string;
  library: string;
  /** If absent, the library is only loaded. */
  prototype?: string;
  args: NativeArgument[];
}

type Answer = { status: number; args: NativeArgument[] } | { failure: string };

/** The thread's whole program. It is sent as text, so it may use nothing from outside itself. */
function serveCalls(port: MessagePort, load: (path: string) => typeof Koffi): void {
  const libraries = new Map<string, ReturnType<typeof Koffi.load>>();
  const functions = new Map<string, (...args: NativeArgument[]) => number>();
  port.on("message", ({ koffi, library, prototype, args }: Request) => {
    try {
      const loaded = libraries.get(library) ?? load(koffi).load(library);
      libraries.set(library, loaded);
      const key = `${library} ${prototype}`;
      if (prototype && !functions.has(key)) functions.set(key, loaded.func(`int32_t __stdcall ${prototype}`));
      port.postMessage({ status: functions.get(key)?.(...args) ?? 0, args });
    } catch (error) {
      port.postMessage({ failure: String((error as Error).message) });
    }
  });
}

type Thread = (request: Request) => Promise<Answer>;

/** Threads are used again and never ended, since ending one would unload a library whose own threads still run. */
const idle: Thread[] = [];

function startThread(): Thread {
  const program = `(${serveCalls.toString()})(require("node:worker_threads").parentPort, require)`;
  const worker = new Worker(program, { eval: true, execArgv: [] });
  const enqueue = taskQueue();
  let answer: (answer: Answer) => void = () => {};
  let death: Answer | undefined;
  worker.on("message", (message: Answer) => answer(message));
  worker.on("error", (error) => answer((death = { failure: error.message })));
  return (request) =>
    enqueue(async () => {
      if (death) return death;
      worker.ref();
      worker.postMessage(request);
      const result = await new Promise<Answer>((resolve) => (answer = resolve));
      worker.unref();
      return result;
    });
}

export interface NativeLibrary<Name extends string> {
  readonly path: string;
  /** Gives the function's status. Calls run in the order they are made. */
  call(name: Name, ...args: NativeArgument[]): Promise<number>;
  /** Hands the thread back. Call it once, when no call is running. */
  release(): void;
}

/**
 * `parameters` has each function's parameter list, in C. Every function returns a 32-bit status. Rejects with the
 * loader's message.
 */
export async function loadLibrary<Name extends string>(
  path: string,
  parameters: Record<Name, string>,
): Promise<NativeLibrary<Name>> {
  const koffi = createRequire(import.meta.url).resolve("koffi");
  const thread = idle.pop() ?? startThread();
  const release = (): void => void idle.push(thread);
  const loading = await thread({ koffi, library: path, args: [] });
  if ("failure" in loading) {
    release();
    throw new Error(loading.failure);
  }
  return {
    path,
    release,
    async call(name, ...args) {
      const answer = await thread({ koffi, library: path, prototype: `${name}(${parameters[name]})`, args });
      if ("failure" in answer)
        throw new TransportError("unavailable", `${path} is not the right library (${answer.failure}); name another`);
      args.forEach((memory, i) => ArrayBuffer.isView(memory) && memory.set(answer.args[i] as never));
      return answer.status;
    },
  };
}

export function cString(memory: Uint8Array): string {
  return Buffer.from(memory).toString("utf8").split("\0")[0].trim();
}
