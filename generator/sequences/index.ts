import type { CaseGroup } from "../contract/case.js";
import { exceptionGroups } from "../interrupts/internal.js";
import { HOT_CODE, REMEMBERED_CODE, SAME_CODE } from "./again.js";
import { DEPTH_FAMILIES } from "./depths.js";
import { groupOf } from "./family.js";
import { IDIOM_FAMILIES, LONG_PROGRAMS } from "./long/index.js";
import { LOOP_STATE } from "./loop-state.js";
import { PAIR_FAMILIES } from "./pairs/index.js";
import { STRAIGHT_RUNS } from "./runs.js";
import { WIDTH_FAMILIES } from "./widths.js";

const FAMILIES = [
  ...PAIR_FAMILIES,
  LOOP_STATE,
  ...IDIOM_FAMILIES,
  ...WIDTH_FAMILIES,
  ...DEPTH_FAMILIES,
  ...REMEMBERED_CODE,
  STRAIGHT_RUNS,
  SAME_CODE,
  HOT_CODE,
  LONG_PROGRAMS,
];

export const sequenceGroups = (): CaseGroup[] => [...FAMILIES.map(groupOf), ...exceptionGroups()];
