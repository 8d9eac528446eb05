// Cuts a socket's bytes into messages. A line feed ends one, unless it lies within a block (IEEE 488.2, 7.7.6).

/** `#`, how many digits the length has, and those digits. */
const BLOCK_HEADER = /^#([1-9])(\d*)$/;
const EMPTY_BLOCK = "#10";

export class MessageReader {
  /** The part of the next message that has arrived. */
  unfinished = "";
  /** An indefinite-length block has begun. A socket cannot mark its end, so nothing after it is read. */
  lost = false;
  private quote = "";
  /** The part of a possible block header that has arrived. */
  private header = "";
  private toSkip = 0;

  /**
   * `text` has a character for each byte. No command uses a block's data, so each block is replaced by an empty one.
   */
  read(text: string): string[] {
    const messages: string[] = [];
    for (let at = 0; at < text.length && !this.lost;) {
      const skipped = Math.min(this.toSkip, text.length - at);
      this.toSkip -= skipped;
      at += skipped;
      if (at === text.length) break;
      const character = text[at++];
      if (this.header && this.continuesHeader(character)) {
        if (this.lost) messages.push(this.unfinished + EMPTY_BLOCK);
      } else if (character === "\n") {
        messages.push(this.unfinished);
        this.unfinished = this.quote = "";
      } else if (character === "#" && !this.quote) this.header = character;
      else {
        if (character === this.quote) this.quote = "";
        else if (!this.quote && (character === '"' || character === "'")) this.quote = character;
        this.unfinished += character;
      }
    }
    return messages;
  }

  private continuesHeader(character: string): boolean {
    const header = this.header + character;
    if (header === "#0") return (this.lost = true);
    const [, count, digits] = BLOCK_HEADER.exec(header) ?? [];
    if (count === undefined) {
      [this.unfinished, this.header] = [this.unfinished + this.header, ""];
      return false;
    }
    if (digits.length < Number(count)) this.header = header;
    else [this.unfinished, this.header, this.toSkip] = [this.unfinished + EMPTY_BLOCK, "", Number(digits)];
    return true;
  }
}
