import type { Case } from "../../generator/contract/case.js";
import { type ExecutionSet, isNop } from "../../reference/encoding/instruction.js";
import { isIsap } from "../../reference/encoding/isap.js";
import { meaningOf } from "../../reference/syntax/meaning.js";
import { parseSet } from "../../reference/syntax/resolve.js";
import { parseHex } from "../../support/hex.js";
import type { Dialect } from "./spelling.js";
import { readingsOf, Unreadable } from "./styles.js";

/** A full set has fewer, in any style. */
const MOST_PIECES = 48;

/** The set of a case, if it holds an ISAP opcode. A tool that knows no ISAP may refuse it. */
export function isapSetOf({ request, expected }: Case<"decode">): ExecutionSet | undefined {
  if (!("text" in expected && expected.text.includes("{"))) return undefined;
  return parseSet(expected.text, parseHex(request.address), { lenient: true });
}

const coreOf = (set: ExecutionSet): ExecutionSet => ({
  ...set,
  members: set.members.filter((member) => !isIsap(member) && !isNop(member)),
});

/**
 * Whether a text shows the core instructions of a set with an ISAP opcode, and no other. The manual gives the opcode no
 * text, so any one stretch that is no core instruction may stand for it.
 */
export function showsCoreOf(expected: ExecutionSet, text: string, address: number, dialect: Dialect): boolean {
  const wanted = coreOf(expected);
  const { content } = meaningOf(wanted);
  const setsIn = (part: string): ExecutionSet[] =>
    readingsOf(/\w/.test(part) ? part : "nop", address, dialect).flatMap((reading) =>
      reading instanceof Unreadable ? [] : [coreOf(reading.set)],
    );
  const isRight = (set: ExecutionSet): boolean => meaningOf(set).content === content;
  const whole = setsIn(text);
  if (whole.some(isRight)) return true;
  if (whole.some(({ members }) => members.length >= wanted.members.length && members.length > 0)) return false;

  const pieces = text.match(/\s*(?:[[\]{};|]|[^\s[\]{};|]+)/g) ?? [];
  if (pieces.length > MOST_PIECES) return false;
  for (let start = 0; start < pieces.length; start++) {
    for (let end = start + 1; end <= pieces.length; end++) {
      const rest = [...pieces.slice(0, start), " ", ...pieces.slice(end)].join("");
      if (setsIn(rest).some(isRight) && !hidesInstruction(pieces.slice(start, end), setsIn)) return true;
    }
  }
  return false;
}

/** Whether some pieces in a row are a core instruction. */
const hidesInstruction = (pieces: readonly string[], setsIn: (part: string) => ExecutionSet[]): boolean =>
  pieces.some((_, start) =>
    pieces.some((_, end) => setsIn(pieces.slice(start, end + 1).join("")).some(({ members }) => members.length > 0)),
  );
