import type { CaseGroup } from "../../generator/contract/case.js";
import { type Selection, selectGroups } from "../../generator/select.js";
import { CaseCache } from "./cache.js";
import { pack } from "./layout.js";
import { Backgrounds } from "./registers.js";

/** Which cases to make. */
export type Order = Selection & { readonly seed: number };

/** Gives the pack of each group of an order, from the cache if it is there. */
export class Packer {
  readonly groups: readonly CaseGroup[];
  readonly backgrounds: Backgrounds;
  private readonly cache: CaseCache | undefined;

  constructor(readonly order: Order) {
    this.groups = selectGroups(order);
    this.backgrounds = new Backgrounds(order.seed);
    // A filter may take only a part of a group.
    this.cache = order.filter?.length ? undefined : CaseCache.for(order.seed);
  }

  isCached({ id }: CaseGroup): boolean {
    return this.cache?.has(id) ?? false;
  }

  packAt(index: number): Buffer {
    const group = this.groups[index] as CaseGroup;
    const cached = this.cache?.read(group.id);
    if (cached) return cached;
    const made = pack(group.cases(this.order.seed), this.backgrounds);
    this.cache?.write(group.id, made);
    return made;
  }
}
