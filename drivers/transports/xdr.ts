// XDR (RFC 4506) and ONC RPC's record marking (RFC 5531), as far as VXI-11 uses them.
import { TransportError } from "./transport.ts";

/** A number is one big-endian 32-bit word. Bytes are a length, the bytes, and zeros up to a whole word. */
export type XdrField = number | Uint8Array;

const WORD = 4;
const LAST_FRAGMENT = 2 ** 31;
/** The most data that one call asks for or carries, and room for its header. */
export const LONGEST_DATA = 2 ** 20;
const LONGEST_RECORD = LONGEST_DATA + 1024;

const padding = (length: number): number => (WORD - (length % WORD)) % WORD;

function word(value: number): Buffer {
  const bytes = Buffer.alloc(WORD);
  bytes.writeUInt32BE(value);
  return bytes;
}

export function encodeRecord(fields: XdrField[], fragmentBytes = LONGEST_RECORD): Buffer {
  const body = Buffer.concat(
    fields.flatMap((field) =>
      typeof field === "number" ? [word(field)] : [word(field.length), field, Buffer.alloc(padding(field.length))],
    ),
  );
  const parts = [];
  for (let start = 0; start < body.length; start += fragmentBytes) {
    const fragment = body.subarray(start, start + fragmentBytes);
    parts.push(word(fragment.length + (start + fragmentBytes >= body.length ? LAST_FRAGMENT : 0)), fragment);
  }
  return Buffer.concat(parts);
}

export class XdrReader {
  private offset = 0;

  constructor(private readonly record: Buffer) {}

  word(): number {
    return this.take(WORD).readUInt32BE();
  }

  bytes(): Buffer {
    const length = this.word();
    return this.take(length + padding(length)).subarray(0, length);
  }

  private take(count: number): Buffer {
    if (this.offset + count > this.record.length) throw new TransportError("protocol", "an RPC message is cut short");
    return this.record.subarray(this.offset, (this.offset += count));
  }
}

/** Returns a function that takes a connection's bytes, and returns the records that they complete. */
export function recordSplitter(): (bytes: Buffer) => XdrReader[] {
  let unread = Buffer.alloc(0);
  let fragments: Buffer[] = [];
  let recordBytes = 0;
  return (bytes) => {
    const records = [];
    unread = Buffer.concat([unread, bytes]);
    while (unread.length >= WORD) {
      const mark = unread.readUInt32BE();
      const length = mark % LAST_FRAGMENT;
      if (recordBytes + length > LONGEST_RECORD)
        throw new TransportError("protocol", "what came is not VXI-11; for a raw socket, end the resource in SOCKET");
      if (unread.length < WORD + length) break;
      if (length > 0) fragments.push(unread.subarray(WORD, WORD + length));
      recordBytes += length;
      unread = unread.subarray(WORD + length);
      if (mark < LAST_FRAGMENT) continue;
      records.push(new XdrReader(Buffer.concat(fragments)));
      [fragments, recordBytes] = [[], 0];
    }
    return records;
  };
}
