import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { quoted } from "../suites/adapters/fault.js";
import { LineWriter } from "../support/line-writer.js";
import { MIB } from "../support/sizes.js";
import { printable } from "../support/text.js";

const LOG_FILE = "adapter.log";
const MOST_CHARACTERS = 64 * MIB;

/** Keeps what an adapter prints besides its replies, and warns of it once. */
export class PrintLog {
  private readonly path: string | undefined;
  private readonly writer = new LineWriter((bytes) => this.append(bytes));
  private characters = 0;

  constructor(
    out: string | undefined,
    private readonly warnings: NodeJS.WritableStream,
  ) {
    this.path = out && join(out, LOG_FILE);
    if (this.path) attempt(() => rmSync(this.path as string));
  }

  readonly add = (line: string): void => {
    if (this.characters === 0) {
      const where = this.path ? `kept in ${this.path}` : "skipped";
      const warning = `the adapter prints to standard output, such as ${quoted(line)}. What is no reply is ${where}`;
      this.warnings.write(`sc140: warning: ${printable(warning)}\n`);
    }
    if (this.characters < MOST_CHARACTERS) this.writer.add(line);
    this.characters += line.length + 1;
  };

  close(): void {
    if (this.characters >= MOST_CHARACTERS) this.writer.add("(the rest is left out)");
    if (this.characters > 0) this.writer.flush();
  }

  private append(bytes: Uint8Array): void {
    const { path } = this;
    if (path) attempt(() => appendFileSync(path, bytes));
  }
}

/** A log is not worth a run. A folder that cannot be written shows in the results. */
function attempt(action: () => void): void {
  try {
    action();
  } catch {}
}
