import type { Hello, Request } from "../../generator/contract/protocol.js";
import type { Breakdowns } from "../adapters/breakdowns.js";
import {
  type Connection,
  type ConnectionOptions,
  familyOf,
  type Response,
  STOPPED,
  Withheld,
} from "../adapters/connection.js";
import { Fault } from "../adapters/fault.js";
import { Gathering } from "./gathering.js";
import { type Kin, Suspects } from "./suspects.js";

/** What one launch showed, by the places of the items in the batch. Those that it says nothing of go again. */
export interface Attempt {
  readonly answers?: ReadonlyMap<number, Response>;
  /** The items that spoiled it, where the tool says which. */
  readonly culprits?: ReadonlyMap<number, Response>;
  /** Why it stopped short. The rest is split, and this is the response to an item that fails so alone. */
  readonly failure?: Response;
}

/** A tool that answers many requests in one launch. */
export interface BatchTool<Item> {
  readonly hello: Hello;
  /** The most items in one launch. */
  readonly size: number;
  /** How many launches a run may spend on cases like those that have spoiled one. The rest of them are skipped. */
  readonly patience: number;
  /** A request as a part of a batch, or its response if it needs no launch. */
  prepare(request: Request, family: string | undefined): Prepared<Item> | Answered;
  /** How many of the first items fit into one launch, if not all do. */
  fitting?(items: readonly Item[]): number;
  launch(items: readonly Item[]): Promise<Attempt>;
}

export interface Prepared<Item> extends Partial<Kin> {
  readonly item: Item;
}

export interface Answered {
  readonly response: Response | Promise<Response>;
}

interface Question<Item> extends Kin {
  readonly item: Item;
  readonly settle: (response: Response) => void;
}

const TURN = 1024;
/** Where a tool's output ends is near the case that it died on, by as much as its buffer held. */
const WIDENING = 32;
/** Enough for a tool that names all its culprits at once, and for a case that is asked alone. */
const FREE_LAUNCHES = 3;
const LIKE_A_CULPRIT = new Withheld("not run: the tool fails on cases like these, and each would take a launch");

/**
 * How much of a batch that failed to try next. Whole families often fail, so the cut is between two if it can be, and
 * the first of a family is then tried alone.
 */
function halfOf(questions: readonly Kin[], lastPassed: Kin | undefined): number {
  const cuts = questions.flatMap(({ family }, at) =>
    at > 0 && (family === undefined || family !== questions[at - 1]?.family) ? [at] : [],
  );
  const isUntried = questions[0]?.family !== lastPassed?.family;
  return cuts[(cuts.length - 1) >> 1] ?? (isUntried ? 1 : Math.ceil(questions.length / 2));
}

/** Gathers requests into batches for a tool, and splits a batch to find the case that it refuses or dies on. */
export class BatchConnection<Item> implements Connection {
  readonly hello: Hello;
  readonly window: number;
  readonly batch = TURN;

  private readonly suspects = new Suspects();
  private waiting: Question<Item>[] = [];
  private working: Promise<void> | undefined;
  private size: number;
  private patience: number;
  private isClosed = false;

  constructor(
    private readonly tool: BatchTool<Item>,
    private readonly options: ConnectionOptions,
    private readonly breakdowns: Breakdowns,
    private readonly gathering = new Gathering(tool.size),
  ) {
    this.hello = tool.hello;
    this.window = this.size = tool.size;
    this.patience = tool.patience;
  }

  get gaveUp(): string | undefined {
    return this.isClosed || this.options.signal?.aborted ? STOPPED : this.breakdowns.gaveUp;
  }

  async ask(request: Request, group?: string): Promise<Response> {
    const family = familyOf(request, group);
    const prepared = this.tool.prepare(request, family);
    if ("response" in prepared) return prepared.response;
    return new Promise((settle, fail) => {
      this.waiting.push({ family, ...prepared, settle });
      this.gathering.count(1);
      this.working ??= this.work();
      this.working.catch(fail);
    });
  }

  expectMore(): () => void {
    return this.gathering.expectMore();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.gathering.wake();
    await this.working?.catch(() => {});
  }

  private async work(): Promise<void> {
    await this.gathering.full();
    this.gathering.count(-this.waiting.length);
    const suspects: Question<Item>[] = [];
    await this.answer(this.waiting.splice(0), (question) => this.suspects.has(question) && suspects.push(question) > 0);
    await this.answerSuspects(suspects);
    this.working = this.waiting.length > 0 ? this.work() : undefined;
    await this.working;
  }

  private async answerSuspects(suspects: Question<Item>[]): Promise<void> {
    let launches = 0;
    await this.answer(suspects, (question, launched) => {
      launches = launched - FREE_LAUNCHES;
      const isWithheld = launches >= 0 && (launches >= this.patience || this.suspects.isHopeless(question));
      if (isWithheld) question.settle(LIKE_A_CULPRIT);
      return isWithheld;
    });
    this.patience -= Math.min(this.patience, Math.max(0, launches));
  }

  /** Settles all the questions but those that `setAside` takes, which is asked whenever no search is under way. */
  private async answer(
    questions: Question<Item>[],
    setAside: (question: Question<Item>, launches: number) => boolean,
  ): Promise<void> {
    let open = questions;
    /** How many of the first open questions failed together. */
    let failing = 0;
    let reach = this.size;
    let longestPass = 0;
    let lastPassed: Kin | undefined;
    for (let launches = 0; !this.gaveUp; launches++) {
      if (failing === 0) open = open.filter((question) => !setAside(question, launches));
      if (open.length === 0) return;
      const batch = this.fit(
        open.slice(0, failing > 0 ? halfOf(open.slice(0, failing), lastPassed) : Math.min(reach, this.size)),
      );
      const attempt = await this.tool.launch(batch.map(({ item }) => item));
      if (this.gaveUp) break;
      const { settled, isExplained } = this.settle(batch, attempt);
      open = open.filter((question) => !settled.has(question));
      if (failing === 0) longestPass = 0;
      if (settled.size === 0) failing = batch.length;
      else if (isExplained) [failing, reach] = [0, this.size];
      else if (attempt.failure && settled.size < batch.length) [failing, reach] = [0, 1];
      else if (failing === 0) reach *= WIDENING;
      else {
        failing -= settled.size;
        lastPassed = batch.at(-1);
        longestPass = Math.max(longestPass, settled.size);
        // Every part passed, so it was the size that the tool could not take.
        if (failing === 0 && longestPass > 1) this.size = longestPass;
      }
    }
    for (const { settle } of open) settle(new Withheld(`not run: ${this.gaveUp}`));
  }

  private fit(questions: Question<Item>[]): Question<Item>[] {
    const count = this.tool.fitting?.(questions.map(({ item }) => item));
    return count === undefined ? questions : questions.slice(0, Math.max(1, count));
  }

  private settle(batch: Question<Item>[], attempt: Attempt): { settled: Set<Question<Item>>; isExplained: boolean } {
    const { answers = new Map<number, Response>(), failure = new Fault("toolCrash", "it gave no answer") } = attempt;
    const culprits = new Map(attempt.culprits);
    if (batch.length === 1 && answers.size + culprits.size === 0) culprits.set(0, failure);
    const settled = new Set<Question<Item>>();
    for (const [at, question] of batch.entries()) {
      const response = culprits.get(at) ?? answers.get(at);
      if (!response) continue;
      if (culprits.has(at)) this.suspects.convict(question);
      if (response instanceof Fault) this.breakdowns.count(response, question.family);
      else this.breakdowns.replied(question.family);
      question.settle(response);
      settled.add(question);
    }
    return { settled, isExplained: culprits.size > 0 };
  }
}
