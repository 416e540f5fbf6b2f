import type { DecodedSet } from "../../../reference/encoding/decode.js";
import { encodeSet } from "../../../reference/encoding/encode.js";
import { type ExecutionSet, NOP, type Operand, unconditional } from "../../../reference/encoding/instruction.js";
import { printSet } from "../../../reference/syntax/print.js";
import { WORD_BYTES } from "../../../spec/pattern.js";
import { formNamed, spec } from "../../../spec/spec.js";
import { parseHex } from "../../../support/hex.js";

/** The two ways out of a case into the harness: where the case must end, and anywhere else. */
export const Exit = { arrived: "arrived", astray: "astray" } as const;
type Exit = keyof typeof Exit;

export interface Line {
  readonly label: string | undefined;
  readonly text: string;
}

/** A set of the case, or a jump out of it. */
interface Piece {
  readonly address: number;
  readonly set: ExecutionSet;
  readonly exit?: Exit;
}

const JUMP = spec.forms.find(({ mnemonic, operands }) => mnemonic === "JMP" && operands[0]?.kind === "target")!;
/** The oracle never gets to run one of these, unless the case has gone wrong. */
const JUMP_OUT = unconditional({ form: JUMP, operands: [{ kind: "target", address: 0 }] });
const SHORT_BRANCH = formNamed("BRA <label").operands[0]!.name;

/** A set of nothing but NOPs decodes to no members. */
const encodable = (set: ExecutionSet): ExecutionSet =>
  set.members.length > 0 ? set : { ...set, ...unconditional(NOP) };

const operandsOf = ({ members }: ExecutionSet): Operand[] => members.flatMap(({ instruction }) => instruction.operands);

/**
 * The sets that a case runs, packed together. Each set that it must not run becomes a jump to the harness.
 * The addresses are for the oracle only. In the program they are labels, so its layout is the assembler's affair.
 */
export class CodeMap {
  readonly end: number;
  private readonly pieces: Piece[] = [];
  private readonly addresses = new Map<number, number>();
  private readonly used = new Set<number>();

  constructor(
    sets: ReadonlyMap<number, DecodedSet>,
    arrival: number | undefined,
    readonly base: number,
    private readonly prefix: string,
  ) {
    const exits = new Map<number, Exit>();
    for (const set of sets.values()) {
      const targets = operandsOf(set).flatMap((operand) => (operand.kind === "target" ? [operand.address] : []));
      for (const address of [set.address + set.words.length * WORD_BYTES, ...targets]) exits.set(address, Exit.astray);
    }
    if (arrival !== undefined) exits.set(arrival, Exit.arrived);
    let address = base;
    const place = (from: number): void => {
      const own = sets.get(from);
      const set = own ? encodable(own) : JUMP_OUT;
      this.addresses.set(from, address);
      this.pieces.push({ address, set, exit: own ? undefined : exits.get(from) });
      address += encodeSet(set, from).length * WORD_BYTES;
    };
    // A run of sets stays in one piece with its follower, even if some target points into the middle of a set.
    for (let from of Float64Array.from(new Set([...sets.keys(), ...exits.keys()])).sort()) {
      for (; !this.addresses.has(from); from += (sets.get(from)?.words.length ?? 0) * WORD_BYTES) place(from);
    }
    this.end = address;
  }

  /** Where a set or an exit is now. */
  moved(address: number): number | undefined {
    return this.addresses.get(address);
  }

  /** The label for a value that is the address of a set or an exit. */
  labelAt(value: number): string | undefined {
    if (!this.pieces.some(({ address }) => address === value)) return undefined;
    this.used.add(value);
    return `${this.prefix}_${this.pieces.findIndex(({ address }) => address === value)}`;
  }

  /** The code with new operands. It throws an `InputError` if one no longer fits its field. */
  rewrite(change: (operand: Operand) => Operand): { words: number[]; lines(): Line[] } {
    const pieces = this.pieces.map((piece) => {
      if (piece.exit) return piece;
      const members = piece.set.members.map(({ condition, instruction }) => ({
        condition,
        instruction: { ...instruction, operands: instruction.operands.map(change) },
      }));
      return { ...piece, set: { ...piece.set, members } };
    });
    return {
      words: pieces.flatMap(({ set, address }) => encodeSet(set, address)),
      lines: () =>
        pieces
          .map((piece) => ({ address: piece.address, text: this.textOf(piece) }))
          .map(({ address, text }) => ({ label: this.used.has(address) ? this.labelAt(address) : undefined, text })),
    };
  }

  private textOf({ set, address, exit }: Piece): string {
    if (exit) return `jmp ${exit}`;
    // Left to itself, an assembler may take the long form for a label further down.
    const short = set.members.find(({ instruction }) => instruction.form.operands[0]?.name === SHORT_BRANCH);
    return printSet(set, { address }).replace(/(\w+ )?\$([\da-f]+)/g, (text, mnemonic = "", digits) => {
      const label = this.labelAt(parseHex(digits));
      const isShort = short?.instruction.form.mnemonic === mnemonic.trim().toUpperCase();
      return label ? `${mnemonic}${isShort ? "<" : ""}${label}` : text;
    });
  }
}
