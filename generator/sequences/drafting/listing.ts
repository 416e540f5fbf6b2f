import { CLEARANCE, LONGEST_SHORT_LOOP } from "../../programs/loops.js";
import { Entry, type Line } from "./entry.js";
import { distanceBetween, LONGEST_DISTANCE, LOOP_END_SETS, mayFillSlot } from "./hazards.js";
import { marked, type Part } from "./link.js";

const PAD = new Entry("nop");

/** Code that stands after the end of a program, or at an address of its own. */
export interface Section {
  readonly parts: readonly Part[];
  readonly needs: ReadonlySet<Section>;
}

/** The sets that may have run just before some set, nearest first. Where paths meet there are several of each age. */
type Recent = readonly (readonly Entry[])[];

const merged = (a: Recent, b: Recent = []): Recent =>
  (a.length > b.length ? a : b).map((_, age) => [...(a[age] ?? []), ...(b[age] ?? [])]);

/** A stretch of code in the making. It puts in the fewest NOPs with which the programming rules hold. */
export class Listing implements Section {
  readonly parts: Part[] = [];
  readonly needs = new Set<Section>();
  private recent: Recent = [];
  private readonly arriving = new Map<string, Recent>();
  private readonly passed = new Set<string>();
  /** How many of the last sets a loop may end in. */
  private plainSets = Number.POSITIVE_INFINITY;

  /** Text that ends in a colon is a label. `slot` is for a delayed jump, and gives way to a NOP where it must. */
  add(line: Line, slot?: Line): this {
    if (typeof line === "string" && line.endsWith(":")) return this.label(line.slice(0, -1));
    const entry = new Entry(line);
    if (!entry.has("cof")) return this.waitFor(entry).put(entry);
    const { label, facts } = entry;
    // Only at a label further on is it known what comes next.
    const forward = label !== undefined && !this.passed.has(label) && !entry.has("call") ? label : undefined;
    const mayFill = ({ facts: { items, shadow } }: Entry): boolean =>
      mayFillSlot(facts.items, items) && distanceBetween(facts.items, items) === 0 && (shadow === 0 || !!forward);
    const wanted = entry.has("delayed") ? new Entry(slot ?? PAD.text) : undefined;
    const filler = wanted && (mayFill(wanted) ? wanted : PAD);
    if (!forward) this.settle(1);
    if (filler) this.waitFor(filler, 1);
    this.waitFor(entry).put(entry);
    if (filler) this.put(filler);
    this.plainSets = 0;
    if (forward) this.arriving.set(forward, merged(this.recent, this.arriving.get(forward)));
    return this;
  }

  label(label: string): this {
    this.recent = merged(this.recent, this.arriving.get(label));
    this.passed.add(label);
    this.plainSets = 0;
    this.parts.push({ label });
    return this;
  }

  org(address: number): this {
    this.parts.push({ org: address >>> 0 });
    return this;
  }

  pad(sets: number): this {
    for (let left = sets; left > 0; left--) this.put(PAD);
    return this;
  }

  /** Pads until anything may come, once `after` more sets have. */
  settle(after = 0): this {
    return this.padFor(({ facts }) => facts.shadow - after);
  }

  /** Pads until a loop may end here and start again. */
  endLoop(): this {
    this.pad(LOOP_END_SETS - this.plainSets);
    const first = this.parts.filter((part) => "entry" in part).slice(0, LONGEST_DISTANCE);
    for (const [offset, { entry }] of first.entries()) this.waitFor(entry, offset);
    return this;
  }

  get isShortLoop(): boolean {
    return this.parts.length <= LONGEST_SHORT_LOOP;
  }

  /** Takes the body of a loop that is enabled already. */
  addLoop(loop: number, top: string, { parts, needs, recent }: Listing): this {
    this.pad(CLEARANCE).parts.push({ directive: `loopstart${loop}` }, { label: top });
    this.append({ parts: [...marked(parts), { directive: `loopend${loop}` }], needs });
    this.recent = recent;
    return this;
  }

  /** Takes code that was made apart, and that ends settled. */
  append({ parts, needs }: Section): this {
    this.settle();
    for (const part of parts) this.parts.push(part);
    for (const section of needs) this.needs.add(section);
    this.recent = [];
    this.plainSets = 0;
    return this;
  }

  private waitFor({ facts: { items } }: Entry, after = 0): this {
    return this.padFor(({ facts }) => (facts.shadow > 0 ? distanceBetween(facts.items, items) - after : 0));
  }

  private padFor(distanceFrom: (earlier: Entry) => number): this {
    let sets = 0;
    for (let age = 0; age < this.recent.length; age++)
      for (const earlier of this.recent[age]!) sets = Math.max(sets, distanceFrom(earlier) - age);
    return this.pad(sets);
  }

  private put(entry: Entry): this {
    this.parts.push({ entry });
    this.recent = [[entry], ...this.recent.slice(0, LONGEST_DISTANCE - 1)];
    this.plainSets = entry.facts.mayStandAnywhere ? this.plainSets + 1 : 0;
    return this;
  }
}

/** The parts of all the sections that some code needs, those with an address of their own last. */
export function partsNeededBy({ needs }: Section): Part[] {
  if (needs.size === 0) return [];
  const all = new Set(needs);
  for (const section of all) for (const other of section.needs) all.add(other);
  const isPlaced = ({ parts }: Section): number => Number("org" in parts[0]!);
  return [...all].sort((a, b) => isPlaced(a) - isPlaced(b)).flatMap(({ parts }) => parts);
}
