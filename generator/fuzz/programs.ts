import type { Program } from "../../reference/assembler/assemble.js";
import { LOOPS } from "../../reference/encoding/effects.js";
import type { ExecutionSet, Instruction } from "../../reference/encoding/instruction.js";
import { checkImage } from "../../reference/rules/check.js";
import { printSet } from "../../reference/syntax/print.js";
import { FIRM_FORMS } from "../coverage/ways.js";
import { assembleLines } from "../drafting/draft.js";
import { hasFirmBanks } from "../drafting/picker.js";
import type { Chooser } from "../drafting/random.js";
import { END, labelled } from "../programs/family.js";
import { loopOf } from "../programs/loops.js";
import { distanceBetween, itemsIn } from "../sequences/drafting/hazards.js";
import { instructionsOf, setFrom } from "./express.js";
import { type BlockGene, Digits } from "./genes.js";

/** With a NOP wherever a rule wants one, between the last set and the first too, in case they form a loop. */
function spaced(sets: readonly ExecutionSet[], isLoop: boolean): string[] {
  const items = sets.map(itemsIn);
  return sets.flatMap((set, index) => {
    const next = items[index + 1] ?? (isLoop ? items[0] : undefined);
    return next && distanceBetween(items[index]!, next) > 0 ? [printSet(set), "nop"] : [printSet(set)];
  });
}

const FIRM = new Set(FIRM_FORMS);
/** Any other would put all of its program in doubt. */
const isFirm = (instruction: Instruction): boolean => FIRM.has(instruction.form) && hasFirmBanks(instruction);

/** The lines of a block where it stands, and those that go after the program's end. */
type Shape = (sets: readonly ExecutionSet[], name: string, chooser: Chooser) => [inline: string[], after?: string[]];

const withSlotIf = (mnemonic: string, line: string, slot: string): string[] =>
  mnemonic.endsWith("d") ? [line, slot] : [line];

const straight: Shape = (sets) => [spaced(sets, false)];

const branch: Shape = (sets, name, chooser) => {
  const mnemonic = chooser.pick(["bt", "bf", "btd", "bfd", "jt", "jf", "jtd", "jfd", "bra", "brad"]);
  const [first = "nop", ...rest] = spaced(sets, false);
  const test = chooser.pick(["tsteq d0", "cmpeq d0,d1", "cmphi d2,d3", "cmpgta r0,r1", "deceqa n1"]);
  return [[test, `${mnemonic} ${name}`, first, ...rest, ...labelled(name, ["nop"])]];
};

const loop: Shape = (sets, name, chooser) => {
  const skipTo = chooser.oneIn(2) ? `${name}_end` : undefined;
  const lines = loopOf(
    { loop: chooser.pick(LOOPS), count: `#${chooser.below(4)}`, body: spaced(sets, true), skipTo, label: name },
    () => "nop",
  );
  return [[...lines, ...(skipTo ? labelled(skipTo, ["nop"]) : [])]];
};

const subroutine: Shape = (sets, name, chooser) => {
  const [call, back] = [chooser.pick(["bsr", "jsr", "bsrd", "jsrd"]), chooser.pick(["rts", "rtsd", "rtstk", "rtstkd"])];
  return [
    withSlotIf(call, `${call} ${name}`, "inc d7"),
    labelled(name, [...spaced(sets, false), ...withSlotIf(back, back, "inc d6")]),
  ];
};

const SHAPES = [straight, branch, loop, subroutine];

interface RandomProgram {
  readonly lines: readonly string[];
  readonly assembled: Program;
  /** The random ones, without those that shape the program. */
  readonly instructions: readonly Instruction[];
}

/** Gives nothing for a program that is empty, or breaks a rule. */
export function programFrom(blocks: readonly BlockGene[], address: number): RandomProgram | undefined {
  const [body, tail, instructions]: [string[], string[], Instruction[]] = [[], [], []];
  for (const [index, [shape, genes]] of blocks.entries()) {
    const sets = genes.flatMap((gene) => setFrom(gene, address, isFirm) ?? []);
    if (sets.length === 0) continue;
    const chooser = new Digits(shape);
    const [inline, after = []] = chooser.pick(SHAPES)(sets, `block${index + 1}`, chooser);
    body.push(...(body.length > 0 ? ["nop"] : []), ...inline);
    tail.push(...after);
    instructions.push(...sets.flatMap(instructionsOf));
  }
  const lines = [...body, END, ...tail];
  if (body.length === 0) return undefined;
  const assembled = assembleLines(lines, address, true);
  return checkImage(assembled).length === 0 ? { lines, assembled, instructions } : undefined;
}
