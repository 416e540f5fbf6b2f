import { encodeSet } from "../../../reference/encoding/encode.js";
import type { ExecutionSet, Instruction, Operand } from "../../../reference/encoding/instruction.js";
import { unconditional } from "../../../reference/encoding/instruction.js";
import { printSet } from "../../../reference/syntax/print.js";
import { parseSet } from "../../../reference/syntax/resolve.js";
import type { Trait } from "../../../spec/form.js";
import { type Items, itemsIn, mayStandAnywhere, shadowOf } from "./hazards.js";

/** A set, its one instruction, or its text. In text, `@` marks a label, and a branch to one says `<` or `>`. */
export type Line = string | ExecutionSet | Instruction;

const LABEL = /@(\w+)/;
/** Programs are full of the same few lines. Those with random numbers must not pile up. */
const MOST_REMEMBERED = 1024;

/** What is known of a set wherever it stands. */
class Facts {
  readonly words: readonly number[];
  readonly items: Items;
  readonly shadow: number;
  readonly mayStandAnywhere: boolean;

  constructor(readonly set: ExecutionSet) {
    this.words = encodeSet(set, 0);
    this.items = itemsIn(set);
    this.shadow = shadowOf(this.items);
    this.mayStandAnywhere = mayStandAnywhere(this.items);
  }
}

const remembered = new Map<string, Facts>();

function factsOf(text: string): Facts {
  let facts = remembered.get(text);
  if (facts) return facts;
  facts = new Facts(parseSet(text, 0));
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  remembered.set(text, facts);
  return facts;
}

/** One set of a listing. Its label, if it has one, stands for address 0 until the listing is linked. */
export class Entry {
  readonly facts: Facts;
  readonly text: string;
  readonly label: string | undefined;

  constructor(line: Line) {
    if (typeof line === "string") {
      this.label = line.includes("@") ? LABEL.exec(line)?.[1] : undefined;
      this.facts = factsOf(this.label ? line.replace(LABEL, "*") : line);
      this.text = line;
    } else {
      this.facts = new Facts("form" in line ? unconditional(line) : line);
      this.text = printSet(this.facts.set, { address: 0 });
      this.label = undefined;
    }
  }

  has(trait: Trait): boolean {
    return this.facts.set.members.some(({ instruction }) => instruction.form.traits.has(trait));
  }

  /** The label is the first operand of the last instruction. */
  pointingAt(address: number): ExecutionSet {
    const { members } = this.facts.set;
    const { condition, instruction } = members.at(-1)!;
    const [first, ...rest] = instruction.operands;
    const operand: Operand =
      first?.kind === "target" ? { ...first, address } : { kind: "immediate", value: address | 0 };
    return {
      members: [...members.slice(0, -1), { condition, instruction: { ...instruction, operands: [operand, ...rest] } }],
    };
  }
}
