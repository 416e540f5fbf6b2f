import type { Case } from "../../generator/contract/case.js";
import { type DecodedSet, decodeSets } from "../../reference/encoding/decode.js";
import type { ExecutionSet } from "../../reference/encoding/instruction.js";
import { meaningOf } from "../../reference/syntax/meaning.js";
import { printDecoded } from "../../reference/syntax/print.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { pointNamed } from "../../spec/spec.js";
import { dollarHex, hex16, parseHex } from "../../support/hex.js";
import { readCount, readString, readWords } from "../adapters/values.js";
import { isapSetOf, showsCoreOf } from "./isap.js";
import type { Dialect } from "./spelling.js";
import { type Reading, readingsOf, saysIllegal, Unreadable } from "./styles.js";
import { type Difference, PASSED, type Verdict, verdictOn } from "./verdict.js";

/** What a verdict keeps of a text, and what is worth parsing. */
const [LONGEST_TEXT, LONGEST_SET] = [2000, 8000];
const CARRY_ORDER = pointNamed("carry-order");

type Compared = Omit<Difference, "standing">;

const mismatch = ({ standing }: Case<"decode" | "encode">, ...fields: Compared[]): Verdict =>
  verdictOn(
    fields.map(({ field, expected, actual }) => ({ field, expected, actual: actual.slice(0, LONGEST_TEXT), standing })),
  );

/** Sets that differ only in their carry writer rest on how word order picks it, which is inferred. */
function compareSets(
  testCase: Case<"decode" | "encode">,
  expected: readonly ExecutionSet[],
  actual: readonly ExecutionSet[],
  fields: () => Compared[],
): Verdict {
  const [wanted, given] = [expected.map(meaningOf), actual.map(meaningOf)];
  if (wanted.length !== given.length || wanted.some(({ content }, index) => content !== given[index]?.content))
    return mismatch(testCase, ...fields());
  if (wanted.every(({ carry }, index) => carry === given[index]?.carry)) return PASSED;
  const differences = fields().map(
    (field): Difference => ({ ...field, field: `${field.field} (carry order)`, standing: "doubtful" }),
  );
  return verdictOn(differences, [CARRY_ORDER.id]);
}

/** The field of a difference that says which part of a text could not be read. */
export const UNREADABLE = "unreadable";

/** A reply to `decode` that was read from a listing, where the words may have stood at another address. */
export class Listed {
  constructor(
    readonly text: string,
    readonly length: number,
    readonly address: number,
    readonly dialect: Dialect,
  ) {}
}

/** The same when the only difference is what a `;` repeats, as in `sub d0,d0,d1 ; clr d1`. */
function withoutEcho(set: ExecutionSet, text: string, expected: ExecutionSet): ExecutionSet {
  const meanings = set.members.map((member) => meaningOf({ members: [member] }).content);
  const isEcho = expected.members.length === 1 && text.includes(";") && new Set(meanings).size === 1;
  return isEcho ? { ...set, members: set.members.slice(0, 1) } : set;
}

function judgeText(
  testCase: Case<"decode">,
  expected: ExecutionSet,
  shown: Compared,
  { text, address, dialect }: Listed,
): Verdict {
  const readings = readingsOf(text, address, dialect);
  const read = readings.filter((reading): reading is Reading => !(reading instanceof Unreadable));
  const verdicts = read.map(({ set }) =>
    compareSets(testCase, [expected], [withoutEcho(set, text, expected)], () => [shown]),
  );
  const best = verdicts.find((verdict) => verdict === PASSED) ?? verdicts.find(({ points }) => points?.length);
  if (best) return best;
  const lacksOne = read[0] && read[0].set.members.length < expected.members.length;
  const unreadable = read[0] ? lacksOne && read[0].doubtful : readings[0];
  return unreadable instanceof Unreadable
    ? mismatch(testCase, shown, { field: UNREADABLE, expected: "SC140 assembly", actual: unreadable.reason })
    : mismatch(testCase, shown);
}

export function judgeDecode(testCase: Case<"decode">, reply: Record<string, unknown>): Verdict {
  const { expected, request } = testCase;
  const wanted = "text" in expected ? expected.text : "illegal";
  const text = reply.illegal === true ? "illegal" : readString(reply.text, "text");
  if (text === wanted && "length" in expected && reply.length === expected.length && !(reply instanceof Listed))
    return PASSED;
  const isRefused = reply.illegal === true || saysIllegal(text.slice(0, LONGEST_SET));
  // A listing has only its text to say it with, and the word may be the name of the instruction too.
  const isCalledIllegal = reply instanceof Listed && /^illegal\b/i.test(text);
  if ("illegal" in expected && (isRefused || isCalledIllegal)) return PASSED;
  const withIsap = isapSetOf(testCase);
  if (withIsap && isRefused) return PASSED;
  if (reply.illegal === true) return mismatch(testCase, { field: "text", expected: wanted, actual: text });
  const [length, own] = [readCount(reply.length, "length"), parseHex(request.address)];
  const listed = reply instanceof Listed ? reply : new Listed(text, length, own, {});
  if ("illegal" in expected || isRefused || text.length > LONGEST_SET)
    return mismatch(testCase, { field: "text", expected: wanted, actual: text });

  const moved = listed.address === own ? undefined : decodeSets(request.words.map(parseHex), listed.address, 1).sets[0];
  const there = moved ? printDecoded(moved) : wanted;
  const shown = {
    field: "text",
    expected: there === wanted ? wanted : `${there}  ; at ${dollarHex(listed.address)}`,
    actual: text,
  };
  if (length !== expected.length) {
    const lengths = { field: "length", expected: String(expected.length), actual: String(length) };
    return mismatch(testCase, lengths, ...(text === there ? [] : [shown]));
  }
  if (withIsap) {
    const isRight = showsCoreOf(moved ?? withIsap, text, listed.address, listed.dialect);
    return isRight ? PASSED : mismatch(testCase, shown);
  }
  return text === there
    ? PASSED
    : judgeText(testCase, parseSet(there, listed.address, { lenient: true }), shown, listed);
}

/** Encodings of different lengths move the labels, so a target inside the code counts as the number of its set. */
function withTargetsAsSets(sets: readonly DecodedSet[]): readonly ExecutionSet[] {
  if (sets.length < 2) return sets;
  const numberOf = new Map(sets.map(({ address }, index) => [address, -1 - index]));
  return sets.map((set) => ({
    ...set,
    members: set.members.map(({ condition, instruction }) => {
      const operands = instruction.operands.map((operand) =>
        operand.kind === "target" ? { ...operand, address: numberOf.get(operand.address) ?? operand.address } : operand,
      );
      return { condition, instruction: { ...instruction, operands } };
    }),
  }));
}

export function judgeEncode(testCase: Case<"encode">, reply: Record<string, unknown>): Verdict {
  const { expected, request, sized } = testCase;
  const wanted = "words" in expected ? expected.words.join(" ") : `rejected: ${expected.rejected}`;
  if (reply.rejected !== undefined && reply.rejected !== null) {
    const actual = `rejected: ${readString(reply.rejected, "rejected")}`;
    return "rejected" in expected ? PASSED : mismatch(testCase, { field: "words", expected: wanted, actual });
  }
  const words = readWords(reply.words);
  const spelled: Compared = { field: "words", expected: wanted, actual: words.map(hex16).join(" ") };
  if ("rejected" in expected) return mismatch(testCase, spelled);
  if (spelled.actual === wanted) return PASSED;
  if (sized && words.length !== expected.words.length) return mismatch(testCase, spelled);
  const address = parseHex(request.address);
  const { sets } = decodeSets(expected.words.map(parseHex), address);
  const given = decodeSets(words, address, sets.length + 1);
  const textOf = (each: readonly DecodedSet[]): string => each.map((set) => printDecoded(set)).join(" | ");
  const fields = (): Compared[] => [
    spelled,
    { field: "meaning", expected: textOf(sets), actual: given.illegal ?? textOf(given.sets) },
  ];
  return given.illegal
    ? mismatch(testCase, ...fields())
    : compareSets(testCase, withTargetsAsSets(sets), withTargetsAsSets(given.sets), fields);
}
