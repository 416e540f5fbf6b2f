import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { range } from "../../support/lists.js";
import { MIB } from "../../support/sizes.js";

const ENTRY = new URL("../../cli/case-maker.js", import.meta.url);
/** Each has a heap of its own, and more would pass 500 MB. */
const MOST_THREADS = 2;
/** Without a limit, a heap grows to four times what it holds. */
const HEAP = { maxOldGenerationSizeMb: 160 };
/** So that a thread has its next group while this one is busy. */
const GROUPS_EACH = 4;
const MOST_BYTES_AHEAD = 32 * MIB;
/** Fewer are made before a thread has warmed up. */
const LEAST_GROUPS = 48;

interface Thread {
  readonly worker: Worker;
  readonly asked: string[];
}

/** Threads that make packs ahead of the run. They only save time: what they fail to make, the caller makes. */
export class Makers {
  private readonly threads = new Set<Thread>();
  private readonly made = new Map<string, Buffer>();
  private bytesAhead = 0;
  private wake = (): void => {};

  /** `wanted` has the groups' ids, in the order in which they will be taken. */
  constructor(
    seed: number,
    private readonly wanted: string[],
  ) {
    // The sources have no such entry.
    const isWorthIt = wanted.length >= LEAST_GROUPS && !import.meta.url.endsWith(".ts");
    for (const _ of range(isWorthIt ? Math.min(MOST_THREADS, availableParallelism() - 1) : 0)) this.start(seed);
    this.handOut();
  }

  /** Waits for a pack, if it is on its way. */
  async take(id: string): Promise<Buffer | undefined> {
    while ([...this.threads].some(({ asked }) => asked.includes(id)))
      await new Promise<void>((settle) => {
        this.wake = settle;
      });
    if (this.wanted[0] === id) this.wanted.shift();
    const pack = this.made.get(id);
    this.made.delete(id);
    this.bytesAhead -= pack?.length ?? 0;
    this.handOut();
    return pack;
  }

  readonly close = (): void => {
    for (const thread of this.threads) this.end(thread);
  };

  private start(seed: number): void {
    let worker: Worker;
    try {
      worker = new Worker(ENTRY, { workerData: seed, execArgv: [], resourceLimits: HEAP });
    } catch {
      return;
    }
    const thread: Thread = { worker, asked: [] };
    this.threads.add(thread);
    worker.on("error", () => {}).on("exit", () => this.end(thread));
    worker.on("message", ({ buffer, byteOffset, length }: Uint8Array) => {
      this.made.set(thread.asked.shift() as string, Buffer.from(buffer, byteOffset, length));
      this.bytesAhead += length;
      this.handOut();
      this.wake();
    });
  }

  private handOut(): void {
    for (const thread of this.threads) {
      const { asked, worker } = thread;
      while (asked.length < GROUPS_EACH && this.wanted.length > 0 && this.bytesAhead < MOST_BYTES_AHEAD) {
        asked.push(this.wanted.shift() as string);
        worker.postMessage(asked.at(-1));
      }
      if (asked.length === 0 && this.wanted.length === 0) this.end(thread);
    }
  }

  private end(thread: Thread): void {
    this.threads.delete(thread);
    void thread.worker.terminate();
    this.wake();
  }
}
