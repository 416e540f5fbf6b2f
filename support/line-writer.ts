import { printable } from "./text.js";

const BATCH_LENGTH = 2 ** 16;

/** Writes lines as plain text, many at a time. */
export class LineWriter {
  private pending = "";

  constructor(private readonly write: (bytes: Uint8Array) => void) {}

  readonly add = (line: string): void => {
    this.pending += `${printable(line)}\n`;
    if (this.pending.length >= BATCH_LENGTH) this.flush();
  };

  flush(): void {
    const { pending } = this;
    this.pending = "";
    this.write(Buffer.from(pending));
  }
}
