import { StringDecoder } from "node:string_decoder";
import { ByteWriter } from "../../support/byte-writer.js";
import type { Command } from "../../support/command-words.js";
import { reasonOf } from "../../support/input.js";
import { type Launched, launch } from "../../support/launch.js";
import { MIB } from "../../support/sizes.js";
import { Skimmer } from "../../support/skimmer.js";
import { Deadline } from "./deadline.js";
import { Fault, type Mistake, quoted } from "./fault.js";

export const MAX_LINE_CHARACTERS = 16 * MIB;
const LOG_TAIL_CHARACTERS = 1000;
/** How long output may still arrive after an exit, or an exit after the end of input. */
export const GRACE_SECONDS = 1;
const NEWLINE = "\n".charCodeAt(0);
const SHORTAGES = ["EMFILE", "ENFILE", "EAGAIN", "ENOMEM"];

interface ChildListener {
  /** Gets a first look at a line. One that it claims is done with. */
  claims?(line: Skimmer): boolean;
  line(text: string): void;
  /** No more lines will come. */
  ended(fault: Fault): void;
}

/** One run of an adapter's process, as lines in and lines out. */
export class Child {
  /** What it does that the harness puts up with. */
  readonly quirks = new Set<Mistake>();
  loggedCharacters = 0;
  isInputEnded = false;
  /** Output that has no newline yet. */
  private partial = "";
  /** That output may be half of a character, which the decoder then holds. */
  private isInLine = false;
  private readonly decoder = new StringDecoder();
  private logTail = "";
  private readonly outbox = new ByteWriter();
  private alive = true;
  private launched: Launched | undefined;
  private markClosed = (): void => {};
  private readonly closed = new Promise<void>((settle) => {
    this.markClosed = settle;
  });

  constructor(
    command: Command,
    public listener: ChildListener,
  ) {
    const failed = (error: NodeJS.ErrnoException): void => {
      const advice = SHORTAGES.includes(error.code ?? "") ? ". The system may need fewer --jobs" : "";
      this.end("start", `cannot start ${command[0]}: ${reasonOf(error)}${advice}`);
    };
    launch(command).then((launched) => {
      this.launched = launched;
      launched.process.on("error", failed);
      if (this.alive) this.listenTo(launched);
      else this.kill();
    }, failed);
  }

  private listenTo({ process }: Launched): void {
    const { stdout, stderr } = process;
    stdout.on("data", (bytes: Buffer) => this.receive(bytes));
    stderr.setEncoding("utf8").on("data", (text: string) => {
      this.loggedCharacters += text.length;
      this.keep(text);
    });
    const exited = (code: number | null, signal: string | null): void => {
      const how = signal ? `it was ended by ${signal}` : `it exited with status ${code}`;
      if (this.halfLine) this.end("halfLine", `it sent ${quoted(this.halfLine)}, and then ${how}`);
      else this.end("crash", how);
    };
    process.on("close", exited);
    process.on("exit", (code, signal) => {
      if (!this.alive) return;
      // Something that it started may have left its group, and hold its output open.
      const grace = new Deadline(GRACE_SECONDS, () => exited(code, signal));
      void this.closed.then(() => grace.cancel());
    });
    this.flush();
  }

  /** The end of what it wrote to standard error, and of what it printed besides replies. */
  get log(): string {
    return (this.logTail + (this.halfLine ? "" : this.partial)).slice(-LOG_TAIL_CHARACTERS).trimEnd();
  }

  /** The output that has no newline yet, if a reply begins in it. */
  get halfLine(): string | undefined {
    return /\{\s*".*/s.exec(this.partial)?.[0];
  }

  /** Keeps a line of its standard output as a log. */
  printed(line: string): void {
    this.quirks.add("noise");
    this.keep(`${line}\n`);
  }

  /** Shows its standard error from now on, after what was kept of it. */
  echoTo(stream: NodeJS.WritableStream): void {
    stream.write(this.logTail);
    this.launched?.process.stderr.on("data", (text) => stream.write(text));
  }

  private keep(text: string): void {
    this.logTail = (this.logTail + text).slice(-LOG_TAIL_CHARACTERS);
  }

  /** Where to write lines. They go out in batches, at the latest when the event loop turns. */
  get input(): ByteWriter {
    if (this.outbox.length > 0) return this.outbox;
    if (this.launched?.process.stdin.writableLength === 0) this.outbox.recycle();
    setImmediate(() => this.flush());
    return this.outbox;
  }

  private flush(): void {
    const stdin = this.launched?.process.stdin;
    if (!stdin?.writable) return;
    if (this.outbox.length > 0) stdin.write(this.outbox.take());
    if (this.isInputEnded) stdin.end();
  }

  private receive(bytes: Buffer): void {
    let start = 0;
    for (let end = bytes.indexOf(NEWLINE); end >= 0; start = end + 1, end = bytes.indexOf(NEWLINE, start)) {
      if (!this.isInLine && this.alive && this.listener.claims?.(new Skimmer(bytes, start, end))) continue;
      const raw = this.isInLine
        ? this.partial + this.decoder.end(bytes.subarray(start, end))
        : bytes.toString("utf8", start, end);
      this.partial = "";
      this.isInLine = false;
      if (raw.endsWith("\r")) this.quirks.add("crlf");
      if (raw.startsWith("\ufeff")) this.quirks.add("bom");
      const line = raw.trim();
      if (line !== "" && this.alive) this.listener.line(line);
    }
    if (start === bytes.length) return;
    this.partial += this.decoder.write(bytes.subarray(start));
    this.isInLine = true;
    if (this.partial.length > MAX_LINE_CHARACTERS)
      this.end("endlessLine", `a line runs past ${MAX_LINE_CHARACTERS} characters`);
  }

  private end(mistake: Mistake, detail: string): void {
    if (!this.alive) return;
    this.kill();
    this.listener.ended(new Fault(mistake, detail, this.log));
  }

  endInput(): void {
    this.isInputEnded = true;
    this.flush();
  }

  /** Closes its input, and says whether it then exits by itself in time. It is dead afterwards either way. */
  async finish(seconds: number): Promise<boolean> {
    let exited = true;
    const deadline = new Deadline(seconds, () => {
      exited = false;
      this.kill();
    });
    this.endInput();
    await this.closed;
    deadline.cancel();
    return exited;
  }

  kill(): void {
    this.alive = false;
    this.launched?.kill();
    for (const stream of this.launched?.process.stdio ?? []) stream?.destroy();
    this.markClosed();
  }
}
