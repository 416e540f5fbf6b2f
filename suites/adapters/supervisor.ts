import type { Hello, Request } from "../../generator/contract/protocol.js";
import { splitCommand } from "../../support/command-words.js";
import { Queue } from "../../support/queue.js";
import type { Breakdowns } from "./breakdowns.js";
import {
  type Connection,
  type ConnectionOptions,
  checkHello,
  DEFAULT_TIMEOUT,
  familyOf,
  HELLO,
  type Job,
  MS_PER_SECOND,
  type PackedRequest,
  type Response,
  STOPPED,
  Withheld,
} from "./connection.js";
import { Exchange, type Setting } from "./exchange.js";
import { AdapterError, Fault, Silence } from "./fault.js";

/** A fault with several requests in flight, while they are run again one at a time to find its cause. */
interface Inquiry {
  readonly fault: Fault;
  readonly started: number;
  /** The oldest of them takes the blame if the fault does not come again, so its reply is held back until then. */
  readonly suspect: Job;
  held?: object;
}

export const WINDOW = 512;
/** About what a pipe holds. */
const BATCH = 128;

/** Keeps a child-process adapter running, and pins each crash or hang on the request that caused it. */
export class Supervisor implements Connection {
  hello!: Hello;
  window = WINDOW;
  readonly batch = BATCH;

  private readonly setting: Setting;
  private exchange: Exchange | undefined;
  private greeted = false;
  private readonly waiting: Job[] = [];
  private readonly inFlight = new Queue<Job>();
  /** How many of the next requests go one at a time. */
  private isolated = 0;
  private inquiry: Inquiry | undefined;
  private stopped: string | undefined;
  private failToStart: ((fault: Fault) => void) | undefined;
  private readonly interrupt = (): void => void this.close();

  private constructor(
    command: string,
    private readonly options: ConnectionOptions,
    private readonly breakdowns: Breakdowns,
  ) {
    const { timeout = DEFAULT_TIMEOUT, onPrint } = options;
    this.setting = { command: splitCommand(command), timeout, onPrint, hello: () => this.hello, lookalikes: "unknown" };
    options.signal?.addEventListener("abort", this.interrupt);
  }

  static async connect(command: string, options: ConnectionOptions, breakdowns: Breakdowns): Promise<Supervisor> {
    options.signal?.throwIfAborted();
    const supervisor = new Supervisor(command, options, breakdowns);
    try {
      const reply = await new Promise<object>((settle, fail) =>
        supervisor.start(settle, (fault) => fail(new AdapterError(fault))),
      );
      supervisor.hello = checkHello(reply);
    } catch (error) {
      await supervisor.close();
      throw error;
    }
    return supervisor;
  }

  get gaveUp(): string | undefined {
    return this.stopped ?? this.breakdowns.gaveUp;
  }

  /** The process of the moment, for `doctor` to look at. */
  get current(): Exchange | undefined {
    return this.exchange;
  }

  ask(request: Request, group?: string): Promise<Response> {
    return new Promise((settle) =>
      this.enqueue({ request, packed: undefined, family: familyOf(request, group), settle }),
    );
  }

  askPacked(packed: PackedRequest, group: string | undefined, settle: Job["settle"]): void {
    this.enqueue({ request: packed.outline, packed, family: familyOf(packed.outline, group), settle });
  }

  private enqueue(job: Job): void {
    this.waiting.push(job);
    this.pump();
  }

  async close(): Promise<void> {
    this.options.signal?.removeEventListener("abort", this.interrupt);
    this.giveUp(STOPPED);
    if (!this.greeted) this.failToStart?.(new Fault("start", STOPPED));
    await this.exchange?.close();
  }

  private start(onHello: (reply: object) => void, onFailure: (fault: Fault) => void): void {
    this.failToStart = onFailure;
    const onFault = (fault: Fault): void => {
      if (this.greeted) this.recover(fault);
      else if (fault.mistake !== "crash") onFailure(fault);
      else onFailure(new Fault("start", `${fault.detail} before it answered hello`, fault.log));
    };
    this.exchange = new Exchange(this.setting, onFault);
    this.exchange.send({ request: HELLO }, (reply) => {
      this.greeted = true;
      if (this.options.echo) this.exchange?.child.echoTo(this.options.echo);
      onHello(reply);
    });
  }

  private restart(): void {
    this.start(
      // At once, so that a fault right after hello falls on a request and counts. Otherwise restarts would never end.
      () => this.pump(),
      ({ detail }) => {
        this.inquiry?.suspect.settle(this.inquiry.fault);
        this.giveUp(`the adapter did not start again: ${detail}`);
      },
    );
  }

  private pump(): void {
    if (this.gaveUp) this.giveUp(this.gaveUp);
    while (this.waiting.length > 0 && this.inFlight.length < (this.isolated > 0 ? 1 : this.window)) {
      const job = this.waiting[0] as Job;
      const withheld = this.breakdowns.withheld(job.family);
      if (!withheld && !this.exchange) this.restart();
      if (!withheld && !this.greeted) return;
      this.waiting.shift();
      if (withheld) this.conclude(job, withheld);
      else this.send(job);
    }
  }

  private send(job: Job): void {
    this.inFlight.push(job);
    this.exchange?.send(job, (reply) => {
      this.inFlight.shift();
      this.breakdowns.replied(job.family);
      this.conclude(job, reply);
      this.pump();
    });
  }

  private conclude(job: Job, response: Response): void {
    const { inquiry } = this;
    // Another process of the adapter may have found the cause first, and had its family withheld.
    const explains = response instanceof Fault || response instanceof Withheld;
    if (inquiry?.suspect === job && !explains) inquiry.held = response;
    else job.settle(response);
    if (this.isolated > 0) this.isolated--;
    if (inquiry && (explains || this.isolated === 0)) this.endInquiry(inquiry, explains);
  }

  private endInquiry({ fault, started, suspect, held }: Inquiry, explained: boolean): void {
    this.inquiry = undefined;
    // An adapter that answers a whole batch at once can miss the deadline with no single request at fault.
    const onlySlow =
      !explained && fault instanceof Silence && performance.now() - started > this.setting.timeout * MS_PER_SECOND;
    if (onlySlow) this.window = 1;
    if (!held) return;
    if (explained || onlySlow) {
      suspect.settle(held);
      return;
    }
    this.breakdowns.count(fault, suspect.family);
    suspect.settle(new Fault(fault.mistake, `${fault.detail}. It did not happen when the case ran again`, fault.log));
  }

  private recover(fault: Fault): void {
    const jobs = this.inFlight.takeAll();
    const [oldest] = jobs;
    this.exchange = undefined;
    this.greeted = false;
    if (oldest && jobs.length === 1) {
      this.conclude(oldest, this.breakdowns.count(fault, oldest.family));
    } else if (oldest) {
      // Its replies to earlier requests may have died in its buffer, so any of these can be the cause.
      this.waiting.unshift(...jobs);
      this.isolated = jobs.length;
      this.inquiry = { fault, started: performance.now(), suspect: oldest };
    }
    this.pump();
  }

  private giveUp(reason: string): void {
    this.stopped ??= reason;
    const unanswered = new Withheld(`not run: ${this.stopped}`);
    this.inquiry?.suspect.settle(unanswered);
    this.inquiry = undefined;
    for (const job of [...this.inFlight.takeAll(), ...this.waiting.splice(0)]) job.settle(unanswered);
  }
}
