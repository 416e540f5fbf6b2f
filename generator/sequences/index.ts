import type { CaseGroup } from "../contract/case.js";
import { exceptionGroups } from "../interrupts/internal.js";
import { HOT_CODE, SAME_CODE } from "./again.js";
import { DEPTHS } from "./depths.js";
import { groupOf } from "./family.js";
import { EDITED_FRAMES } from "./frames.js";
import { LONG_PROGRAMS } from "./long/index.js";
import { LOOP_STATE } from "./loop-state.js";
import { NEIGHBOURS } from "./neighbours.js";
import { PAIR_FAMILIES } from "./pairs/index.js";
import { REMEMBERED_CODE } from "./remembered.js";
import { STRAIGHT_RUNS } from "./runs.js";
import { SPECIAL_CASES } from "./special-cases.js";
import { WIDTH_FAMILIES } from "./widths.js";

const FAMILIES = [
  ...PAIR_FAMILIES,
  LOOP_STATE,
  ...SPECIAL_CASES,
  ...NEIGHBOURS,
  ...WIDTH_FAMILIES,
  DEPTHS,
  EDITED_FRAMES,
  ...REMEMBERED_CODE,
  STRAIGHT_RUNS,
  SAME_CODE,
  HOT_CODE,
  LONG_PROGRAMS,
];

export const sequenceGroups = (): CaseGroup[] => [...FAMILIES.map(groupOf), ...exceptionGroups()];
