import type { ExecutionSet } from "../../../reference/encoding/instruction.js";
import { clashOf } from "../../../reference/rules/grouping.js";
import { type Item, itemsOf, unwritten } from "../../../reference/rules/item.js";
import { Rulebook } from "../../../reference/rules/rulebook.js";
import { spec } from "../../../spec/spec.js";

// How far apart the programming rules want two sets. A set takes at least a cycle, so cycles are counted as sets.

/** The rules on one set are kept elsewhere, and their classes would cost more than all the rest. */
const SHAPES: readonly string[] = ["distance", "slot", "position", "target"];
const book = new Rulebook(
  spec.rules.map((rule) => ({ ...rule, clauses: rule.clauses.filter(({ shape }) => SHAPES.includes(shape)) })),
);
const DISTANCES = book.shaped("distance");
const NOWHERE = unwritten(0);
export const LONGEST_DISTANCE = Math.max(...DISTANCES.map(({ count }) => count));

export type Items = readonly Item[];
export const itemsIn = (set: ExecutionSet): Items => itemsOf(book, set, () => NOWHERE);

/** The most sets that anything may have to wait after these instructions. */
export function shadowOf(items: Items): number {
  let most = 0;
  for (const { profile } of items)
    for (const { first, count } of DISTANCES) if (count > most && profile.classes.has(first)) most = count;
  return most;
}

/** The sets that must stand between two. */
export function distanceBetween(earlier: Items, later: Items): number {
  let most = 0;
  for (const second of later) {
    for (const check of second.profile.following) {
      if (check.shape !== "distance" || check.count <= most) continue;
      if (earlier.some((first) => clashOf(check, first, second))) most = check.count;
    }
  }
  return most;
}

export const mayFillSlot = (jump: Items, slot: Items): boolean =>
  slot.every((second) =>
    second.profile.following.every(
      (check) => check.shape !== "slot" || !jump.some((first) => clashOf(check, first, second)),
    ),
  );

const POSITIONED = [...new Set(book.shaped("position").flatMap(({ at, second }) => (at === "entry" ? [] : [second])))];

/** Whether no rule keeps these instructions away from some place in a loop. */
export const mayStandAnywhere = (items: Items): boolean =>
  items.every(({ profile }) => !POSITIONED.some((each) => profile.classes.has(each)));

/** The last sets of a loop on which some rule bears. */
export const LOOP_END_SETS = 1 + Math.max(...book.at("LA").map(({ from }) => -from));
