import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { range } from "../../support/lists.js";
import { MIB } from "../../support/sizes.js";

const ENTRY = new URL("../../cli/case-maker.js", import.meta.url);
/** About twice what a thread holds. */
const HEAP = { maxOldGenerationSizeMb: 96, maxYoungGenerationSizeMb: 12 };
/** Each takes over 100 MB. */
const MOST_THREADS = 2;
/** So that a thread has its next group while this one is busy. */
const GROUPS_ASKED = 2;
const MOST_BYTES_AHEAD = 16 * MIB;
/** Fewer are made before a thread has warmed up. */
const LEAST_GROUPS = 48;

/** Threads that make packs ahead of the run. They only save time: what they fail to make, the caller makes. */
export class Maker {
  /** The groups that each has been asked for. */
  private readonly threads = new Map<Worker, string[]>();
  /** Without those that went into the cache. */
  private readonly made = new Map<string, Buffer>();
  private bytesAhead = 0;
  private wake = (): void => {};

  /** `wanted` has the groups' ids, in the order in which they will be taken. */
  constructor(
    seed: number,
    private readonly wanted: string[],
  ) {
    // The sources have no such entry.
    if (wanted.length < LEAST_GROUPS || availableParallelism() < 2 || import.meta.url.endsWith(".ts")) return;
    try {
      for (const _ of range(MOST_THREADS))
        this.add(new Worker(ENTRY, { workerData: seed, execArgv: [], resourceLimits: HEAP }));
    } catch {
      // The system may have no room for a thread.
    }
    this.askAhead();
  }

  /** Waits for a pack, if it is on its way. It gives none that is in the cache. */
  async take(id: string): Promise<Buffer | undefined> {
    while ([...this.threads.values()].some((asked) => asked.includes(id)))
      await new Promise<void>((settle) => {
        this.wake = settle;
      });
    if (this.wanted[0] === id) this.wanted.shift();
    const pack = this.made.get(id);
    this.made.delete(id);
    this.bytesAhead -= pack?.length ?? 0;
    this.askAhead();
    return pack;
  }

  readonly close = (): void => {
    for (const thread of this.threads.keys()) this.end(thread);
  };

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

  private askAhead(): void {
    const { wanted } = this;
    for (const [thread, asked] of this.threads) {
      while (asked.length < GROUPS_ASKED && wanted.length > 0 && this.bytesAhead < MOST_BYTES_AHEAD) {
        asked.push(wanted.shift() as string);
        thread.postMessage(asked.at(-1));
      }
      if (asked.length === 0 && wanted.length === 0) this.end(thread);
    }
  }
}
