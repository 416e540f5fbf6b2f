import type { ExecutionSet } from "../../../reference/encoding/instruction.js";
import type { Form } from "../../../spec/form.js";
import type { Condition } from "../../../spec/prefixes.js";
import { anySet, DATA_FORMS } from "./operands.js";
import type { Scene } from "./scene.js";

const TESTS = DATA_FORMS.filter(({ writes }) => writes.includes("T"));
const SUBGROUPS: readonly (readonly Condition[])[] = [
  ["ift"],
  ["iff"],
  ["ift"],
  ["iff"],
  ["ift", "iff"],
  ["ift", "always"],
  ["iff", "always"],
];

export const testSet = (scene: Scene): ExecutionSet => anySet(scene, { forms: TESTS, size: 1 });

export const conditionalSet = (scene: Scene, forms?: readonly Form[]): ExecutionSet =>
  anySet(scene, { forms, conditions: scene.chooser.pick(SUBGROUPS) });
