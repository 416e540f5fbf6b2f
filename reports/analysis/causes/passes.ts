import { createHash } from "node:crypto";
import { remembered } from "../../../reference/encoding/names.js";
import type { Row } from "./population.js";

const HASH_BYTES = 5;
/** A bound for long fuzzing. */
const MOST_ROWS = 120_000;

/** A sum of hashes tells a list of features at less cost than a text. */
export interface Feature {
  readonly name: string;
  readonly hash: number;
  readonly index: number;
}

/** The tables allow some thousand features, so these stay for the life of the process. */
const NAMES: string[] = [];

export const featureNamed = remembered(
  (name): Feature => ({
    name,
    hash: createHash("sha1").update(name).digest().readUIntBE(0, HASH_BYTES),
    index: NAMES.push(name) - 1,
  }),
);

export const hashOf = (features: readonly Feature[]): number => features.reduce((sum, { hash }) => sum + hash, 0);

/** The passed cases, counted by their features. They are mere numbers, for the sake of a run in which all is well. */
export class Passes {
  private readonly places = new Map<number, number>();
  private readonly hashes: number[] = [];
  private readonly counts: number[] = [];
  /** The features of all rows, and where those of each end. */
  private indexes = new Int32Array(0);
  private readonly ends: number[] = [];

  add(features: readonly Feature[]): void {
    const hash = hashOf(features);
    // A map is much faster with a small integer for a key. Where that is taken, the next one serves.
    let key = hash | 0;
    let place = this.places.get(key);
    while (place !== undefined && this.hashes[place] !== hash) place = this.places.get(++key);
    if (place !== undefined) (this.counts[place] as number)++;
    else if (this.counts.length < MOST_ROWS) this.places.set(key, this.addRow(features, hash));
  }

  private addRow(features: readonly Feature[], hash: number): number {
    let end = this.ends.at(-1) ?? 0;
    if (end + features.length > this.indexes.length) {
      const larger = new Int32Array(2 * (end + features.length));
      larger.set(this.indexes);
      this.indexes = larger;
    }
    for (const { index } of features) this.indexes[end++] = index;
    this.ends.push(end);
    this.hashes.push(hash);
    return this.counts.push(1) - 1;
  }

  rows(): Row[] {
    return this.counts.map((count, place) => {
      const features = new Array<string>((this.ends[place] as number) - (this.ends[place - 1] ?? 0));
      for (let at = 0, start = this.ends[place - 1] ?? 0; at < features.length; at++)
        features[at] = NAMES[this.indexes[start + at] as number] as string;
      return { features, count };
    });
  }
}
