import type { Case } from "../../generator/contract/case.js";
import { type DecodedSet, decodeSets } from "../../reference/encoding/decode.js";
import type { ExecutionSet } from "../../reference/encoding/instruction.js";
import { meaningOf } from "../../reference/syntax/meaning.js";
import { printDecoded } from "../../reference/syntax/print.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { pointNamed } from "../../spec/spec.js";
import { hex16, parseHex } from "../../support/hex.js";
import { InputError } from "../../support/input.js";
import { readCount, readString, readWords } from "../adapters/values.js";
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

export function judgeDecode(testCase: Case<"decode">, reply: Record<string, unknown>): Verdict {
  const { expected, request } = testCase;
  const wanted = "text" in expected ? expected.text : "illegal";
  if (reply.illegal === true)
    return "illegal" in expected ? PASSED : mismatch(testCase, { field: "text", expected: wanted, actual: "illegal" });
  const [text, length] = [readString(reply.text, "text"), readCount(reply.length, "length")];
  const texts = [{ field: "text", expected: wanted, actual: text }];
  if ("illegal" in expected) return mismatch(testCase, ...texts);
  if (length !== expected.length) {
    return mismatch(
      testCase,
      { field: "length", expected: String(expected.length), actual: String(length) },
      ...(text === wanted ? [] : texts),
    );
  }
  if (text === wanted) return PASSED;
  if (text.length > LONGEST_SET) return mismatch(testCase, ...texts);
  const address = parseHex(request.address);
  let given: ExecutionSet;
  try {
    given = parseSet(text, address, { lenient: true });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return mismatch(testCase, { field: "text", expected: wanted, actual: `${text}  ; ${error.message}` });
  }
  return compareSets(testCase, [parseSet(wanted, address)], [given], () => texts);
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
