import type { Op } from "../../generator/contract/protocol.js";
import type { Argument } from "../../reference/core/bind.js";
import { Core } from "../../reference/core/core.js";
import type { DataRegister } from "../../reference/core/register.js";
import type { Instruction } from "../../reference/encoding/instruction.js";
import type { Form } from "../../spec/form.js";
import { intercept } from "../../support/intercept.js";
import type { Adapter } from "../adapters/adapter.js";
import { executeOn } from "../adapters/reference.js";

/** A wrong implementation, made by changing the reference from outside. */
export interface Mutant {
  readonly name: string;
  readonly description: string;
  /** The one operation that it gets wrong. */
  readonly op: Op;
  /** What the first finding must name. A mechanical mutant has none, and only has to be caught. */
  readonly blame?: RegExp;
  /** A feature of every case that can catch it. It saves trying the others. */
  readonly needs?: string;
  /** For a decoder, the same as a test of a case's words. */
  readonly reaches?: (words: readonly number[]) => boolean;
  /** Why no case can tell it from the reference. */
  readonly equivalent?: string;
  /** The suites whose cases can catch it, if they are not the usual ones of its operation. */
  readonly suites?: readonly string[];
  /** What it does to a core, so that several can be planted in one. */
  readonly change?: (core: Core) => void;
  build(): Pick<Adapter, Op>;
}

export type Sketch<Change> = readonly [name: string, description: string, blame: RegExp, change: Change];

/** Matches the finding on one of some instructions, or on a form of one. */
export const instructions = (...mnemonics: string[]): RegExp =>
  new RegExp(`^(instruction|form|alias) (${mnemonics.join("|").replaceAll(".", "\\.")})( |$)`);

export const mutatedCore = (change: (core: Core) => void): Pick<Adapter, "execute"> => {
  const core = new Core();
  core.fusesHotSets = false;
  change(core);
  return { execute: executeOn(core) };
};

export const coreMutants = (sketches: readonly Sketch<(core: Core) => void>[]): Mutant[] =>
  sketches.map(([name, description, blame, change]) => ({
    name,
    description,
    blame,
    op: "execute",
    change,
    build: () => mutatedCore(change),
  }));

/** Wraps the instructions that `which` picks. `run` does what the reference would, with the operands that it is given. */
export function around<Operands extends Argument[] = [DataRegister, DataRegister, DataRegister, DataRegister]>(
  core: Core,
  which: string | ((form: Form) => boolean),
  wrapper: (run: (...operands: Argument[]) => void, operands: Operands, instruction: Instruction) => void,
): void {
  intercept(core.binder, "bind", (bind) => (member, set) => {
    const operation = bind(member, set);
    const { form } = member.instruction;
    if (typeof which === "string" ? !which.split(" ").includes(form.mnemonic) : !which(form)) return operation;
    const wrapped = (...operands: Argument[]): void => {
      const run = (...given: Argument[]): void => {
        const [a, b, c, d] = Object.assign([...operands], given);
        operation.run(a, b, c, d);
      };
      wrapper(run, operands as Operands, member.instruction);
    };
    // It keeps its operands, as another mutant may wrap it in turn.
    return { ...operation, run: wrapped };
  });
}

/** Runs something while some bits of SR read as `value`. */
export function withStatus({ registers: { sr } }: Core, bits: number, value: number, action: () => void): void {
  const real = sr.value;
  sr.value = (real & ~bits) | value;
  action();
  sr.value = real;
}
