import { setImmediate as nextTurn } from "node:timers/promises";
import type { Case } from "../../generator/contract/case.js";
import type { Hello } from "../../generator/contract/protocol.js";
import type { SelectedGroup } from "../../generator/select.js";
import { MIB } from "../../support/sizes.js";
import type { Connection } from "../adapters/connection.js";
import { isDemanding } from "../fit/fit.js";
import { Maker } from "./maker.js";
import { casesIn, type PackedCase } from "./pack.js";
import { fittingPacker, type Packer, packerFor } from "./packer.js";

/** Each takes over 100 MB. */
const THREADS = 2;
/** Fewer are made before a thread has warmed up. */
const LEAST_GROUPS = 48;

/** Only a run with very many failures grows by so much. The threads then leave it their room. */
const CROWDED_GROWTH = 340 * MIB;
/** Failures lie in the heap, whose growth therefore counts sooner. */
const EARLY_GROWTH = { rss: 280 * MIB, heapUsed: 80 * MIB };

function isCrowded(start: NodeJS.MemoryUsage): boolean {
  const { rss, heapUsed } = process.memoryUsage();
  return rss - start.rss > (heapUsed - start.heapUsed > EARLY_GROWTH.heapUsed ? EARLY_GROWTH.rss : CROWDED_GROWTH);
}

/** Takes every `count`th case, beginning with the `index`th. The index counts from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** What a thread is told: the seed, and the hello to fit the cases to, if any. */
export interface Task {
  readonly seed: number;
  readonly hello: Hello | undefined;
}

/** The cases of a run, group by group: from the cache, from another thread, or made here. */
export class Supply {
  /** From 0 to 1. */
  progress = 0;
  private readonly packer: Packer;
  /** The pack of the first case, once it has been looked for. */
  private first: { readonly group: SelectedGroup; readonly pack: Buffer } | undefined;

  constructor(
    private readonly groups: readonly SelectedGroup[],
    private readonly seed: number,
    private readonly shard: Shard = { index: 1, count: 1 },
  ) {
    this.packer = packerFor(seed);
  }

  isEmpty(): boolean {
    const open = this.opener();
    return !this.groups.some((group) => {
      this.first = { group, pack: this.packOf(group) };
      return !open(group, this.first.pack).next().done;
    });
  }

  *cases(): Generator<Case> {
    const open = this.opener();
    for (const group of this.groups) for (const packed of open(group, this.packOf(group))) yield packed.unpack();
  }

  async *lots({ hello, place }: Connection, signal: AbortSignal): AsyncGenerator<Iterable<PackedCase>> {
    const { groups, seed } = this;
    // A filter picks by what a case is before it is fitted.
    const fits = isDemanding(hello) && !place && !groups.some(({ partOf }) => partOf);
    const packer = fits ? fittingPacker(this.packer, seed, hello) : this.packer;
    const open = this.opener();
    const missing = groups.filter((group) => (fits || group !== this.first?.group) && !packer.cache?.has(group.id));
    const threads = missing.length < LEAST_GROUPS ? 0 : THREADS;
    const task: Task = { seed, hello: fits ? hello : undefined };
    const maker = new Maker("case-maker", task, threads, missing.map(({ id }) => id).values());
    const atStart = process.memoryUsage();
    signal.addEventListener("abort", maker.close);
    try {
      for (const [index, group] of groups.entries()) {
        if (maker.isAtWork && isCrowded(atStart)) maker.windDown();
        const made = await maker.take(group.id);
        // A filter may leave nothing of many groups in a row, and a signal must still be heard.
        if (group.partOf) await nextTurn();
        if (signal.aborted) return;
        yield open(group, made ?? (fits ? packer.packOf(group) : this.packOf(group)));
        this.progress = (index + 1) / groups.length;
      }
    } finally {
      signal.removeEventListener("abort", maker.close);
      maker.close();
    }
  }

  private packOf(group: SelectedGroup): Buffer {
    return group === this.first?.group ? this.first.pack : this.packer.packOf(group.partOf?.whole ?? group);
  }

  /** Opens packs in turn, as a shard counts the cases across them. */
  private opener(): (group: SelectedGroup, pack: Buffer) => Generator<PackedCase> {
    const { shard, packer } = this;
    let seen = 0;
    return function* ({ partOf }, pack) {
      for (const packed of casesIn(pack, packer.backgrounds))
        if ((!partOf || partOf.takes(packed.unpack())) && seen++ % shard.count === shard.index - 1) yield packed;
    };
  }
}
