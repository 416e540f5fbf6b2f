import { type Case, isOp, type Mask } from "../generator/contract/case.js";
import type { Hello } from "../generator/contract/protocol.js";
import { isDataRegister, remembered } from "../reference/encoding/names.js";
import type { StatusBit } from "../spec/registers.js";
import { spec } from "../spec/spec.js";
import { parseHex } from "../support/hex.js";
import { ignoredOf } from "./fit/ignored.js";
import { fieldKindOf } from "./judge/verdict.js";

// Which doubtful points a case can tell anything about. A case lists all that it met, though their bits may have been
// overwritten, be open for another reason, or be such as the implementation does not have.

const EVERYTHING = "everything";
const fieldOf = ({ register, name }: StatusBit): string => `${register.toUpperCase()}.${name}`;
const STATUS_FIELDS = [...spec.statusBits.values()].map((bit) => ({ field: fieldOf(bit), ...bit }));
const isStatus = (field: string): boolean => /^(SR|EMR)\./.test(field);

/** Whether a word of a point's `affects` can stand for a field of a difference. */
function concerns(target: string, field: string): boolean {
  const bit = spec.statusBits.get(target);
  if (bit) return field === fieldOf(bit);
  if (target === EVERYTHING) return true;
  if (target === "cycles" || target === "SR.reserved") return field === target;
  if (target === "LFn") return field.startsWith("SR.LF");
  if (target === "Ln" || target === "LCn") return fieldKindOf(field) === target;
  if (target === "extension" || target === "low-word") return isDataRegister(field);
  return field !== "cycles" && !isStatus(field) && fieldKindOf(field) !== "Ln";
}

const affects = (id: string, field: string): boolean | undefined =>
  spec.points.get(id)?.affects.some((target) => concerns(target, field));

/** Those of some points that put one of some fields in doubt. */
export const pointsOn = (points: readonly string[], fields: readonly string[]): string[] =>
  points.filter((id) => fields.some((field) => affects(id, field)));

/** A case's own fields are few, unlike those of differences, which have addresses. */
const affectsOwn = remembered((id) => remembered((field) => affects(id, field)));

function fieldsIn({ registers = {}, memory, cycles, everything }: Mask, open: Mask | undefined): string[] {
  const fields: string[] = [];
  if (memory) fields.push("memory");
  if (cycles && !open?.cycles) fields.push("cycles");
  if (everything) fields.push("pc");
  for (const name in registers) {
    const [doubtful = "0", unjudged = "0"] = [registers[name], open?.registers?.[name]];
    if (name !== "sr" && name !== "emr") {
      if (doubtful !== unjudged) fields.push(name);
      continue;
    }
    const bits = parseHex(doubtful) & ~parseHex(unjudged);
    for (const { register, mask, field } of STATUS_FIELDS) if (register === name && mask & bits) fields.push(field);
  }
  return fields;
}

/** The doubtful points that a case met and, if it ran, the fields that are doubtful at its end. */
export interface Stakes {
  readonly points: readonly string[];
  readonly fields?: readonly string[];
}

export function stakesOf(testCase: Case): Stakes | undefined {
  if (!isOp(testCase, "execute")) return testCase.points && { points: testCase.points };
  const { doubtful, open } = testCase;
  return doubtful && { points: doubtful.points, fields: fieldsIn(doubtful, open) };
}

/** The doubtful points with which an implementation agrees by passing a case. */
export function pointsAtStake({ points, fields }: Stakes, { cycles, ignore }: Hello): readonly string[] {
  const ignored = ignoredOf(ignore);
  const isJudged = (field: string): boolean | undefined => (field === "cycles" ? cycles : !ignored?.touches(field));
  const judged = fields?.filter(isJudged);
  return judged ? points.filter((id) => judged.some(affectsOwn(id))) : points;
}
