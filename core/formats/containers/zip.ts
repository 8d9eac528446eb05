// Unpacks a zip archive in memory. Nothing is written to disk, so a name such as `../a` is harmless.
import { Uint8ArrayReader, Writer, ZipReader } from "@zip.js/zip.js/lib/zip-core-native.js";
import { InputError, messageOf, quoted, TooLarge } from "../../errors.ts";
import { checkCount, LIMITS } from "../../limits.ts";
import type { BinaryFile } from "../text.ts";

const LONGEST_NAME = 1024;
const [STORED, DEFLATE] = [0, 8];
/** By their numbers in PKWARE's APPNOTE. */
const METHODS: Record<number, string> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "XZ",
  98: "PPMd",
};

/** A buffer of the size that the archive declares. It throws if the file is really larger. */
class FixedSizeWriter extends Writer<Uint8Array> {
  readonly bytes: Uint8Array;
  private filled = 0;

  constructor(size: number) {
    super();
    this.bytes = new Uint8Array(size);
  }

  override writeUint8Array(piece: Uint8Array): void {
    this.bytes.set(piece, this.filled);
    this.filled += piece.length;
  }
}

/** `mostBytes` limits the total unpacked size. */
export async function unzip(bytes: Uint8Array, mostBytes: number): Promise<BinaryFile[]> {
  const reader = new ZipReader(new Uint8ArrayReader(bytes), {
    useWebWorkers: false,
    checkCrc32: true,
    filenameValidation: "tolerant",
  });
  try {
    const entries = [];
    for await (const entry of reader.getEntriesGenerator()) {
      checkCount("a name in an archive", entry.filename.length, LONGEST_NAME, "characters");
      if (!entry.directory) checkCount("an archive", entries.push(entry), LIMITS.archiveFiles, "files");
    }
    if (entries.reduce((size, { uncompressedSize }) => size + uncompressedSize, 0) > mostBytes)
      throw new TooLarge(`unpacked, it is over ${LIMITS.fileBytes / 2 ** 20} MB, the most that is read; split it`);
    const files = [];
    for (const entry of entries) {
      if (entry.encrypted) throw new InputError(`${quoted(entry.filename)} has a password; unpack the archive first`);
      const writer = new FixedSizeWriter(entry.uncompressedSize);
      await entry.getData(writer).catch((error: unknown) => {
        const method = entry.compressionMethod;
        if (method === STORED || method === DEFLATE) throw error;
        throw new InputError(
          `${quoted(entry.filename)} is packed with ${METHODS[method] ?? `method ${method}`}, which is not read; unpack the archive, or pack it with Deflate`,
        );
      });
      files.push({ name: entry.filename.replaceAll("\\", "/"), bytes: writer.bytes });
    }
    return files;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`this archive is damaged or cut short (${messageOf(error)}); copy or make it again`);
  }
}
