import { PROTOCOL_VERSION, type Request } from "../../generator/contract/protocol.js";
import type { Command } from "../../support/command-words.js";
import { Child, GRACE_SECONDS } from "./child.js";
import { secondsFor, stepsOf } from "./connection.js";
import { Deadline } from "./deadline.js";
import { Fault, type Mistake, quoted, Silence } from "./fault.js";

/** The reply in a line, if it is a JSON object with the right id. */
export function parseReply(line: string, id: number | null | undefined): object | Fault {
  let reply: unknown;
  try {
    reply = JSON.parse(line);
  } catch {
    if (line.startsWith("{")) return new Fault("json", `it sent ${quoted(line)}`);
  }
  if (typeof reply !== "object" || reply === null || Array.isArray(reply))
    return new Fault("noise", `it sent ${quoted(line)}`);
  const { id: given } = reply as { id?: unknown };
  if (id !== undefined && given === id) return reply;
  const expected = id === undefined ? "no request was open" : `expected id ${id}`;
  return new Fault("id", `${expected}, and it sent ${given === undefined ? "none" : quoted(given)} in ${quoted(line)}`);
}

export const HELLO = { op: "hello", protocol: PROTOCOL_VERSION } as const;

/** An adapter's first reply includes its start-up, which a short deadline for cases should not cut off. */
const LEAST_START_SECONDS = 5;

interface Open {
  readonly request: Request | typeof HELLO;
  readonly onReply: (reply: object) => void;
}

/** One process of an adapter: requests in, replies out in order, until its first fault. */
export class Exchange {
  readonly child: Child;
  private readonly open: Open[] = [];
  private sent = 0;
  private deadline: Deadline | undefined;
  private over = false;
  private killed = false;
  /** A second process, which tells a missing flush from slowness. */
  private probe: Exchange | undefined;

  constructor(
    private readonly command: Command,
    private readonly timeout: number,
    /** Called at most once. The requests that are still open get no reply. */
    private readonly onFault: (fault: Fault) => void,
  ) {
    this.child = new Child(command, { line: (text) => this.receive(text), ended: (fault) => this.fail(fault) });
  }

  send(request: Open["request"], onReply: Open["onReply"]): void {
    this.child.send(`{"id":${this.sent++},${JSON.stringify(request).slice(1)}`);
    if (this.open.push({ request, onReply }) === 1) this.watch();
  }

  /** An idle adapter gets a moment to exit by itself. */
  async close(): Promise<void> {
    this.stop();
    if (this.open.length === 0) await this.child.finish(GRACE_SECONDS);
    this.kill();
  }

  /** Sends one last line as it is. Gives what came back, and whether the adapter then exited by itself. */
  async closeWith(line: string): Promise<{ lines: string[]; exited: boolean }> {
    const lines: string[] = [];
    this.stop();
    this.child.listener = { line: (text) => lines.push(text), ended: () => {} };
    this.child.send(line);
    return { exited: await this.child.finish(this.timeout), lines };
  }

  kill(): void {
    this.killed = true;
    this.stop();
    this.child.kill();
    this.probe?.kill();
  }

  private get oldestId(): number {
    return this.sent - this.open.length;
  }

  private receive(line: string): void {
    if (this.over) return;
    const id = this.open.length > 0 ? this.oldestId : undefined;
    const reply = parseReply(line, id);
    if (reply instanceof Fault) {
      this.fail(new Fault(reply.mistake, reply.detail, this.child.log));
      return;
    }
    const answered = this.open.shift();
    if (this.open.length === 0) this.deadline?.cancel();
    else this.deadline?.restart(this.seconds);
    answered?.onReply(reply);
  }

  private stop(): void {
    this.over = true;
    this.deadline?.cancel();
  }

  private fail(fault: Fault): void {
    if (this.over) return;
    this.kill();
    this.onFault(fault);
  }

  private get oldest(): Open["request"] {
    return this.open[0]?.request ?? HELLO;
  }

  /** A request's time runs from when it becomes the oldest open one. */
  private get seconds(): number {
    const { oldest, timeout } = this;
    return oldest === HELLO ? Math.max(timeout, LEAST_START_SECONDS) : secondsFor(stepsOf(oldest), timeout);
  }

  private watch(): void {
    if (this.over) return;
    this.deadline = new Deadline(this.seconds, async () => {
      this.stop();
      const found = await this.diagnoseSilence(`no reply in ${this.seconds} s`);
      if (this.killed) return;
      this.kill();
      this.onFault(new Silence(...found, this.child.log));
    });
  }

  private async diagnoseSilence(silence: string): Promise<[Mistake, string]> {
    const { child } = this;
    // With several requests open, half a line may be no more than where a buffer ended.
    if (this.open.length > 1 || child.isInputEnded) return ["hang", silence];
    if (child.partial) return ["halfLine", `it sent ${quoted(child.partial)} and then nothing`];
    let hasReplied = false;
    const line = (): void => {
      hasReplied = true;
    };
    child.listener = { line, ended: () => {} };
    await child.finish(GRACE_SECONDS);
    return hasReplied && !this.killed && (await this.isPromptAtEndOfInput())
      ? ["flush", `${silence}, and then one as soon as its input was closed`]
      : ["hang", silence];
  }

  /** A reply that came once the input was closed sat in a buffer, or was just late. Only the first can be far quicker. */
  private isPromptAtEndOfInput(): Promise<boolean> {
    return new Promise((settle) => {
      this.probe = new Exchange(this.command, this.timeout / 2, () => settle(false));
      if (this.oldest !== HELLO) this.probe.send(HELLO, () => {});
      this.probe.send(this.oldest, () => settle(true));
      this.probe.child.endInput();
    });
  }
}
