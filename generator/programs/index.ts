import { ENDIANS, type Endian } from "../../spec/endian.js";
import type { Case, CaseGroup } from "../contract/case.js";
import { backgroundsOf } from "../drafting/backgrounds.js";
import { Draft, usableCase } from "../drafting/draft.js";
import { featureGroup } from "../drafting/groups.js";
import { Random } from "../drafting/random.js";
import { EXCEPTIONS } from "./exceptions.js";
import type { Family } from "./family.js";
import { FLOW_FAMILIES } from "./flow.js";
import { GROUPING_FAMILIES } from "./grouping.js";
import { KERNEL_FAMILIES } from "./kernels.js";
import { LOOP_FAMILIES } from "./loops.js";

const FAMILIES = [...GROUPING_FAMILIES, ...FLOW_FAMILIES, ...LOOP_FAMILIES, EXCEPTIONS, ...KERNEL_FAMILIES];
const TRIES = 50;

function* casesOf({ subject, page, builders }: Family, prefix: string, seed: number): Generator<Case> {
  const random = new Random(seed, prefix);
  for (const [index, builder] of builders().entries()) {
    const attempt = (endian: Endian) =>
      usableCase(TRIES, () => {
        const draft = new Draft(random.pick(backgroundsOf(seed)), endian);
        builder(draft, random);
        return draft.toCase({ id: `${prefix}/${endian}-${index + 1}`, suite: "programs", subject, page });
      });
    // Many simulators are big-endian only, so every program comes in that order, and some in both.
    for (const endian of random.oneIn(4) ? ENDIANS : ENDIANS.slice(0, 1)) yield attempt(endian)!;
  }
}

export const programGroups = (): CaseGroup[] =>
  FAMILIES.map((family) =>
    featureGroup("programs", family.subject, family.page, (prefix, seed) => casesOf(family, prefix, seed)),
  );
