import fc from "fast-check";
import { HIGHEST_LEVEL, SUPPLIED_VECTORS } from "../../reference/core/exceptions.js";
import { effectsOf } from "../../reference/encoding/effects.js";
import type { Instruction } from "../../reference/encoding/instruction.js";
import type { Endian } from "../../spec/endian.js";
import { dollarHex } from "../../support/hex.js";
import type { Case } from "../contract/case.js";
import { RETURNS } from "../interrupts/handlers.js";
import { supplied } from "../interrupts/masks.js";
import { nops, PARK, Stage } from "../interrupts/stage.js";
import { Unusable } from "../oracle/oracle.js";
import { LONGEST_DELAY } from "../oracle/timings.js";
import { END } from "../programs/family.js";
import { addressFrom, draftFrom, prepare } from "./express.js";
import { type BlockGene, blockGenes, Digits, digits, type StateGene, stateWith } from "./genes.js";
import { programFrom } from "./programs.js";

// A random program, with requests at random steps. Each handler flips a bit of its own in memory, and leaves no other trace.

/** The place and the blocks of the program, its state, the masks as digits, and each request as digits. */
type Gene = readonly [readonly [number, readonly BlockGene[]], StateGene, number, readonly number[]];

const MOST_REQUESTS = 3;
const VALUES = 5;
/** About the most steps that a program runs. */
const SPAN = 32;
const TALLY = dollarHex(0x7ff0);

export const interruptGenes: fc.Arbitrary<Gene> = fc.tuple(
  fc.tuple(digits, blockGenes),
  stateWith(VALUES),
  digits,
  fc.array(digits, { minLength: 1, maxLength: MOST_REQUESTS }),
);

/** A program that used these would take part in the interrupts, or see their frames. */
const CONTROLS = ["sr", "emr", "vba", "osp"];

function touches(instructions: readonly Instruction[], names: readonly string[]): boolean {
  return instructions
    .map(effectsOf)
    .some(({ reads, writes, addressing }) =>
      [...reads.registers, ...writes.registers, ...addressing].some((name) => names.includes(name)),
    );
}

export function interruptedCase(
  [[place, blocks], state, masks, requests]: Gene,
  { id, seed, endians }: { readonly id: string; readonly seed: number; readonly endians: readonly Endian[] },
): Case | undefined {
  const address = addressFrom(place);
  const made = programFrom(blocks, address);
  if (!made || touches(made.instructions, CONTROLS)) return undefined;
  const { background, endian, values } = draftFrom(state, address, seed, endians);
  const stage = new Stage(background, endian);
  Object.assign(stage.values, values);
  stage.unmask();
  if (touches(made.instructions, ["sp"])) stage.setBit("EXP", false);
  prepare(stage, made.instructions, state);

  // One level for all, as a higher one in a running handler is only doubtful.
  const chooser = new Digits(masks);
  const level = HIGHEST_LEVEL - chooser.below(HIGHEST_LEVEL);
  stage.setLevel(chooser.below(level + 1));
  const lead = chooser.oneIn(2) ? chooser.below(LONGEST_DELAY + 1) : 0;
  const handlers = requests.flatMap((gene, index) => {
    const own = new Digits(gene);
    const [step, kind] = [own.below(SPAN), own.oneIn(3) ? { nmi: true } : { level }];
    const vector =
      SUPPLIED_VECTORS[index + MOST_REQUESTS * own.below(Math.floor(SUPPLIED_VECTORS.length / MOST_REQUESTS))]!;
    const request = { step, ...kind, ...((index > 0 || own.oneIn(2)) && { vector: supplied(vector) }) };
    return stage.raise(request, [`bmchg.w #${2 ** index},(${TALLY})`, `bmtstc.w #1,(${TALLY})`, ...own.pick(RETURNS)]);
  });
  stage.addProgram([...nops(lead), ...made.lines.map((line) => (line === END ? PARK : line)), ...handlers]);
  const testCase = stage.toCase({ id, suite: "fuzz", subject: "random interrupts", page: "5-50 5-53" });
  return testCase instanceof Unusable ? undefined : testCase;
}
