import type { Case } from "../../generator/contract/case.js";
import { type Hello, PROTOCOL_VERSION, type Request } from "../../generator/contract/protocol.js";
import { DEFAULT_SEED } from "../../generator/drafting/random.js";
import { REASONS } from "../../generator/export/selfcheck/omission.js";
import { machineOf, Offset, PROGRAM_BYTES } from "../../generator/export/selfcheck/state.js";
import { Stock, type Stocked } from "../../generator/export/selfcheck/stock.js";
import { VECTORS_UNIT } from "../../generator/placement/layout.js";
import { ENDIANS, type Endian } from "../../spec/endian.js";
import { InputError } from "../../support/input.js";
import type { Breakdowns } from "../adapters/breakdowns.js";
import { type Connection, type ConnectionOptions, type Response, Withheld } from "../adapters/connection.js";
import { ignoredOf } from "../fit/ignored.js";
import { type Limits, spaceOf } from "../fit/limits.js";
import { type Placer, Unfit } from "../fit/unfit.js";
import { openFor } from "../fit/unknown.js";
import { BatchConnection, type BatchTool } from "../tools/batches.js";
import { Launcher } from "../tools/launch.js";
import { Tool } from "../tools/tool.js";
import { Bench, type Starter } from "./bench.js";
import { launchSilent } from "./narrow.js";
import { type Channel, channelOf } from "./probe.js";
import { launchWriting } from "./written.js";

const KIB = 1024;
/** The harness, and room for some cases. */
const LEAST_PROGRAM_BYTES = Offset.cases + 5 * KIB;
/** A few programs' worth, as the last program of each batch is only part full. */
const BATCH_CASES = 6000;
/** Finding one failure by exit status takes several launches. */
const PATIENCE = { writing: 200, silent: 20 };

/** The lowest place that holds a whole program, or else the largest. */
function roomIn({ memory }: Limits): { origin: number; size: number } {
  const rooms = spaceOf(memory)?.stretches.map(({ start, end }) => {
    const origin = Math.ceil(start / VECTORS_UNIT) * VECTORS_UNIT;
    return { origin, size: Math.min(end - origin, PROGRAM_BYTES) };
  }) ?? [{ origin: 0, size: PROGRAM_BYTES }];
  const best = rooms.reduce((a, b) => (b.size > a.size ? b : a));
  if (best.size >= LEAST_PROGRAM_BYTES) return best;
  throw new InputError(
    `--simulator needs ${LEAST_PROGRAM_BYTES / KIB} KiB of --memory in one piece, from a multiple of ${VECTORS_UNIT / KIB} KiB`,
  );
}

/** Those of one program, with at most one that needs a clear flag unless the program can say that it had none. */
function fitting(trials: readonly Stocked[], writes: boolean): number {
  const needy = writes ? -1 : trials.findIndex(({ flags }) => flags.needed);
  const end = trials.findIndex(
    ({ program, flags }, at) => program !== trials[0]?.program || (needy >= 0 && at > needy && flags.needed),
  );
  return end < 0 ? trials.length : end;
}

/** One byte order of a simulator. */
class Lane {
  readonly connection: Connection;
  private readonly stock: Stock;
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

class SimulatorConnection implements Connection {
  readonly window = BATCH_CASES;
  readonly batch = BATCH_CASES;
  readonly place: Placer = (testCase) =>
    this.lanes.get(testCase.request.endian)?.place(testCase) ?? new Unfit(UNPLACED.reason);

  constructor(
    readonly hello: Hello,
    private readonly lanes: ReadonlyMap<Endian, Lane>,
  ) {}

  get gaveUp(): string | undefined {
    return [...this.lanes.values()].find(({ connection }) => connection.gaveUp)?.connection.gaveUp;
  }

  async ask(request: Request, group?: string): Promise<Response> {
    const lane = request.op === "execute" ? this.lanes.get(request.endian) : undefined;
    return lane?.connection.ask(request, group) ?? UNPLACED;
  }

  async close(): Promise<void> {
    await Promise.all([...this.lanes.values()].map(({ connection }) => connection.close()));
  }
}

/** A simulator that runs ELF files, by the way to start it. */
export function simulatorOf(launcherOf: (options: ConnectionOptions) => Starter): Tool {
  // A run may connect several times, and each probe is a launch.
  const channels = new Map<Endian, Channel | InputError>();
  return new Tool(async (options: ConnectionOptions & Limits, breakdowns) => {
    const launcher = launcherOf(options);
    const { origin, size } = roomIn(options);
    const hidden = (name: string): number => ignoredOf(options.ignore)?.of(name) ?? 0;
    const endian: Endian[] = [];
    const hello: Hello = { protocol: PROTOCOL_VERSION, name: launcher.name, version: "", ops: ["execute"], endian };
    const lanes = new Map<Endian, Lane>();
    for (const each of ENDIANS) {
      const bench = new Bench(launcher, machineOf(DEFAULT_SEED, each, origin, { size, hidden }));
      const channel = channels.get(each) ?? (await channelOf(bench));
      channels.set(each, channel);
      if (channel instanceof InputError) continue;
      endian.push(each);
      lanes.set(each, new Lane(bench, channel, hello, options, breakdowns));
    }
    if (lanes.size === 0) throw channels.get("big");
    return new SimulatorConnection(hello, lanes);
  });
}

/** `{}` stands for the file in its command. */
export const simulatorTool = (command: string): Tool =>
  simulatorOf((options) => new Launcher(command, "simulator", options));
