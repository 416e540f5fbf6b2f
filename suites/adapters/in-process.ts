import { setImmediate as nextTurn } from "node:timers/promises";
import type { Hello, Request } from "../../generator/contract/protocol.js";
import { type Adapter, dispatch, helloOf, messageOf } from "./adapter.js";
import type { Breakdowns } from "./breakdowns.js";
import {
  type Connection,
  type ConnectionOptions,
  checkHello,
  DEFAULT_TIMEOUT,
  familyOf,
  type Job,
  MS_PER_SECOND,
  type Response,
  STOPPED,
  secondsFor,
  stepsOf,
  Withheld,
} from "./connection.js";
import { Deadline } from "./deadline.js";
import { Fault, quoted, Silence } from "./fault.js";
import { copyOf, finishesWithin } from "./guard.js";
import { isObject } from "./values.js";

/** Signals are handled, and results are written, only when the event loop turns. */
const TURN_MS = 50;

const asResponse = (reply: unknown): Response =>
  isObject(reply) ? reply : new Fault("shape", `the reply is ${quoted(reply)}, not an object`);

const thrown = (error: unknown): Fault => new Fault("crash", `it threw ${quoted(messageOf(error))}`);

/** Calls never overlap, so an asynchronous adapter need not be re-entrant. Only missed deadlines count as breakdowns. */
export class InProcessConnection implements Connection {
  readonly hello: Hello;
  /** Setting a time limit costs more than a case does, so several cases share one. */
  readonly window = 256;
  readonly batch = this.window;
  private readonly waiting: Job[] = [];
  private readonly timeout: number;
  private isWorking = false;

  constructor(
    private readonly adapter: Adapter,
    private readonly options: ConnectionOptions,
    private readonly breakdowns: Breakdowns,
  ) {
    this.hello = checkHello(helloOf(adapter));
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT;
  }

  get gaveUp(): string | undefined {
    return this.breakdowns.gaveUp;
  }

  ask(request: Request, group?: string): Promise<Response> {
    return new Promise((settle) => {
      this.waiting.push({ request, family: familyOf(request, group), settle });
      if (!this.isWorking) void this.work();
    });
  }

  private async work(): Promise<void> {
    this.isWorking = true;
    while (this.waiting.length > 0) {
      await nextTurn();
      for (const answer of this.answerSome()) {
        const { request, family, settle } = this.waiting.shift() as Job;
        const response = asResponse(
          answer instanceof Promise ? await this.withDeadline(answer, this.secondsFor(request)).catch(thrown) : answer,
        );
        if (response instanceof Silence) this.breakdowns.count(response, family);
        else if (!(response instanceof Withheld)) this.breakdowns.replied(family);
        settle(response);
      }
    }
    this.isWorking = false;
  }

  private secondsFor(request: Request): number {
    return secondsFor(stepsOf(request), this.timeout);
  }

  /** The answers to the first jobs that share a deadline, for one turn's worth of time or up to the first promise. */
  private answerSome(): unknown[] {
    const answers: unknown[] = [];
    const endOfTurn = performance.now() + TURN_MS;
    const seconds = this.secondsFor((this.waiting[0] as Job).request);
    const finished = finishesWithin(TURN_MS + seconds * MS_PER_SECOND, () => {
      for (const job of this.waiting) {
        if (this.secondsFor(job.request) !== seconds) break;
        answers.push(this.answer(job));
        if (answers.at(-1) instanceof Promise || performance.now() > endOfTurn) break;
      }
    });
    if (!finished && answers.length < this.waiting.length)
      answers.push(new Silence("hang", `it did not return in ${seconds} s`));
    return answers;
  }

  private answer({ request, family }: Job): unknown {
    const stopped = this.options.signal?.aborted ? STOPPED : this.gaveUp;
    if (stopped) return new Withheld(`not run: ${stopped}`);
    try {
      return this.breakdowns.withheld(family) ?? dispatch(this.adapter, copyOf(request));
    } catch (error) {
      return thrown(error);
    }
  }

  private withDeadline(answer: Promise<unknown>, seconds: number): Promise<unknown> {
    const { signal } = this.options;
    let endWait: (response: Response) => void;
    const ended = new Promise((settle) => {
      endWait = settle;
    });
    const deadline = new Deadline(seconds, () => endWait(new Silence("hang", `no reply in ${seconds} s`)));
    const interrupt = (): void => endWait(new Withheld(`not run: ${STOPPED}`));
    signal?.addEventListener("abort", interrupt);
    return Promise.race([answer, ended]).finally(() => {
      deadline.cancel();
      signal?.removeEventListener("abort", interrupt);
    });
  }

  async close(): Promise<void> {}
}
