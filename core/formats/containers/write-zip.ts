// A zip archive, made in memory.
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from "@zip.js/zip.js/lib/zip-core-native.js";

interface Zip {
  /** `name` has `/` between its folders. */
  add(name: string, bytes: Uint8Array): Promise<void>;
  finish(): Promise<Uint8Array<ArrayBuffer>>;
}

export function startZip(): Zip {
  const writer = new ZipWriter(new Uint8ArrayWriter(), { useWebWorkers: false });
  return {
    // Copy the bytes: the reader expects `slice` to copy, and on a Node Buffer it does not.
    add: async (name, bytes) => void (await writer.add(name, new Uint8ArrayReader(new Uint8Array(bytes)))),
    finish: () => writer.close(),
  };
}
