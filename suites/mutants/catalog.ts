import { InputError, suggestion } from "../../support/input.js";
import type { Adapter } from "../adapters/adapter.js";
import { OFFERS, referenceAdapter } from "../adapters/reference.js";
import { AGU_MUTANTS } from "./agu-mutants.js";
import { ARITHMETIC_MUTANTS } from "./arithmetic-mutants.js";
import { BIT_FIELD_MUTANTS } from "./bit-field-mutants.js";
import { BIT_MASK_MUTANTS } from "./bit-mask-mutants.js";
import { CYCLE_MUTANTS } from "./cycle-mutants.js";
import { DALU_MUTANTS } from "./dalu-mutants.js";
import { ENCODING_MUTANTS } from "./encoding-mutants.js";
import { EONCE_MUTANTS } from "./eonce-mutants.js";
import { EXCEPTION_MUTANTS } from "./exception-mutants.js";
import { FLOW_MUTANTS } from "./flow-mutants.js";
import { GROUPING_MUTANTS } from "./grouping-mutants.js";
import { INTERRUPT_MUTANTS } from "./interrupt-mutants.js";
import { LIMITER_MUTANTS } from "./limiter-mutants.js";
import { LOOP_MUTANTS } from "./loop-mutants.js";
import { mechanicalMutants } from "./mechanical.js";
import { MOVE_MUTANTS } from "./move-mutants.js";
import type { Mutant } from "./mutant.js";
import { RULE_MUTANTS } from "./rule-mutants.js";
import { STACK_MUTANTS } from "./stack-mutants.js";
import { STATE_MUTANTS } from "./state-mutants.js";

/** The named mutants first, then the mechanical ones. */
export function allMutants(): Mutant[] {
  const all = [
    ...DALU_MUTANTS,
    ...ARITHMETIC_MUTANTS,
    ...BIT_FIELD_MUTANTS,
    ...LIMITER_MUTANTS,
    ...AGU_MUTANTS,
    ...MOVE_MUTANTS,
    ...BIT_MASK_MUTANTS,
    ...STACK_MUTANTS,
    ...GROUPING_MUTANTS,
    ...FLOW_MUTANTS,
    ...LOOP_MUTANTS,
    ...EXCEPTION_MUTANTS,
    ...INTERRUPT_MUTANTS,
    ...EONCE_MUTANTS,
    ...STATE_MUTANTS,
    ...CYCLE_MUTANTS,
    ...ENCODING_MUTANTS,
    ...RULE_MUTANTS,
    ...mechanicalMutants(),
  ];
  return [...all.filter(({ blame }) => blame), ...all.filter(({ blame }) => !blame)];
}

/** The reference with one mutant's fault. */
export function mutantAdapter(name: string): Required<Adapter> {
  const mutants = allMutants();
  const mutant = mutants.find((each) => each.name === name);
  if (!mutant) {
    const near = suggestion(
      name,
      mutants.map((each) => each.name),
    );
    throw new InputError(`no mutant is named "${name}".${near} "sc140 mutants --list" names them all.`);
  }
  return { ...referenceAdapter(), ...OFFERS, ...mutant.build(), name: `mutant ${name}` };
}
