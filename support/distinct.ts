/** Most cases have several short lists, for which a `Set` costs far more than a search. */
const LONGEST_SEARCH = 48;

/** Distinct names, in the order of their coming. */
export class Distinct {
  readonly list: string[] = [];
  private index: Set<string> | undefined = undefined;

  add(name: string): this {
    const { list, index } = this;
    if (index ? index.has(name) : list.includes(name)) return this;
    list.push(name);
    if (index) index.add(name);
    else if (list.length > LONGEST_SEARCH) this.index = new Set(list);
    return this;
  }
}
