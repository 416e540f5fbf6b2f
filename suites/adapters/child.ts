import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { split } from "shlex";
import { InputError, reasonOf } from "../../support/input.js";
import { KIB, MIB } from "../../support/sizes.js";
import { messageOf } from "./adapter.js";
import { Deadline } from "./deadline.js";
import { Fault, type Mistake, quoted } from "./fault.js";

export const MAX_LINE_CHARACTERS = 16 * MIB;
const LOG_TAIL_CHARACTERS = 1000;
const BATCH_CHARACTERS = 64 * KIB;
/** How long output may still arrive after an exit, or an exit after the end of input. */
export const GRACE_SECONDS = 1;
const HAS_GROUPS = process.platform !== "win32";

export type Command = readonly [string, ...string[]];

export function splitCommand(command: string): Command {
  let words: string[];
  try {
    words = split(command);
  } catch (error) {
    throw new InputError(`cannot split the adapter command into words: ${messageOf(error)}`);
  }
  if (!words[0]) throw new InputError("the adapter command is empty");
  return words as [string, ...string[]];
}

/** Kills a process group when this process ends, in whatever way: its read returns when our end of the pipe closes. */
function startWatchdog(group: number): ChildProcess {
  const script = 'read -r _; kill -s KILL -- "-$0"';
  return spawn("/bin/sh", ["-c", script, String(group)], { stdio: ["pipe", "ignore", "ignore"], detached: true }).on(
    "error",
    () => {},
  );
}

const running = new Set<Child>();
process.on("exit", () => {
  for (const child of running) child.kill();
});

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
  /** Output that has no newline yet. */
  partial = "";
  private logTail = "";
  private unsent = "";
  private alive = true;
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly watchdog: ChildProcess | undefined;
  private readonly closed: Promise<void>;
  private markClosed = (): void => {};

  constructor(
    [file, ...args]: Command,
    public listener: ChildListener,
  ) {
    // In a group of its own, it can be killed with all that it started, and Ctrl-C reaches the harness alone.
    this.process = spawn(file, args, { detached: HAS_GROUPS, windowsHide: true });
    const { pid, stdin, stdout, stderr } = this.process;
    this.watchdog = HAS_GROUPS && pid ? startWatchdog(pid) : undefined;
    running.add(this);
    stdin.on("error", () => {});
    stdout.setEncoding("utf8").on("data", (text: string) => this.receive(text));
    stderr.setEncoding("utf8").on("data", (text: string) => {
      this.loggedCharacters += text.length;
      this.logTail = (this.logTail + text).slice(-LOG_TAIL_CHARACTERS);
    });
    this.closed = new Promise((settle) => {
      this.markClosed = settle;
    });
    const exited = (code: number | null, signal: string | null): void => {
      const how = signal ? `it was ended by ${signal}` : `it exited with status ${code}`;
      if (this.partial) this.end("halfLine", `it sent ${quoted(this.partial)}, and then ${how}`);
      else this.end("crash", how);
    };
    this.process.on("error", (error) => this.end("start", `cannot start ${file}: ${reasonOf(error)}`));
    this.process.on("close", exited);
    this.process.on("exit", (code, signal) => {
      if (!this.alive) return;
      // Something that it started may hold its output open, and may even have left the group.
      this.killGroup();
      const grace = new Deadline(GRACE_SECONDS, () => exited(code, signal));
      void this.closed.then(() => grace.cancel());
    });
  }

  /** The end of what it wrote to standard error. */
  get log(): string {
    return this.logTail.trimEnd();
  }

  get isInputEnded(): boolean {
    return this.process.stdin.writableEnded;
  }

  /** Lines go out in batches, at the latest when the event loop turns. */
  send(line: string): void {
    if (this.unsent === "") setImmediate(() => this.flush());
    this.unsent += `${line}\n`;
    if (this.unsent.length >= BATCH_CHARACTERS) this.flush();
  }

  private flush(): void {
    if (this.unsent !== "" && this.process.stdin.writable) this.process.stdin.write(this.unsent);
    this.unsent = "";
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
    this.flush();
    this.process.stdin.end();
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
    if (!this.alive) return;
    this.alive = false;
    running.delete(this);
    this.killGroup();
    this.watchdog?.kill("SIGKILL");
    const { stdin, stdout, stderr } = this.process;
    for (const stream of [stdin, stdout, stderr]) stream.destroy();
    this.markClosed();
  }

  private killGroup(): void {
    const { pid } = this.process;
    try {
      if (pid) process.kill(HAS_GROUPS ? -pid : pid, "SIGKILL");
    } catch {
      // It is gone already.
    }
  }
}
