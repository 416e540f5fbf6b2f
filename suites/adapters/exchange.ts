import type { Hello } from "../../generator/contract/protocol.js";
import type { Command } from "../../support/command-words.js";
import { Queue } from "../../support/queue.js";
import { Mark, type Skimmer } from "../../support/skimmer.js";
import { Child, GRACE_SECONDS } from "./child.js";
import { AS_EXPECTED, type Asked, HELLO, type Sent, secondsFor, stepsOf } from "./connection.js";
import { Deadline } from "./deadline.js";
import { Fault, type Mistake, quoted, Silence } from "./fault.js";
import { isSurelyReply, looksLikeReply, messageIn, parseReply } from "./replies.js";

/** An adapter's first reply includes its start-up, which a short deadline for cases should not cut off. */
const LEAST_START_SECONDS = 5;

/** How long the true reply may take after a line that looks like one, until such lines have proved to be logs. */
const PATIENCE_SECONDS = { unknown: 2, replies: 0.1 } as const;
const MOST_HELD_LINES = 4096;

/** What all processes of one connection share. */
export interface Setting {
  readonly command: Command;
  readonly timeout: number;
  readonly onPrint?: (line: string) => void;
  /** With the user's limits. It is asked only once there is one. */
  readonly hello: () => Hello;
  /** What the lines that only look like the next reply have turned out to be. */
  lookalikes: "unknown" | "logs" | "replies";
}

interface Open extends Asked {
  readonly onReply: (reply: object) => void;
}

/** One process of an adapter: requests in, replies out in order, until its first fault. */
export class Exchange {
  readonly child: Child;
  private readonly open = new Queue<Open>();
  private sent = 0;
  private deadline: Deadline | undefined;
  /** Lines that are logs if the true reply comes after them, and else faulty replies. */
  private held: string[] = [];
  private patience: Deadline | undefined;
  private over = false;
  private killed = false;
  /** A second process, which tells a missing flush from slowness. */
  private probe: Exchange | undefined;

  constructor(
    private readonly setting: Setting,
    /** Called at most once. The requests that are still open get no reply. */
    private readonly onFault: (fault: Fault) => void,
  ) {
    this.child = new Child(setting.command, {
      claims: (line) => this.claims(line),
      line: (text) => this.receive(text),
      ended: ({ mistake, detail }) => this.fail(mistake, detail),
    });
  }

  send({ request, packed }: Asked, onReply: Open["onReply"]): void {
    const input = this.child.input
      .text('{"id":')
      .count(this.sent++)
      .byte(Mark.comma);
    if (packed) packed.writeTo(input);
    else input.text(JSON.stringify(request).slice(1));
    input.text("\n");
    this.open.push({ request, packed, onReply });
    if (this.open.length === 1) this.watch();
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
    this.child.input.text(`${line}\n`);
    return { exited: await this.child.finish(this.setting.timeout), lines };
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

  private claims(line: Skimmer): boolean {
    if (this.over || !this.open.at(0)?.packed?.expects(line, this.oldestId, this.setting.hello())) return false;
    this.answerAfterLogs(AS_EXPECTED);
    return true;
  }

  private receive(line: string): void {
    if (this.over) return;
    const { oldest, oldestId, open, setting } = this;
    const { message, before } = messageIn(line) ?? {};
    const place = typeof message?.id === "number" ? message.id - oldestId : -1;
    const answered = open.at(place);
    if (message && answered && isSurelyReply(message, answered)) {
      if (place > 0 && setting.lookalikes === "logs") this.take(line);
      else if (place > 0) this.takeHeldAsReplies(line);
      else this.answerAfterLogs(message, before);
    } else if (open.length === 0 || !looksLikeReply(line, oldest)) this.print(line);
    else if (message?.id === null && message.error) this.take(line);
    else this.hold(line);
  }

  /** The true reply shows that the lines which were held are logs. */
  private answerAfterLogs(reply: object, before?: string): void {
    if (this.held.length > 0) this.setting.lookalikes = "logs";
    this.printHeld();
    if (before) this.print(before);
    this.answer(reply);
  }

  private print(line: string): void {
    this.child.printed(line);
    this.setting.onPrint?.(line);
  }

  private hold(line: string): void {
    const { lookalikes } = this.setting;
    if (this.held.push(line) > MOST_HELD_LINES) this.print(this.held.shift() as string);
    if (lookalikes === "logs" || this.patience) return;
    const seconds = secondsFor(stepsOf(this.oldest), PATIENCE_SECONDS[lookalikes]);
    this.patience = new Deadline(seconds, () => this.takeHeldAsReplies());
  }

  private release(): string[] {
    this.patience?.cancel();
    this.patience = undefined;
    return this.held.splice(0);
  }

  private printHeld(): void {
    if (this.held.length > 0) for (const line of this.release()) this.print(line);
  }

  private takeHeldAsReplies(...later: string[]): void {
    if (this.held.length > 0) this.setting.lookalikes = "replies";
    for (const line of [...this.release(), ...later]) if (!this.over && this.open.length > 0) this.take(line);
  }

  /** Takes a line for the next reply, whatever it holds. */
  private take(line: string): void {
    const reply = parseReply(line, this.oldestId);
    if (reply instanceof Fault) this.fail(reply.mistake, reply.detail);
    else this.answer(reply);
  }

  private answer(reply: object): void {
    const answered = this.open.shift();
    if (this.open.length === 0) this.deadline?.cancel();
    else if (this.deadline?.isRunning) this.deadline.restart();
    else this.watch();
    answered?.onReply(reply);
  }

  private stop(): void {
    this.over = true;
    this.deadline?.cancel();
    this.printHeld();
  }

  private fail(mistake: Mistake, detail: string): void {
    if (this.over) return;
    this.kill();
    this.onFault(new Fault(mistake, detail, this.child.log));
  }

  private get oldest(): Sent {
    return this.open.at(0)?.request ?? HELLO;
  }

  /** A request's time runs from when it becomes the oldest open one. */
  private get seconds(): number {
    const { oldest } = this;
    const { timeout } = this.setting;
    return oldest === HELLO ? Math.max(timeout, LEAST_START_SECONDS) : secondsFor(stepsOf(oldest), timeout);
  }

  private watch(): void {
    if (this.over) return;
    this.deadline = new Deadline(
      () => this.seconds,
      async () => {
        if (this.held.length > 0 && this.setting.lookalikes !== "logs") return this.takeHeldAsReplies();
        this.stop();
        const found = await this.diagnoseSilence(`no reply in ${this.seconds} s`);
        if (this.killed) return;
        this.kill();
        this.onFault(new Silence(...found, this.child.log));
      },
    );
  }

  private async diagnoseSilence(silence: string): Promise<[Mistake, string]> {
    const { child } = this;
    // With several requests open, half a line may be no more than where a buffer ended.
    if (this.open.length > 1 || child.isInputEnded) return ["hang", silence];
    if (child.halfLine) return ["halfLine", `it sent ${quoted(child.halfLine)} and then nothing`];
    let hasReplied = false;
    const line = (text: string): void => {
      hasReplied ||= looksLikeReply(text, this.oldest);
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
      this.probe = new Exchange({ ...this.setting, timeout: this.setting.timeout / 2, onPrint: undefined }, () =>
        settle(false),
      );
      if (this.oldest !== HELLO) this.probe.send({ request: HELLO }, () => {});
      this.probe.send(this.open.at(0) as Open, () => settle(true));
      this.probe.child.endInput();
    });
  }
}
