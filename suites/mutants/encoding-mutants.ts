import type { Reply, Request } from "../../generator/contract/protocol.js";
import { TWO_16 } from "../../reference/core/bits.js";
import { decodeSet } from "../../reference/encoding/decode.js";
import { MAX_SET_WORDS } from "../../reference/encoding/instruction.js";
import { isIsap } from "../../reference/encoding/isap.js";
import { WORD_BITS, WORD_BYTES } from "../../spec/pattern.js";
import { spec } from "../../spec/spec.js";
import { hex16, parseHex } from "../../support/hex.js";
import { decodeWith, encode } from "../adapters/reference.js";
import { instructions, type Mutant, type Sketch } from "./mutant.js";
import { banksByOrder, type Rewrite, rewritingOperands, rewritingSets, swappedSubgroups } from "./words.js";

/** In the second word, it tells an ISAP opcode from a DALU instruction. */
const ISAP_BIT = 0x2000;

const DECODERS: readonly Sketch<Rewrite>[] = [
  [
    "decode-high-bits-by-order",
    "High-bank bits go to instructions in their order",
    /^the two-word prefix$/,
    banksByOrder,
  ],
  [
    "decode-subgroups-swapped",
    "The first subgroup is taken from the odd positions",
    /^conditional subgroups$/,
    swappedSubgroups,
  ],
  [
    "decode-marks-swapped",
    "LPMARKA and LPMARKB trade places",
    /^loop marks$/,
    (set) => ({ ...set, markA: set.markB, markB: set.markA }),
  ],
  [
    "decode-length-without-prefix",
    "A set's length leaves out the two-word prefix's second word",
    /^the two-word prefix$/,
    (set) => (set.prefix === spec.prefixes.twoWord ? { ...set, words: set.words.slice(1) } : set),
  ],
  [
    "decode-isap-as-dalu",
    "An ISAP opcode is read as the DALU instruction that differs from it in one bit",
    /^ISAP opcodes$/,
    (set) => {
      const second = (set.members.find(isIsap)?.position ?? set.words.length) + 1;
      const words = set.words.map((word, at) => (at === second ? word & ~ISAP_BIT : word));
      return decodeSet(words, set.address);
    },
  ],
  [
    "decode-s7-unsigned",
    "The 7-bit immediate is not sign-extended",
    /^the operand #s7$|#s7/,
    rewritingOperands(
      (operand, { name }) =>
        name === "#s7" && operand.kind === "immediate" && { ...operand, value: operand.value & 0x7f },
    ),
  ],
  [
    "decode-halves-swapped",
    "The halves of a 32-bit address trade places",
    /^the operand \(a32\)$/,
    rewritingOperands(
      (operand, { name }) =>
        name === "(a32)" &&
        operand.kind === "memory" && {
          ...operand,
          offset: ((operand.offset ?? 0) % TWO_16) * TWO_16 + ((operand.offset ?? 0) >>> WORD_BITS),
        },
    ),
  ],
  [
    "decode-offset-unscaled",
    "(SP-u6) is printed in elements, not bytes",
    /^the operand \(SP-u6\)$/,
    rewritingOperands(
      (operand, { name }, { width }) =>
        name === "(SP-u6)" && operand.kind === "memory" && { ...operand, offset: (operand.offset ?? 0) / width },
    ),
  ],
  [
    "decode-target-from-next-set",
    "A displacement counts from the next set",
    /^branch targets$/,
    rewritingOperands(
      (operand, slot, _, { words }) =>
        slot.kind === "target" &&
        slot.relative &&
        operand.kind === "target" && { ...operand, address: operand.address + words.length * WORD_BYTES },
    ),
  ],
  [
    "decode-sign-dropped",
    "The minus of MAC -Da is dropped",
    instructions("MAC"),
    rewritingOperands(
      (operand, _, { mnemonic }) => mnemonic === "MAC" && operand.kind === "register" && { ...operand, negated: false },
    ),
  ],
  [
    "decode-reversed-sub",
    "The reversed SUB is printed in the order of its field",
    instructions("SUB"),
    (set) => ({
      ...set,
      members: set.members.map((member) => {
        const { form, operands } = member.instruction;
        return form.name === "SUB Db,Da,Dn"
          ? { ...member, instruction: { form, operands: [...operands.slice(0, 2).reverse(), ...operands.slice(2)] } }
          : member;
      }),
    }),
  ],
];

type Encode = (request: Request<"encode">) => Reply<"encode">;

const editing =
  (pattern: RegExp, replacement: string): Encode =>
  (request) =>
    encode({ ...request, source: request.source.replace(pattern, replacement) });

const patching =
  (patch: (words: number[]) => number[]): Encode =>
  (request) => {
    const reply = encode(request);
    return "words" in reply ? { words: patch(reply.words.map(parseHex)).map(hex16) } : reply;
  };

const { oneWord } = spec.prefixes;
const SIZE_STEP = 1 << (oneWord.size.at(-1)?.bit ?? 0);

const ENCODERS: readonly Sketch<Encode>[] = [
  [
    "encode-truncates-immediates",
    "An immediate that is out of range loses its high bits",
    /^operands out of range$/,
    (request) => {
      const reply = encode(request);
      return "rejected" in reply ? editing(/#-?\$?\w+/, "#0")(request) : reply;
    },
  ],
  ["encode-ignores-long-mark", "> does not force the long branch", /^short and long forms$/, editing(/ >/g, " ")],
  [
    "encode-and-not-complemented",
    "AND.W keeps its mask as written",
    instructions("AND.W"),
    editing(/\band\.w/g, "bmclr.w"),
  ],
  ["encode-iff-as-ift", "IFF is encoded as IFT", /^conditional subgroups$/, editing(/\biff\b/g, "ift")],
  [
    "encode-commutes-sub",
    "SUB is taken to be commutative",
    instructions("SUB"),
    editing(/\bsub (d[4-7]),(d[0-3]),/g, "sub $2,$1,"),
  ],
  [
    "encode-size-counts-prefix",
    "The prefix gives the number of words, not one less",
    /^the one-word prefix$/,
    patching(([first = 0, ...rest]) => [
      oneWord.pattern.matches([first]) && rest.length < MAX_SET_WORDS - 1 ? first + SIZE_STEP : first,
      ...rest,
    ]),
  ],
  [
    "encode-loop-mark-late",
    "The mark of a loop is placed one set late",
    /^loop directives$/,
    editing(/^( loopend\d)\n(.*)/m, "$2\n$1"),
  ],
];

export const ENCODING_MUTANTS: readonly Mutant[] = [
  ...DECODERS.map(
    ([name, description, blame, rewrite]): Mutant => ({
      name,
      description,
      blame,
      op: "decode",
      build: () => ({ decode: decodeWith(rewritingSets(rewrite)) }),
    }),
  ),
  ...ENCODERS.map(
    ([name, description, blame, wrong]): Mutant => ({
      name,
      description,
      blame,
      op: "encode",
      build: () => ({ encode: wrong }),
    }),
  ),
];
