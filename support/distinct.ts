/** A few distinct names, in the order of their coming. Each case has several such lists, and a `Set` costs far more. */
export class Distinct {
  readonly list: string[] = [];

  add(name: string): this {
    if (!this.list.includes(name)) this.list.push(name);
    return this;
  }
}
