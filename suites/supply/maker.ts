import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { MIB } from "../../support/sizes.js";

const ENTRY = new URL("../../cli/case-maker.js", import.meta.url);
/** Without a limit, a heap grows to four times what it holds. */
const HEAP = { maxOldGenerationSizeMb: 160, maxYoungGenerationSizeMb: 24 };
/** So that the thread has its next group while this one is busy. */
const GROUPS_ASKED = 4;
const MOST_BYTES_AHEAD = 16 * MIB;
/** Fewer are made before a thread has warmed up. */
const LEAST_GROUPS = 48;

/**
 * A thread that makes packs ahead of the run. It only saves time: what it fails to make, the caller makes. There is no
 * second one, as each takes some 200 MB.
 */
export class Maker {
  private worker: Worker | undefined;
  private readonly asked: string[] = [];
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
      this.worker = new Worker(ENTRY, { workerData: seed, execArgv: [], resourceLimits: HEAP });
    } catch {
      return;
    }
    this.worker.on("error", () => {}).on("exit", this.close);
    this.worker.on("message", ({ buffer, byteOffset, length }: Uint8Array) => {
      this.made.set(this.asked.shift() as string, Buffer.from(buffer, byteOffset, length));
      this.bytesAhead += length;
      this.askAhead();
      this.wake();
    });
    this.askAhead();
  }

  /** Waits for a pack, if it is on its way. */
  async take(id: string): Promise<Buffer | undefined> {
    while (this.worker && this.asked.includes(id))
      await new Promise<void>((settle) => {
        this.wake = settle;
      });
    const pack = this.made.get(id);
    this.made.delete(id);
    this.bytesAhead -= pack?.length ?? 0;
    this.askAhead();
    return pack;
  }

  readonly close = (): void => {
    void this.worker?.terminate();
    this.worker = undefined;
    this.wake();
  };

  private askAhead(): void {
    const { asked, wanted, worker } = this;
    while (worker && asked.length < GROUPS_ASKED && wanted.length > 0 && this.bytesAhead < MOST_BYTES_AHEAD) {
      asked.push(wanted.shift() as string);
      worker.postMessage(asked.at(-1));
    }
    if (asked.length === 0 && wanted.length === 0) this.close();
  }
}
