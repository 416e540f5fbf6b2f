import type { Condition } from "../../spec/prefixes.js";
import { encodeSet, GroupingError, NOP_WORD } from "../encoding/encode.js";
import { type Instruction, MAX_SET_WORDS, type Member, NOP } from "../encoding/instruction.js";
import { lengthOf } from "../encoding/layout.js";
import type { SelectOptions } from "../encoding/select.js";
import { trimmed } from "../syntax/parse.js";
import { resolveInstruction, UNKNOWN_ISAP } from "../syntax/resolve.js";
import type { AssembledMember, Place } from "./program.js";
import type { SetStatement, Unit } from "./statements.js";

/** How an instruction's size is chosen when the text does not say. */
type Sizing = (isKnown: boolean, index: number) => SelectOptions;

const NONE: readonly string[] = [];

function resolveMembers(set: SetStatement, unit: Unit, sizing: Sizing): void {
  const { diagnostics, symbols, options } = unit;
  const members: AssembledMember[] = [];
  let condition: Condition = "always";
  set.provisional = false;
  for (const { item, place } of set.items) {
    if (item.kind === "condition") condition = item.condition;
    else if (item.kind === "mark") set[item.mark] = true;
    else if (item.kind === "instruction") {
      const scope = symbols.contextAt(set.turn, set.address);
      const instruction = diagnostics.attempt(place, (): Instruction => {
        for (const operand of item.operands) if (operand.kind !== "register") operand.value?.(scope);
        const { size, words } = sizing(!scope.unknown, members.length);
        return resolveInstruction(item, scope, { size, words, lenient: options.tolerant });
      });
      const { file, line, column, source } = place;
      const undefinedSymbols = scope.unknown ? [...scope.unknown] : NONE;
      set.provisional ||= undefinedSymbols.length > 0;
      set.faulty ||= !instruction;
      members.push({
        instruction: instruction ?? NOP,
        condition,
        text: item.text,
        undefinedSymbols,
        file,
        line,
        column,
        source,
      });
    } else if (!options.tolerant) {
      diagnostics.report(place, UNKNOWN_ISAP);
      set.faulty = true;
    }
  }
  set.members = trimmed(members);
}

/** Encodes the members and the pads. A set that has no encoding gets NOPs of about its length. */
export function encodeMembers(set: SetStatement): void {
  const { markA, markB, address } = set;
  const members: Member[] = [...set.members];
  // A set of ISAP instructions alone still takes a word.
  const count = Math.max(members.length, 1) + set.pads;
  while (members.length < count) members.push({ instruction: NOP, condition: members.at(-1)?.condition ?? "always" });
  try {
    set.groupingError = undefined;
    set.words = trimmed(encodeSet({ members, markA, markB }, address));
  } catch (error) {
    if (!(error instanceof GroupingError)) throw error;
    set.groupingError = error.message;
    set.words = new Array<number>(Math.min(lengthOf(members), MAX_SET_WORDS)).fill(NOP_WORD);
  }
}

/**
 * Fixes a set's length at its address. A value that is not known yet takes the long form, as with the vendor's
 * assembler, unless only the short form leaves the set an encoding.
 */
export function sizeSet(set: SetStatement, unit: Unit): void {
  resolveMembers(set, unit, (isKnown) => ({ size: isKnown ? undefined : ">" }));
  encodeMembers(set);
  if (!set.groupingError || !set.provisional || set.faulty) return;
  resolveMembers(set, unit, (isKnown) => ({ size: isKnown ? undefined : "<" }));
  encodeMembers(set);
}

function faultIn(
  { items, groupingError, place }: SetStatement,
  tolerant: boolean | undefined,
): [Place, string] | undefined {
  if (items.length === 0) return [place, "the set has no instruction"];
  const bare = items.find(
    ({ item }, index) => item.kind === "condition" && (items[index + 1]?.item.kind ?? "condition") === "condition",
  );
  if (bare) return [bare.place, "the condition has no instruction after it"];
  return groupingError && !tolerant ? [place, groupingError] : undefined;
}

/** Gives a set its final words, of the length that it was given. */
export function finishSet(set: SetStatement, unit: Unit): void {
  const { members: sized, words } = set;
  if (set.provisional) {
    // A faulty set is resolved too, as it may have more to report.
    const keepsLength = !set.faulty;
    resolveMembers(set, unit, (_, index) =>
      keepsLength ? { words: sized[index]!.instruction.form.pattern.words } : {},
    );
    if (!set.faulty) encodeMembers(set);
  }
  if (set.faulty) return;
  const fault = faultIn(set, unit.options.tolerant);
  if (fault) unit.diagnostics.report(...fault);
  else if (set.words.length !== words.length) {
    unit.diagnostics.report(set.place, "the set's length depends on a value that comes later: define that first");
  }
}
