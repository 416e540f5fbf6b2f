import type { Case } from "../../generator/contract/case.js";
import { Makers } from "./makers.js";
import { casesIn, type PackedCase } from "./pack.js";
import { type Order, Packer } from "./packer.js";

/** Takes every `count`th case, beginning with the `index`th. The index counts from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** The cases of a run, group by group: from the cache, from other threads, or made here. */
export class Supply {
  /** From 0 to 1. */
  progress = 0;
  private readonly packer: Packer;
  /** The packs that it took to find the first case. */
  private readonly first: Buffer[] = [];

  constructor(
    order: Order,
    private readonly shard?: Shard,
  ) {
    this.packer = new Packer(order);
  }

  isEmpty(): boolean {
    const open = this.opener();
    return !this.packer.groups.some((_, index) => {
      this.first[index] = this.packer.packAt(index);
      return !open(this.first[index]).next().done;
    });
  }

  *cases(): Generator<Case> {
    const open = this.opener();
    for (const index of this.packer.groups.keys())
      for (const packed of open(this.packer.packAt(index))) yield packed.unpack();
  }

  async *lots(signal: AbortSignal): AsyncGenerator<Iterable<PackedCase>> {
    const { packer, first } = this;
    const { groups } = packer;
    const open = this.opener();
    const makers = new Makers(
      packer.order,
      groups.flatMap((group, index) => (first[index] || packer.isCached(group) ? [] : [index])),
    );
    signal.addEventListener("abort", makers.close);
    try {
      for (const index of groups.keys()) {
        const pack = first[index] ?? (await makers.take(index));
        if (signal.aborted) return;
        yield open(pack ?? packer.packAt(index));
        this.progress = (index + 1) / groups.length;
      }
    } finally {
      signal.removeEventListener("abort", makers.close);
      makers.close();
    }
  }

  /** Opens packs in turn, as a shard counts the cases across them. */
  private opener(): (pack: Buffer) => Generator<PackedCase> {
    const { shard, packer } = this;
    if (!shard) return (pack) => casesIn(pack, packer.backgrounds);
    let seen = 0;
    return function* (pack) {
      for (const packed of casesIn(pack, packer.backgrounds))
        if (seen++ % shard.count === shard.index - 1) yield packed;
    };
  }
}
