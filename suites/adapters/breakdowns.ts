import { Withheld } from "./connection.js";
import { type Fault, MISTAKES, Silence } from "./fault.js";

/**
 * When a run gives up, unless `maxRestarts` says otherwise. A crash costs little, and an unfinished simulator may crash
 * on most instructions. A silence costs a whole deadline. Random cases have no families, so nothing else bounds them.
 */
export const DEFAULT_LIMITS = { breakdowns: 5000, silences: 50, inFuzzing: 100 } as const;
/** The breakdowns after which the rest of a family is withheld. */
export const FAMILY_LIMITS = { inARow: 3, inAll: 10 } as const;
/** What ends a run that has had no reply at all. The first instructions of a run may just be the ones not built yet. */
export const HOPELESS = { breakdowns: 20 * FAMILY_LIMITS.inARow, silences: 2 * FAMILY_LIMITS.inARow } as const;

interface Family {
  inARow: number;
  inAll: number;
  withheld?: Withheld;
}

/** Counts the crashes and hangs of all processes of an adapter, and decides what is still worth asking of it. */
export class Breakdowns {
  /** Why nothing is, once that is so. */
  gaveUp: string | undefined;
  private hasReplied = false;
  private total = 0;
  private silences = 0;
  private unflushed = 0;
  private readonly families = new Map<string | undefined, Family>();

  constructor(private readonly maxRestarts?: number) {}

  withheld(family: string | undefined): Withheld | undefined {
    return this.known(family)?.withheld;
  }

  replied(family: string | undefined): void {
    this.hasReplied = true;
    const known = this.known(family);
    if (known) known.inARow = 0;
  }

  count(fault: Fault, family: string | undefined): Fault {
    this.total++;
    if (fault instanceof Silence) this.silences++;
    if (fault.mistake === "flush") this.unflushed++;
    if (family !== undefined) this.countIn(family);
    this.gaveUp ??= this.reasonToGiveUp(family === undefined ? DEFAULT_LIMITS.inFuzzing : DEFAULT_LIMITS.breakdowns);
    return fault;
  }

  /** Even an empty map would hash the name. */
  private known(family: string | undefined): Family | undefined {
    return this.families.size > 0 ? this.families.get(family) : undefined;
  }

  private countIn(name: string): void {
    const family = this.families.get(name) ?? { inARow: 0, inAll: 0 };
    this.families.set(name, family);
    family.inARow++;
    family.inAll++;
    if (family.inARow >= FAMILY_LIMITS.inARow || family.inAll >= FAMILY_LIMITS.inAll)
      family.withheld = new Withheld("not run: the adapter kept breaking down on cases like these");
  }

  private reasonToGiveUp(defaultLimit: number): string | undefined {
    const { total, silences, maxRestarts } = this;
    if (this.unflushed >= FAMILY_LIMITS.inARow) return MISTAKES.flush.title.toLowerCase();
    if (total > (maxRestarts ?? defaultLimit))
      return `the adapter broke down ${total} times, more than --max-restarts allows`;
    if (maxRestarts !== undefined) return undefined;
    if (silences > DEFAULT_LIMITS.silences)
      return `the adapter missed its deadline ${silences} times; --max-restarts allows more`;
    const isHopeless = !this.hasReplied && (total >= HOPELESS.breakdowns || silences >= HOPELESS.silences);
    return isHopeless ? `the adapter broke down on all of its first ${total} cases` : undefined;
  }
}
