import { TWO_31 } from "../../reference/core/bits.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { registerNamed } from "../../spec/spec.js";
import type { Origin } from "./origins.js";
import { joined, type Space, type Stretch } from "./space.js";
import type { Trace } from "./trace.js";

/** Where an address of a case goes, if it is one that moves. */
export type Layout = (address: number) => number | undefined;

/** VBA is a multiple of this. */
export const VECTORS_UNIT = -registerNamed("vba").mask;

/** Stretches that must keep their distances. */
interface Group {
  readonly members: Stretch[];
  hasVectors: boolean;
}

/** A group around the top of memory starts below 0. */
function spanOf({ members }: Group): Stretch {
  const hull = (stretches: readonly Stretch[]): Stretch => joined(stretches, ADDRESS_SPACE)[0]!;
  const lowered = members.map(({ start, end }) =>
    start < TWO_31 ? { start, end } : { start: start - ADDRESS_SPACE, end: end - ADDRESS_SPACE },
  );
  const [plain, wrapped] = [hull(members), hull(lowered)];
  return wrapped.end - wrapped.start < plain.end - plain.start ? wrapped : plain;
}

const originsOf = ({ origins: { registers, operands, loads } }: Trace): Origin[] => [
  ...registers.values(),
  ...operands.values(),
  ...Array.from(loads.values(), ({ origin }) => origin),
];

/** The memory of a case, in the pieces that can move apart. */
export class Regions {
  private readonly groups = new Map<Stretch, Group>();
  private readonly stretches: readonly Stretch[];

  /** What has at most `gap` bytes between it stays together. */
  constructor(stretches: readonly Stretch[], gap: number, trace: Trace) {
    this.stretches = joined(stretches, gap);
    for (const stretch of this.stretches) this.groups.set(stretch, { members: [stretch], hasVectors: false });
    this.tie([0, ADDRESS_SPACE - 1], false);
    for (const { addresses, vectorBase } of originsOf(trace))
      if (addresses.size > 0) this.tie(addresses, vectorBase !== undefined);
  }

  /**
   * Finds room for each piece, at the lowest address that differs from its own by a multiple of `unit`. What lies in
   * the space already stays. Gives nothing if the room runs out, and else also the end of what it has used.
   */
  layOut(space: Space, unit: number): { moved: Layout; end: number } | undefined {
    const shifts = new Map<Group, number>();
    let free = space.stretches;
    let last = 0;
    const take = (group: Group, shift: number, { start, end }: Stretch): void => {
      shifts.set(group, shift);
      last = Math.max(last, end + shift);
      free = free
        .flatMap((each) => [
          { start: each.start, end: Math.min(each.end, start + shift) },
          { start: Math.max(each.start, end + shift), end: each.end },
        ])
        .filter((each) => each.start < each.end);
    };
    const groups = [...new Set(this.groups.values())];
    for (const group of groups)
      if (group.members.every(({ start, end }) => space.holds(start, end - start)))
        for (const member of group.members) take(group, 0, member);
    for (const group of groups.filter((each) => !shifts.has(each))) {
      const span = spanOf(group);
      const step = group.hasVectors ? Math.max(unit, VECTORS_UNIT) : unit;
      const shiftInto = ({ start }: Stretch): number => Math.ceil((start - span.start) / step) * step;
      const room = free.find((each) => span.end + shiftInto(each) <= each.end);
      if (!room) return undefined;
      take(group, shiftInto(room), span);
    }
    const moved: Layout = (address) => {
      const group = this.groupAt(address);
      return group && (address + shifts.get(group)!) >>> 0;
    };
    return { moved, end: last };
  }

  private groupAt(address: number): Group | undefined {
    const stretch = this.stretches.find(({ start, end }) => address >= start && address < end);
    return stretch && this.groups.get(stretch);
  }

  private tie(addresses: Iterable<number>, hasVectors: boolean): void {
    let first: Group | undefined;
    for (const address of addresses) {
      const group = this.groupAt(address);
      if (!group) continue;
      first ??= group;
      first.hasVectors ||= hasVectors || group.hasVectors;
      if (group === first) continue;
      first.members.push(...group.members);
      for (const member of group.members) this.groups.set(member, first);
    }
  }
}
