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
import { Gathering } from "../tools/gathering.js";
import type { Bench } from "./bench.js";
import { launchSilent } from "./narrow.js";
import type { Channel } from "./probe.js";
import { launchWriting } from "./written.js";

/** A few programs' worth, as the last program of each batch is only part full. */
const BATCH_CASES = 3000;
/** Few enough that a signal is soon heard. */
const TURN_CASES = 256;
/** Finding one failure by exit status takes several launches. */
const PATIENCE = { writing: 200, silent: 20 };

const UNPLACED = new Withheld("a simulator that runs files takes only whole cases");

/** Those of one program. Where the flags of EMR stay set, only one of them may need its flag clear. */
function fitting(trials: readonly Stocked[], channel: Channel): number {
  const needy = channel !== "write" && channel.flagsStay ? trials.findIndex(({ flags }) => flags.needed) : -1;
  const end = trials.findIndex(
    ({ program, flags }, at) => program !== trials[0]?.program || (needy >= 0 && at > needy && flags.needed),
  );
  return end < 0 ? trials.length : end;
}

/** One byte order of a simulator. */
interface Lane {
  readonly stock: Stock;
  readonly connection: Connection;
}

/** Places each case in a program as it is fitted, and gathers the requests for launches. */
export class SimulatorConnection implements Connection {
  readonly window = BATCH_CASES;
  readonly batch = TURN_CASES;
  private readonly gathering = new Gathering(BATCH_CASES);
  private readonly lanes = new Map<Endian, Lane>();
  private readonly trials = new WeakMap<Request, Stocked>();

  constructor(
    readonly hello: Hello,
    benches: ReadonlyMap<Bench, Channel>,
    options: ConnectionOptions & Limits,
    breakdowns: Breakdowns,
  ) {
    const ignored = ignoredOf(options.ignore);
    for (const [bench, channel] of benches) {
      const stock = new Stock(bench.machine, {
        onlyRuns: true,
        // Where the values come back, the judge can tell a doubtful mismatch from a firm one.
        blindsOf: (testCase) => [
          ignored ? openFor(testCase, ignored) : testCase.open,
          channel === "write" ? undefined : testCase.doubtful,
        ],
      });
      const connection = new BatchConnection(this.toolOf(bench, channel), options, breakdowns, this.gathering);
      this.lanes.set(bench.machine.endian, { stock, connection });
    }
  }

  get gaveUp(): string | undefined {
    return [...this.lanes.values()].find(({ connection }) => connection.gaveUp)?.connection.gaveUp;
  }

  readonly place: Placer = (testCase) => {
    const trial = this.lanes.get(testCase.request.endian)?.stock.add(testCase) ?? "not-executed";
    if (typeof trial === "string") return new Unfit(`no self-checking program can hold it. ${REASONS[trial]}`);
    this.trials.set(trial.testCase.request, trial);
    return trial.testCase;
  };

  expectMore(): () => void {
    return this.gathering.expectMore();
  }

  async ask(request: Request, group?: string): Promise<Response> {
    const lane = request.op === "execute" ? this.lanes.get(request.endian) : undefined;
    return lane?.connection.ask(request, group) ?? UNPLACED;
  }

  async close(): Promise<void> {
    await Promise.all([...this.lanes.values()].map(({ connection }) => connection.close()));
  }

  private toolOf(bench: Bench, channel: Channel): BatchTool<Stocked> {
    return {
      hello: this.hello,
      size: BATCH_CASES,
      patience: channel === "write" ? PATIENCE.writing : PATIENCE.silent,
      prepare: (request) => {
        const item = this.trials.get(request);
        return item ? { item, parts: item.mnemonics } : { response: UNPLACED };
      },
      fitting: (trials) => fitting(trials, channel),
      launch: (trials) => (channel === "write" ? launchWriting(bench, trials) : launchSilent(bench, channel, trials)),
    };
  }
}
