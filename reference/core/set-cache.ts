import { WORD_BYTES } from "../../spec/pattern.js";
import { MAX_SET_WORDS } from "../encoding/instruction.js";
import { unsigned16 } from "./bits.js";
import type { Memory } from "./memory.js";
import type { BoundSet } from "./schedule.js";

const SLOTS = 1 << 15;
/** Few, so that the sets of a short run die young. */
const RECENT_SLOTS = 1 << 9;
const NO_WORDS: readonly number[] = Array.from({ length: MAX_SET_WORDS }, () => 0);
const slotOf = (address: number): number => (address >> 1) & (SLOTS - 1);

/** The sets that memory holds, each decoded and bound once. */
export class SetCache {
  /** Changes whenever the sets are forgotten. */
  generation = 0;

  private readonly sets = new Array<BoundSet | undefined>(SLOTS).fill(undefined);
  private readonly filledSlots = new Uint16Array(SLOTS);
  private filled = 0;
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
    let set = this.recent[slot % RECENT_SLOTS];
    if (set?.address === address && set.decoded && this.holds(address, set.decoded.words)) {
      set.runs = 0;
      set.fused = undefined;
    } else {
      const words = NO_WORDS.slice();
      for (let index = 0; index < words.length; index++) words[index] = this.wordAt(address, index);
      set = this.bind(words, address);
    }
    this.memory.watch(address, set.decoded?.words.length ?? MAX_SET_WORDS);
    if (this.sets[slot] === undefined) this.filledSlots[this.filled++] = slot;
    this.sets[slot] = this.recent[slot % RECENT_SLOTS] = set;
    return set;
  }

  private wordAt(address: number, index: number): number {
    return unsigned16(this.memory.read((address + index * WORD_BYTES) | 0, WORD_BYTES));
  }

  private holds(address: number, words: readonly number[]): boolean {
    let index = 0;
    while (index < words.length && words[index] === this.wordAt(address, index)) index++;
    return index === words.length;
  }

  forget(): void {
    while (this.filled > 0) this.sets[this.filledSlots[--this.filled]!] = undefined;
    this.generation++;
  }

  /** For when the same words are to be bound in another way. */
  forgetAll(): void {
    this.forget();
    this.recent.fill(undefined);
  }
}
