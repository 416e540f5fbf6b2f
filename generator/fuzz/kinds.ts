import fc from "fast-check";
import { decodeSet } from "../../reference/encoding/decode.js";
import { encodeSet, NOP_WORD } from "../../reference/encoding/encode.js";
import { type Instruction, MAX_SET_WORDS, unconditional } from "../../reference/encoding/instruction.js";
import { printSet } from "../../reference/syntax/print.js";
import type { Endian } from "../../spec/endian.js";
import { WORD_BITS } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { parseHex } from "../../support/hex.js";
import type { Case } from "../contract/case.js";
import type { Hello, Op } from "../contract/protocol.js";
import { type Draft, type Label, writtenAt } from "../drafting/draft.js";
import { EncodingCases, isFairToDecode } from "../encoding/cases.js";
import { CLOSER } from "../encoding/forms.js";
import { type Premises, Unusable } from "../oracle/oracle.js";
import { startPlain } from "../programs/family.js";
import { follow } from "../semantics/recipe.js";
import {
  addressFrom,
  draftFrom,
  type EncodedSet,
  instructionFrom,
  instructionsOf,
  maybeBuffer,
  PLAIN_ADDRESS,
  prepare,
  setFrom,
  valuesFor,
} from "./express.js";
import {
  blockGenes,
  Digits,
  digits,
  instructionGene,
  Repeated,
  type SetGene,
  type StateGene,
  setGene,
  stateWith,
  wordGenes,
} from "./genes.js";
import { interruptedCase, interruptGenes } from "./interrupts.js";
import { longCase, longGenes } from "./long.js";
import { programFrom } from "./programs.js";

export interface FuzzContext {
  readonly id: string;
  readonly seed: number;
  readonly endians: readonly Endian[];
}

/** One sort of random case. */
export interface FuzzKind<Gene = unknown> {
  readonly op: Op;
  /** How often it is drawn, against the other kinds. A costly kind may have a small fraction. */
  readonly weight: number;
  /** For a kind that needs more of an adapter than its operation. */
  readonly isFor?: (hello: Hello) => boolean;
  readonly genes: fc.Arbitrary<Gene>;
  /** Gives nothing for a gene that makes no legal case. */
  express(gene: Gene, context: FuzzContext): Case | undefined;
}

const kind = <Gene>(
  op: Op,
  weight: number,
  genes: fc.Arbitrary<Gene>,
  express: FuzzKind<Gene>["express"],
): FuzzKind => ({ op, weight, genes, express });

/** A case of one instruction is about that instruction. */
function labelOf(instructions: readonly Instruction[], subject: string, op: Op = "execute"): Omit<Label, "id"> {
  const form = instructions.length === 1 ? instructions[0]!.form : undefined;
  const page = instructions.map(({ form }) => (op === "execute" ? form.behaviourPage : form.page)).join(" ");
  return { suite: "fuzz", subject: form?.mnemonic ?? subject, form: form?.id, page };
}

/** Random code, ready to go into the draft of any state. */
interface Code {
  readonly label: Omit<Label, "id">;
  readonly premises?: Premises;
  /** Gives nothing if that makes no legal case. */
  put(draft: Draft, state: StateGene): Draft | undefined;
}

/** How some code has done in its states so far. */
interface Service {
  code: Code | undefined;
  hasServed: boolean;
  misses: number;
}

/** Code that makes no case in its first states seldom does in any. */
const MOST_MISSES = 2;

/** Making code costs more than running it, and most faults show only on some values. So code meets several states. */
function executed<Gene>(
  weight: number,
  genes: fc.Arbitrary<Gene>,
  values: number,
  codeOf: (gene: Gene, address: number) => Code | undefined,
  leastRepeats = 1,
): FuzzKind {
  // By the gene of each draw, so that runs do not affect each other.
  const known = new WeakMap<object, Service>();
  const placed = new Repeated(fc.tuple(digits, genes), leastRepeats);
  return kind("execute", weight, fc.tuple(placed, stateWith(values)), ([gene, state], { id, seed, endians }) => {
    const address = addressFrom(gene[0]);
    const service = known.get(gene) ?? { code: codeOf(gene[1], address), hasServed: false, misses: 0 };
    known.set(gene, service);
    const { code } = service;
    const made = code
      ?.put(draftFrom(state, address, seed, endians), state)
      ?.toCase({ id, ...code.label }, code.premises);
    if (made && !(made instanceof Unusable)) {
      service.hasServed = true;
      return made;
    }
    if (!service.hasServed && ++service.misses === MOST_MISSES) service.code = undefined;
    return undefined;
  });
}

/** As many as one instruction reads, and enough for the instructions of a set to differ. */
const [FEW_VALUES, MANY_VALUES] = [3, 5];

const instruction = executed(5, instructionGene, FEW_VALUES, (gene, address) => {
  const made = instructionFrom(gene, spec.forms, address);
  if (!made) return undefined;
  const written = writtenAt(unconditional(made), address);
  return {
    label: labelOf([made], ""),
    put: (draft, state) =>
      follow({ values: valuesFor(made, state), finish: maybeBuffer }, draft, made, new Digits(state[2]), written),
  };
});

const set = executed(3, setGene, MANY_VALUES, (gene, address) => {
  const made = setFrom(gene, address);
  if (!made) return undefined;
  const [instructions, written] = [instructionsOf(made), writtenAt(made, address, made.words)];
  return {
    label: labelOf(instructions, "random sets"),
    put(draft, state) {
      prepare(draft, instructions, state);
      return draft.addWritten(written);
    },
  };
});

/** Well above what its loops need. One that spoils its own return address would otherwise run on through empty memory. */
const MOST_PROGRAM_STEPS = 128;
/** Assembling and checking a program costs as much as running it many times. */
const LEAST_PROGRAM_REPEATS = 8;

const program = executed(
  1,
  blockGenes,
  MANY_VALUES,
  (blocks, address) => {
    const made = programFrom(blocks, address);
    if (!made) return undefined;
    return {
      label: labelOf([], "random programs"),
      // Most turn on a doubtful bit somewhere, and could then fail nobody.
      premises: { mustBeFirm: true },
      put(draft, state) {
        startPlain(draft);
        prepare(draft, made.instructions, state);
        draft.addProgram(made.lines, made.assembled);
        draft.steps = MOST_PROGRAM_STEPS;
        return draft;
      },
    };
  },
  LEAST_PROGRAM_REPEATS,
);

/** A lone instruction may be of any form, and a group holds only forms that work on data. */
function anySetFrom(gene: SetGene): EncodedSet | undefined {
  const [, [first, ...others]] = gene;
  if (others.length > 0) return setFrom(gene, PLAIN_ADDRESS);
  const made = instructionFrom(first!, spec.forms, PLAIN_ADDRESS);
  const lone = made && unconditional(made);
  return lone && { members: lone.members, words: encodeSet(lone, PLAIN_ADDRESS) };
}

function encodingCase(
  id: string,
  subject: string,
  instructions: readonly Instruction[],
  make: (cases: EncodingCases) => void,
): Case | undefined {
  const cases = new EncodingCases({ id, ...labelOf(instructions, subject, "decode") });
  make(cases);
  return cases.made[0] && Object.assign(cases.made[0], { id });
}

function decodeCase(id: string, start: readonly number[]): Case | undefined {
  const words = [...start, ...CLOSER, ...Array<number>(MAX_SET_WORDS).fill(NOP_WORD)].slice(0, MAX_SET_WORDS);
  const set = decodeSet(words, PLAIN_ADDRESS);
  return isFairToDecode(words, PLAIN_ADDRESS, set)
    ? encodingCase(id, "random words", [], (cases) => cases.decode(words, PLAIN_ADDRESS, set))
    : undefined;
}

const words = kind("decode", 1, wordGenes, (gene, { id }) => decodeCase(id, gene));

/** The words of a legal set, half of the time with one bit flipped. */
const nearWords = kind("decode", 1, fc.tuple(setGene, fc.nat()), ([gene, flip], { id }) => {
  const made = anySetFrom(gene);
  if (!made) return undefined;
  const encoded = made.words;
  const chooser = new Digits(flip);
  if (chooser.oneIn(2)) encoded[chooser.below(encoded.length)]! ^= 1 << chooser.below(WORD_BITS);
  return decodeCase(id, encoded);
});

/** The spellings that the manual allows (7-1, A-4), each with the feature that it gives a case. */
const STYLES: readonly [feature: string | undefined, restyle: (text: string) => string][] = [
  [undefined, (text) => text],
  ["upper case", (text) => text.toUpperCase()],
  ["brackets", (text) => `[ ${text} ]`],
  ["sets on several lines", (text) => `[\n${text.replaceAll("  ", "\n")}\n]`],
  ["decimal numbers", (text) => text.replace(/\$([\da-f]+)/g, (_, digits: string) => String(parseHex(digits)))],
  ["tabs and comments", (text) => `${text.replace(/ +/g, "\t")}\t; a comment`],
];

const source = kind("encode", 2, fc.tuple(setGene, fc.nat(STYLES.length - 1)), ([gene, style], { id }) => {
  const made = anySetFrom(gene);
  if (!made) return undefined;
  const [feature, restyle] = STYLES[style]!;
  const text = restyle(printSet(made));
  return encodingCase(id, "random source", instructionsOf(made), (cases) =>
    cases.encodeText(text, made.words, PLAIN_ADDRESS, { feature }),
  );
});

export const FUZZ_KINDS: Readonly<Record<string, readonly FuzzKind[]>> = {
  instruction: [instruction],
  set: [set],
  program: [program],
  long: [kind("execute", 1 / 150, longGenes, longCase)],
  interrupts: [
    { ...kind("execute", 1 / 64, interruptGenes, interruptedCase), isFor: (hello) => hello.interrupts === true },
  ],
  words: [words, nearWords],
  source: [source],
};
