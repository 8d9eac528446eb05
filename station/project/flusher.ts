import type { FileHandle } from "node:fs/promises";

const FLUSH_INTERVAL_MS = 1000;

/** A write survives a kill at once. It survives a power cut after a flush, which is too slow for every reading. */
export class Flusher {
  private flushing: Promise<void> | undefined;
  private flushedAt = performance.now();

  constructor(private readonly file: FileHandle) {}

  /** After each write. */
  soon(): void {
    if (!this.flushing && performance.now() - this.flushedAt > FLUSH_INTERVAL_MS) this.flushing = this.flush();
  }

  async now(): Promise<void> {
    await this.flushing;
    await this.flush();
  }

  private async flush(): Promise<void> {
    // Some network drives cannot flush, and the readings are no less safe from a kill for that.
    await this.file.datasync().catch(() => {});
    this.flushedAt = performance.now();
    this.flushing = undefined;
  }
}
