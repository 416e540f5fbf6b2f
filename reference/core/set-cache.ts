import { WORD_BYTES } from "../../spec/pattern.js";
import { MAX_SET_WORDS } from "../encoding/instruction.js";
import { unsigned16 } from "./bits.js";
import type { Memory } from "./memory.js";
import type { BoundSet } from "./schedule.js";

const SLOTS = 1 << 15;
/** Few, so that the sets of a short run die young. */
const RECENT_SLOTS = 1 << 9;
const slotOf = (address: number): number => (address >> 1) & (SLOTS - 1);

/** The sets that memory holds, each decoded and bound once. */
export class SetCache {
  /** Changes whenever the sets are forgotten. */
  generation = 0;

  private readonly sets = new Array<BoundSet | undefined>(SLOTS).fill(undefined);
  private readonly filledSlots: number[] = [];
  /** These outlast `forget`, and serve again if their words are the same. Tests often run one program on many states. */
  private readonly recent = new Array<BoundSet | undefined>(RECENT_SLOTS).fill(undefined);

  constructor(
    private readonly memory: Memory,
    private readonly bind: (words: readonly number[], address: number) => BoundSet,
  ) {}

  at(address: number): BoundSet | undefined {
    const set = this.sets[slotOf(address)];
    return set !== undefined && set.address === address ? set : undefined;
  }

  fill(address: number): BoundSet {
    const slot = slotOf(address);
    const wordAt = (index: number): number =>
      unsigned16(this.memory.read((address + index * WORD_BYTES) | 0, WORD_BYTES));
    let set = this.recent[slot % RECENT_SLOTS];
    if (set?.address === address && set.decoded?.words.every((word, index) => word === wordAt(index))) {
      set.runs = 0;
      set.fused = undefined;
    } else {
      const words: number[] = [];
      while (words.length < MAX_SET_WORDS) words.push(wordAt(words.length));
      set = this.bind(words, address);
    }
    this.memory.watch(address, set.decoded?.words.length ?? MAX_SET_WORDS);
    if (this.sets[slot] === undefined) this.filledSlots.push(slot);
    this.sets[slot] = this.recent[slot % RECENT_SLOTS] = set;
    return set;
  }

  forget(): void {
    for (const slot of this.filledSlots) this.sets[slot] = undefined;
    this.filledSlots.length = 0;
    this.generation++;
  }

  /** For when the same words are to be bound in another way. */
  forgetAll(): void {
    this.forget();
    this.recent.fill(undefined);
  }
}
