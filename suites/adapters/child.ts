import type { Command } from "../../support/command-words.js";
import { reasonOf } from "../../support/input.js";
import { type Launched, launch } from "../../support/launch.js";
import { MIB } from "../../support/sizes.js";
import type { PackedRequest } from "./connection.js";
import { Deadline } from "./deadline.js";
import { Fault, type Mistake, quoted } from "./fault.js";
import { Outbox } from "./outbox.js";

export const MAX_LINE_CHARACTERS = 16 * MIB;
const LOG_TAIL_CHARACTERS = 1000;
/** How long output may still arrive after an exit, or an exit after the end of input. */
export const GRACE_SECONDS = 1;
const SHORTAGES = ["EMFILE", "ENFILE", "EAGAIN", "ENOMEM"];

interface ChildListener {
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
  private logTail = "";
  private readonly outbox = new Outbox();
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
    stdout.setEncoding("utf8").on("data", (text: string) => this.receive(text));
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

  /** Lines go out in batches, at the latest when the event loop turns. A packed request follows the text. */
  send(text: string, packed?: PackedRequest): void {
    if (this.outbox.isEmpty) setImmediate(() => this.flush());
    this.outbox.addLine(text, packed);
  }

  private flush(): void {
    const stdin = this.launched?.process.stdin;
    if (!stdin?.writable) return;
    for (const bytes of this.outbox.take()) stdin.write(bytes);
    if (this.isInputEnded) stdin.end();
  }

  private receive(text: string): void {
    const lines = text.split("\n");
    lines[0] = this.partial + lines[0];
    this.partial = lines.pop() ?? "";
    for (const raw of lines) {
      if (raw.endsWith("\r")) this.quirks.add("crlf");
      if (raw.startsWith("\ufeff")) this.quirks.add("bom");
      const line = raw.trim();
      if (line !== "" && this.alive) this.listener.line(line);
    }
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
