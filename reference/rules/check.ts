import type { Rule } from "../../spec/rules.js";
import { registersByName, spec } from "../../spec/spec.js";
import { parseHex } from "../../support/hex.js";
import { InputError, suggestion } from "../../support/input.js";
import { type AssembleOptions, assemble, type Program } from "../assembler/assemble.js";
import { Core } from "../core/core.js";
import { newRegisterValues } from "../core/register-file.js";
import type { Elf } from "../elf/read.js";
import type { DecodedSet } from "../encoding/decode.js";
import type { ExecutionSet } from "../encoding/instruction.js";
import { checkElf } from "./binary.js";
import { checkGrouping } from "./grouping.js";
import { itemsOf, type Locate } from "./item.js";
import { checkBlocks } from "./listing.js";
import { markedLoops } from "./marks.js";
import { PathChecker } from "./path.js";
import { Rulebook } from "./rulebook.js";
import { checkProgram, locatorOf } from "./source.js";
import { Findings, type Violation } from "./violation.js";

export type { PathChecker } from "./path.js";

export { isError, type Violation } from "./violation.js";

/** The protocol's check request, and its reply. */
export interface CheckRequest {
  readonly source: string;
  readonly run?: { readonly address: string; readonly steps: number; readonly registers: Record<string, string> };
}
export interface CheckReply {
  violations: { rule: string; line: number }[];
}

/** Checks code against a list of rules. */
export class Checker {
  private readonly book: Rulebook;
  private core: Core | undefined;

  constructor(rules: readonly Rule[] = spec.rules) {
    this.book = new Rulebook(rules);
  }

  /** Takes undefined symbols and ISAP instructions. Text that is no program throws an `AssemblyError`. */
  checkSource(source: string, options: AssembleOptions = {}): Violation[] {
    return this.checkImage(assemble(source, { ...options, tolerant: true }));
  }

  /** Checks an assembled source or an ELF file. */
  checkImage(image: Program | Elf): Violation[] {
    return "sets" in image ? checkProgram(this.book, image) : checkElf(this.book, image);
  }

  /** Checks sets that follow each other in memory. A violation's line is the number of its set, from 1. */
  checkSets(sets: readonly (ExecutionSet | DecodedSet)[]): Violation[] {
    const findings = new Findings();
    const listed = sets.map((set, index) => {
      const address = "address" in set ? set.address : undefined;
      const place = { line: index + 1, column: 0, address };
      return { items: itemsOf(this.book, set, () => place), address };
    });
    if (listed.length === 1 && !sets[0]!.markA && !sets[0]!.markB) checkGrouping(this.book, listed[0]!.items, findings);
    else checkBlocks(this.book, [{ sets: listed, loops: markedLoops(listed) }], findings);
    return findings.list();
  }

  /** Checks whatever the core runs from now on, until the result is detached. */
  attach(core: Core, locate?: Locate): PathChecker {
    return new PathChecker(this.book, core, locate);
  }

  /** Warnings are among the violations, as the protocol has no severity. */
  answerCheck({ source, run }: CheckRequest): CheckReply {
    const found = run ? this.checkRun(source, run) : this.checkSource(source);
    return { violations: found.map(({ rule, line }) => ({ rule, line })) };
  }

  private checkRun(source: string, run: NonNullable<CheckRequest["run"]>): Violation[] {
    const program = assemble(source, { address: parseHex(run.address), endian: "big" });
    const values = newRegisterValues();
    for (const [name, value] of Object.entries({ pc: program.entry.toString(16), ...run.registers })) {
      const register = registersByName.get(name);
      if (!register) throw new InputError(`there is no register ${name}.${suggestion(name, registersByName.keys())}`);
      values[register.index] = parseHex(value);
    }
    this.core ??= new Core();
    const { core } = this;
    core.reset("big", values);
    for (const { address, bytes } of program.segments) core.memory.writeBytes(address, bytes);
    const path = this.attach(core, locatorOf(program));
    try {
      core.run(run.steps);
    } finally {
      path.detach();
    }
    return path.violations();
  }
}

const manual = new Checker();

export const checkSource = manual.checkSource.bind(manual);
export const checkImage = manual.checkImage.bind(manual);
export const checkSets = manual.checkSets.bind(manual);
export const attachChecker = manual.attach.bind(manual);
export const answerCheck = manual.answerCheck.bind(manual);
