import { type EonceSpec, loadEonce } from "./eonce.js";
import { type Erratum, type Example, loadErrata, loadExamples } from "./examples.js";
import { type Exceptions, loadExceptions } from "./exceptions.js";
import { type Field, loadFields } from "./fields.js";
import type { Alias, Form } from "./form.js";
import { loadForms } from "./forms.js";
import { loadOperands } from "./operands.js";
import { loadPoints, type Point } from "./points.js";
import { loadPrefixes, type Prefixes } from "./prefixes.js";
import { loadRegisters, loadStatusBits, type RegisterSpec, type StatusBit } from "./registers.js";
import { loadRules, type Rule } from "./rules.js";
import { loadClasses } from "./rules-classes.js";
import { loadRuleExamples, loadSamples, type RuleExample, type Samples } from "./rules-examples.js";
import { TABLES } from "./table.js";
import { loadTopics } from "./topics.js";

/** The manual as data. */
export interface Spec {
  /** Without the aliases. */
  readonly forms: readonly Form[];
  readonly aliases: readonly Alias[];
  readonly fields: readonly Field[];
  readonly prefixes: Prefixes;
  readonly registers: readonly RegisterSpec[];
  readonly statusBits: ReadonlyMap<string, StatusBit>;
  readonly exceptions: Exceptions;
  readonly eonce: EonceSpec;
  readonly points: ReadonlyMap<string, Point>;
  /** Every programming rule, with those whose text is missing. */
  readonly rules: readonly Rule[];
  readonly ruleExamples: readonly RuleExample[];
  /** By the name of an instruction class. */
  readonly ruleSamples: ReadonlyMap<string, Samples>;
  readonly examples: readonly Example[];
  readonly errata: readonly Erratum[];
  /** Pages, by the feature that they describe. */
  readonly topics: ReadonlyMap<string, string>;
}

/** Reads and checks a folder of tables. An error names the file, the row and the column. */
export function loadSpec(directory: string = TABLES): Spec {
  const statusBits = loadStatusBits(directory);
  const fields = loadFields(directory);
  const prefixes = loadPrefixes(directory);
  const { forms, aliases } = loadForms(directory, { fields, operands: loadOperands(directory), statusBits, prefixes });
  const registers = loadRegisters(directory, statusBits);
  const rules = loadRules(directory, loadClasses(directory, { forms, registers, statusBits }));
  return {
    forms,
    aliases,
    fields,
    prefixes,
    statusBits,
    registers,
    rules,
    ruleExamples: loadRuleExamples(rules, directory),
    ruleSamples: loadSamples(directory),
    exceptions: loadExceptions(directory),
    eonce: loadEonce(directory),
    points: loadPoints(directory, forms, statusBits),
    examples: loadExamples(directory),
    errata: loadErrata(directory),
    topics: loadTopics(directory),
  };
}
