import type { FileHandle } from "node:fs/promises";

const FLUSH_INTERVAL_MS = 1000;

/**
 * Flushes a file to the disk about once a second. A write survives a kill at once, but a power cut only after a flush,
 * which is too slow to do for every reading.
 */
export class Flusher {
  private flushing: Promise<void> | undefined;
  private flushedAt = performance.now();

  constructor(private readonly file: FileHandle) {}

  /** Call this after each write. */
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
