import type { CaseGroup } from "../contract/case.js";
import { EVERYWHERE } from "./everywhere.js";
import { MASK_ACTS } from "./masks.js";
import { SEVERAL_ACTS } from "./several.js";
import { groupsOf } from "./stage.js";
import { WAITING } from "./wait.js";

export const interruptGroups = (): CaseGroup[] =>
  groupsOf("interrupts", [...MASK_ACTS, ...SEVERAL_ACTS, WAITING, ...EVERYWHERE]);
