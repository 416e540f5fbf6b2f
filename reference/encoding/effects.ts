import type { Form, Use } from "../../spec/form.js";
import { spec } from "../../spec/spec.js";
import { rememberingLast } from "../../support/memo.js";
import type { Instruction, MemoryOperand } from "./instruction.js";
import { isDataRegister, isGeneral, modifiedPointer, partOf, registersIn, tagOf } from "./names.js";

/** One side of what an instruction does: what it reads, or what it writes. */
export interface Touched {
  /**
   * Whole registers by their protocol names, and `sp`, `osp` and `ras`. Those that form an address are not here.
   * For the active loop's LCn or SAn, all four are.
   */
  readonly registers: readonly string[];
  /** Single bits of SR and EMR, by their names in upper case. */
  readonly bits: readonly string[];
  readonly memory: boolean;
  /** Whether all its registers are of D, L, R, N and M, as with most instructions. */
  readonly isGeneral: boolean;
}

export interface Effects {
  readonly reads: Touched;
  readonly writes: Touched;
  /** The registers that form a memory operand's address, or its post-update. */
  readonly addressing: readonly string[];
  /** The pointer that a post-update writes. */
  readonly updated: string | undefined;
  /** The one of R0-R7 whose MCTL field picks the arithmetic. */
  readonly modified: string | undefined;
}

export const LOOPS: readonly number[] = spec.registers
  .filter(({ name }) => name.startsWith("lc"))
  .map((_, loop) => loop);

export function memoryOperandOf({ operands }: Instruction): MemoryOperand | undefined {
  for (const operand of operands) if (operand.kind === "memory") return operand;
  return undefined;
}

/** What a list of uses says without the operands, for one loop number or for the active loop. */
interface Fixed extends Omit<Touched, "isGeneral"> {
  readonly places: readonly number[];
  readonly tags: boolean;
  /** With one place, the whole answer for each name that has stood there. */
  readonly byName: Map<string, Touched>;
}

function fixedPartOf({ operands }: Form, uses: readonly Use[], loop: number | undefined): Fixed {
  const loops = loop === undefined ? LOOPS : [loop];
  const places = uses.filter((use) => typeof use === "number");
  const names = uses
    .filter((use) => typeof use === "string")
    .flatMap((name) =>
      /^(LF|LC|SA)n$/.test(name) ? loops.map((number) => name.replace("n", String(number))) : [name],
    );
  const isRegister = (name: string): boolean => !spec.statusBits.has(name) && name !== "Ln" && name !== "stack";
  return {
    places,
    byName: new Map(),
    tags: names.includes("Ln"),
    registers: names.filter(isRegister).map((name) => name.toLowerCase()),
    bits: names.filter((name) => spec.statusBits.has(name)),
    memory: names.includes("stack") || places.some((place) => operands[place]!.kind === "memory"),
  };
}

const fixedParts = new Map<Form, (readonly [reads: Fixed, writes: Fixed])[]>();

function fixedPartsOf({ form, loop }: Instruction): readonly [reads: Fixed, writes: Fixed] {
  let byLoop = fixedParts.get(form);
  if (!byLoop) {
    byLoop = (form.loop?.values ?? [undefined]).map((each) => [
      fixedPartOf(form, form.reads, each),
      fixedPartOf(form, form.writes, each),
    ]);
    fixedParts.set(form, byLoop);
  }
  return byLoop[loop ?? 0]!;
}

function touched(instruction: Instruction, fixed: Fixed, tagsNeedExtension: boolean): Touched {
  if (fixed.places.length > 1) return gathered(instruction, fixed, tagsNeedExtension);
  const operand = fixed.places.length === 0 ? undefined : instruction.operands[fixed.places[0]!];
  const name = operand?.kind === "register" ? operand.name : "";
  let known = fixed.byName.get(name);
  if (!known) {
    known = gathered(instruction, fixed, tagsNeedExtension);
    fixed.byName.set(name, known);
  }
  return known;
}

function gathered({ operands }: Instruction, fixed: Fixed, tagsNeedExtension: boolean): Touched {
  const registers: string[] = [];
  for (const place of fixed.places) {
    const operand = operands[place]!;
    if (operand.kind !== "register") continue;
    const hasTag = fixed.tags && isDataRegister(operand.name) && (!tagsNeedExtension || partOf(operand.name) === "e");
    for (const name of registersIn(operand.name)) {
      registers.push(name);
      if (hasTag) registers.push(tagOf(name));
    }
  }
  for (const name of fixed.registers) registers.push(name);
  return { registers, bits: fixed.bits, memory: fixed.memory, isGeneral: registers.every(isGeneral) };
}

const NONE: readonly string[] = [];

/** What an instruction reads and writes, from its form's row and its operands. It is often asked twice in a row. */
export const effectsOf = rememberingLast((instruction: Instruction): Effects => {
  const { form, operands } = instruction;
  const [reads, writes] = fixedPartsOf(instruction);
  const memory = memoryOperandOf(instruction);
  const summand = form.modified === undefined ? undefined : operands[form.modified];
  const pointer =
    memory && computesAddress(memory) ? memory.base : summand?.kind === "register" ? summand.name : undefined;
  return {
    // PUSH reads a tag only with an extension.
    reads: touched(instruction, reads, form.group === "stack"),
    writes: touched(instruction, writes, false),
    addressing: memory?.base ? (memory.index ? [memory.base, memory.index] : [memory.base]) : NONE,
    updated: memory?.update && memory.base,
    modified: pointer && modifiedPointer(pointer) >= 0 ? pointer : undefined,
  };
});

/** Whether an address mode uses the AGU's adder, before the access or after it. */
export const computesAddress = (mode: {
  readonly update?: unknown;
  readonly index?: unknown;
  readonly offset?: unknown;
}): boolean => (mode.update ?? mode.index ?? mode.offset) !== undefined;
