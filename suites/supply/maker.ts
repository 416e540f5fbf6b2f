import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { range } from "../../support/lists.js";
import { MIB } from "../../support/sizes.js";

/** About twice what a thread holds. With less for its young objects, it spends a quarter of its time on collecting. */
const HEAP = { maxOldGenerationSizeMb: 128, maxYoungGenerationSizeMb: 24 };
/** So that a thread has its next pack while this one is busy. */
const PACKS_ASKED = 2;
const MOST_BYTES_AHEAD = 8 * MIB;

/** Threads that make packs ahead of the run. They only save time: what they fail to make, the caller makes. */
export class Maker {
  /** The packs that each has been asked for. */
  private readonly threads = new Map<Worker, string[]>();
  /** Without those that went into the cache. */
  private readonly made = new Map<string, Buffer>();
  private bytesAhead = 0;
  /** The id of the first pack that no thread has been asked for. */
  private next: string | undefined;
  private wake = (): void => {};

  /** `task` tells a thread what to make. `wanted` has the packs' ids, in the order in which they will be taken. */
  constructor(
    entry: "case-maker" | "fuzz-maker",
    task: unknown,
    threads: number,
    private readonly wanted: Iterator<string, void>,
  ) {
    this.advance();
    // The sources have no such entry.
    if (availableParallelism() < 2 || import.meta.url.endsWith(".ts")) return;
    try {
      for (const _ of range(threads))
        this.add(
          new Worker(new URL(`../../cli/${entry}.js`, import.meta.url), {
            workerData: task,
            execArgv: [],
            resourceLimits: HEAP,
          }),
        );
    } catch {
      // The system may have no room for a thread.
    }
    this.askAhead();
  }

  get isAtWork(): boolean {
    return this.threads.size > 0;
  }

  /** Waits for a pack, if it is on its way. It gives none that is in the cache. */
  async take(id: string): Promise<Buffer | undefined> {
    while ([...this.threads.values()].some((asked) => asked.includes(id)))
      await new Promise<void>((settle) => {
        this.wake = settle;
      });
    if (this.next === id) this.advance();
    const pack = this.made.get(id);
    this.made.delete(id);
    this.bytesAhead -= pack?.length ?? 0;
    this.askAhead();
    return pack;
  }

  readonly close = (): void => {
    for (const thread of this.threads.keys()) this.end(thread);
  };

  /** Asks for no more packs. Each thread ends once it has made those that it was asked for. */
  windDown(): void {
    this.next = undefined;
  }

  private add(thread: Worker): void {
    const asked: string[] = [];
    this.threads.set(thread, asked);
    thread.on("error", () => {}).on("exit", () => this.end(thread));
    thread.on("message", (pack: Uint8Array | undefined) => {
      const id = asked.shift() as string;
      if (pack) this.made.set(id, Buffer.from(pack.buffer, pack.byteOffset, pack.length));
      this.bytesAhead += pack?.length ?? 0;
      this.askAhead();
      this.wake();
    });
  }

  private end(thread: Worker): void {
    void thread.terminate();
    this.threads.delete(thread);
    this.wake();
  }

  private advance(): void {
    this.next = this.wanted.next().value ?? undefined;
  }

  private askAhead(): void {
    for (const [thread, asked] of this.threads) {
      while (asked.length < PACKS_ASKED && this.next !== undefined && this.bytesAhead < MOST_BYTES_AHEAD) {
        asked.push(this.next);
        thread.postMessage(this.next);
        this.advance();
      }
      if (asked.length === 0 && this.next === undefined) this.end(thread);
    }
  }
}
