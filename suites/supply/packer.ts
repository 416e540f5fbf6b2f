import type { CaseGroup } from "../../generator/contract/case.js";
import { CaseCache } from "./cache.js";
import { pack } from "./layout.js";
import { Backgrounds } from "./registers.js";

/** Gives the packs of whole groups for one seed, from the cache if they are there. */
export class Packer {
  readonly backgrounds: Backgrounds;
  readonly cache: CaseCache | undefined;

  constructor(readonly seed: number) {
    this.backgrounds = new Backgrounds(seed);
    this.cache = CaseCache.for(seed);
  }

  packOf(group: CaseGroup): Buffer {
    const cached = this.cache?.read(group.id);
    if (cached) return cached;
    const made = pack(group.cases(this.seed), this.backgrounds);
    this.cache?.write(group.id, made);
    return made;
  }
}
