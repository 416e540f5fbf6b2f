import { registerIndex } from "../../../spec/spec.js";
import { physical } from "../../oracle/places.js";
import { common, without } from "../../oracle/uncertainty.js";
import { probeOf } from "./probe.js";
import type { Setting, Use } from "./uses.js";

// A case tells something only if the write changes the state, and the reader's result depends on that.

const MOST_ROLLS = 12;
/** The AGU shifts right by one, or left by one or two. */
const UNDOING_SHIFTS = [2, 1 / 2, 1 / 4];

/** Starts the piece at a value that the writer changes, and if a value is wished for, at one that leads to it. */
export function tuneWriter({ scene, stage }: Setting, { instruction }: Use): void {
  const { draft } = scene;
  const { register, flag, wish, roll } = stage;
  if (!instruction || !register || (!flag && (wish === undefined || instruction.form.group === "bit-mask"))) return;
  const probe = probeOf(scene, instruction);
  const name = physical(flag?.register ?? register, draft.get("sr"));
  const written = (): number => probe().values[registerIndex(name)]!;
  if (!flag) {
    const beforeASum = draft.get(name) + wish! - written();
    const leadsToWish = (first: number): boolean => {
      draft.set(name, first);
      return written() === wish;
    };
    const firsts = [beforeASum, ...UNDOING_SHIFTS.map((factor) => Math.floor(wish! * factor))];
    draft.set(name, firsts.find(leadsToWish) ?? beforeASum);
    return;
  }
  // Most values leave a flag clear.
  const wantsSet = roll !== undefined && !scene.chooser.oneIn(4);
  for (let left = MOST_ROLLS; wantsSet && left > 0 && common(written(), flag.mask) === 0; left--) roll();
  const isSet = common(written(), flag.mask) !== 0;
  draft.set(name, without(draft.get(name), flag.mask) + (isSet ? 0 : flag.mask));
}

/** Rolls the other values until the reader's outcome under the wished value is not that under the old one. */
export function tuneReader({ scene, stage }: Setting, { instruction }: Use): void {
  const { draft } = scene;
  const { register, flag, wish, roll } = stage;
  if (!instruction || !register || wish === undefined || !roll || flag) return;
  const probe = probeOf(scene, instruction);
  const [index, old] = [registerIndex(register), draft.get(register)];
  const depends = (): boolean => {
    draft.set(register, wish);
    const fresh = probe();
    draft.set(register, old);
    const stale = probe();
    return (
      fresh.stores !== stale.stores || fresh.values.some((value, at) => at !== index && value !== stale.values[at])
    );
  };
  for (let left = MOST_ROLLS; left > 0 && !depends(); left--) roll();
}
