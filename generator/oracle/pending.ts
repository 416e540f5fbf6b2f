import type { Observation } from "./observation.js";
import type { Uncertainty } from "./uncertainty.js";

export type Change<Seen = Observation> = (marks: Uncertainty, seen: Seen) => void;

/** Changes in the order of their coming. Nearly every set has some, so each takes one small object. */
class Changes {
  private first: Entry | undefined = undefined;
  private last: Entry | undefined = undefined;

  add<Seen>(change: Change<Seen>, marks: Uncertainty, seen: Seen): void {
    const entry = { change: change as Change<unknown>, marks, seen, next: undefined };
    if (this.last) this.last.next = entry;
    else this.first = entry;
    this.last = entry;
  }

  make(): void {
    for (let entry = this.first; entry; entry = entry.next) entry.change(entry.marks, entry.seen);
    this.first = this.last = undefined;
  }
}

interface Entry {
  readonly change: Change<unknown>;
  readonly marks: Uncertainty;
  readonly seen: unknown;
  next: Entry | undefined;
}

/** Changes that wait for the end of the set, like an instruction's own writes. */
export class Pending {
  readonly erasures = new Changes();
  readonly additions = new Changes();

  settle(): void {
    this.erasures.make();
    this.additions.make();
  }
}
