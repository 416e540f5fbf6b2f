import type { Clock } from "./clock.js";
import { Does, does } from "./deeds.js";
import { OVE } from "./flags.js";
import type { Loops } from "./loops.js";
import type { Memory } from "./memory.js";
import { MOST_FUSED_SETS, RegionWriter } from "./region.js";
import type { RegisterFile } from "./register-file.js";
import type { BoundSet } from "./schedule.js";
import type { Sequencer } from "./sequencer.js";
import type { SetCache } from "./set-cache.js";

/** A set that has run less often is not worth its place in a region. */
const WARM_RUNS = 16;

interface Parts {
  readonly registers: RegisterFile;
  readonly memory: Memory;
  readonly sequencer: Sequencer;
  readonly loops: Loops;
  readonly clock: Clock;
  readonly cache: SetCache;
}

/** Whether nothing can fall due in a region but by its own sets. */
export const isCalm = ({ sequencer, clock, registers }: Parts): boolean =>
  sequencer.dueAt > clock.sets + MOST_FUSED_SETS && !registers.sr.has(OVE);

let made = 0;

/** One function for some sets, which jumps within itself. */
function regionOf(parts: Parts, sets: readonly BoundSet[], entries: readonly BoundSet[]): BoundSet["fused"] {
  const { registers, sequencer, loops, clock, cache, memory } = parts;
  const writer = new RegionWriter(cache.generation, memory.hasDevice);
  const body = sets.map((set, index) => {
    const following = sets[index + 1]?.address === set.next ? sets[index + 1] : undefined;
    const label = entries.includes(set) ? `case ${entries.indexOf(set)}:` : "";
    return `${label}${writer.set(set, following && !entries.includes(following) ? following : undefined)}${following ? "" : "break;"}`;
  });
  // Functions with the same text would share their type feedback, so each gets a number.
  const source = `
    return function region${++made}(set, lastEntry) {
      do {
        switch (set.entry) {${body.join("")}}
        if (sequencer.dueAt <= clock.sets) sequencer.complete();
        set = cache.at(registers.pc);
      } while (set !== undefined && set.fused === region${made} && clock.sets <= lastEntry && isCalm());
    };`;
  const { sr, emr } = registers;
  const scope = { registers, sr, emr, sequencer, loops, clock, cache, isCalm: () => isCalm(parts) };
  try {
    const make = new Function(...Object.keys(scope), ...writer.names.values(), source);
    return make(...Object.values(scope), ...writer.names.keys());
  } catch (error) {
    // Where making code from text is forbidden, the sets go on running one by one.
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}

/** Fuses the warm sets of a path that has just run. A region can be entered where the path came to it from elsewhere. */
export function fuse(parts: Parts, path: readonly BoundSet[]): void {
  const targets = new Set(path.filter((set, index) => index === 0 || path[index - 1]!.next !== set.address));
  const warm = [...new Set(path)].filter((set) => set.runs >= WARM_RUNS && parts.cache.at(set.address) === set);
  for (const set of warm) set.runs = 0;
  const sets = warm.filter((set) => !does(set, Does.interfere)).sort((a, b) => a.address - b.address);
  const size = Math.ceil(sets.length / Math.ceil(sets.length / MOST_FUSED_SETS));
  for (let first = 0; first < sets.length; first += size) {
    const some = sets.slice(first, first + size);
    const entries = some.filter((set, index) => targets.has(set) || some[index - 1]?.next !== set.address);
    const fused = regionOf(parts, some, entries);
    for (const [entry, set] of entries.entries()) Object.assign(set, { fused, entry });
  }
}
