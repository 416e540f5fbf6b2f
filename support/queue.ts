/** First in, first out. An array's `shift` moves all that is left, which costs more than a case does. */
export class Queue<T> {
  private items: T[] = [];
  private head = 0;

  get length(): number {
    return this.items.length - this.head;
  }

  /** Counted from the oldest. */
  at(place: number): T | undefined {
    return place >= 0 && place < this.length ? this.items[this.head + place] : undefined;
  }

  push(item: T): void {
    this.items.push(item);
  }

  shift(): T | undefined {
    const item = this.at(0);
    if (++this.head > this.length) [this.items, this.head] = [this.items.slice(this.head), 0];
    return item;
  }

  takeAll(): T[] {
    const all = this.items.slice(this.head);
    [this.items, this.head] = [[], 0];
    return all;
  }
}
