import type { CaseGroup } from "../contract/case.js";

export const sequenceGroups = (): CaseGroup[] => [];
