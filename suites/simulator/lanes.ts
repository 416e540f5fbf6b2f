import type { Case } from "../../generator/contract/case.js";
import type { Hello, Request } from "../../generator/contract/protocol.js";
import { REASONS } from "../../generator/export/selfcheck/omission.js";
import { Stock, type Stocked } from "../../generator/export/selfcheck/stock.js";
import type { Endian } from "../../spec/endian.js";
import type { Breakdowns } from "../adapters/breakdowns.js";
import { type Connection, type ConnectionOptions, type Response, Withheld } from "../adapters/connection.js";
import { ignoredOf } from "../fit/ignored.js";
import type { Limits } from "../fit/limits.js";
import { type Placer, Unfit } from "../fit/unfit.js";
import { openFor } from "../fit/unknown.js";
import { BatchConnection, type BatchTool } from "../tools/batches.js";
import type { Bench } from "./bench.js";
import { launchSilent } from "./narrow.js";
import type { Channel } from "./probe.js";
import { launchWriting } from "./written.js";

/** A few programs' worth, as the last program of each batch is only part full. */
const BATCH_CASES = 5000;
/** Few enough that a signal is soon heard. */
const TURN_CASES = 256;
/** Finding one failure by exit status takes several launches. */
const PATIENCE = { writing: 200, silent: 20 };

/** Those of one program, with at most one that needs a clear flag unless the program can say that it had none. */
function fitting(trials: readonly Stocked[], writes: boolean): number {
  const needy = writes ? -1 : trials.findIndex(({ flags }) => flags.needed);
  const end = trials.findIndex(
    ({ program, flags }, at) => program !== trials[0]?.program || (needy >= 0 && at > needy && flags.needed),
  );
  return end < 0 ? trials.length : end;
}

/** One byte order of a simulator. */
export class Lane {
  readonly connection: Connection;
  readonly stock: Stock;
  private readonly trials = new WeakMap<Request, Stocked>();

  constructor(
    bench: Bench,
    channel: Channel,
    hello: Hello,
    options: ConnectionOptions & Limits,
    breakdowns: Breakdowns,
  ) {
    const writes = channel === "write";
    const ignored = ignoredOf(options.ignore);
    // Where the values come back, the judge can tell a doubtful mismatch from a firm one.
    this.stock = new Stock(bench.machine, {
      onlyRuns: true,
      blindsOf: (testCase) => [
        ignored ? openFor(testCase, ignored) : testCase.open,
        writes ? undefined : testCase.doubtful,
      ],
    });
    const tool: BatchTool<Stocked> = {
      hello,
      size: BATCH_CASES,
      patience: writes ? PATIENCE.writing : PATIENCE.silent,
      prepare: (request) => {
        const item = this.trials.get(request);
        return item ? { item, parts: item.mnemonics } : { response: UNPLACED };
      },
      fitting: (trials) => fitting(trials, writes),
      launch: (trials) => (writes ? launchWriting(bench, trials) : launchSilent(bench, channel, trials)),
    };
    this.connection = new BatchConnection(tool, options, breakdowns);
  }

  place(testCase: Case<"execute">): Case<"execute"> | Unfit {
    const trial = this.stock.add(testCase);
    if (typeof trial === "string") return new Unfit(`no self-checking program can hold it. ${REASONS[trial]}`);
    this.trials.set(trial.testCase.request, trial);
    return trial.testCase;
  }
}

const UNPLACED = new Withheld("a simulator that runs files takes only whole cases");

export class SimulatorConnection implements Connection {
  readonly window = BATCH_CASES;
  readonly batch = TURN_CASES;
  readonly place: Placer = (testCase) =>
    this.lanes.get(testCase.request.endian)?.place(testCase) ?? new Unfit(UNPLACED.reason);

  private streams = 0;
  private readonly held: (() => void)[] = [];

  constructor(
    readonly hello: Hello,
    private readonly lanes: ReadonlyMap<Endian, Lane>,
  ) {}

  get gaveUp(): string | undefined {
    return [...this.lanes.values()].find(({ connection }) => connection.gaveUp)?.connection.gaveUp;
  }

  /** The lanes share one window, so neither can wait for a full one itself. */
  expectMore(): () => void {
    this.streams++;
    return () => {
      this.streams--;
      this.release();
    };
  }

  async ask(request: Request, group?: string): Promise<Response> {
    if (this.streams > 0)
      await new Promise<void>((go) => {
        if (this.held.push(go) >= this.window) this.release();
      });
    const lane = request.op === "execute" ? this.lanes.get(request.endian) : undefined;
    return lane?.connection.ask(request, group) ?? UNPLACED;
  }

  private release(): void {
    for (const go of this.held.splice(0)) go();
    for (const { stock } of this.lanes.values()) stock.startProgram();
  }

  async close(): Promise<void> {
    this.release();
    await Promise.all([...this.lanes.values()].map(({ connection }) => connection.close()));
  }
}
