import type { DecodedSet } from "../../../reference/encoding/decode.js";
import { encodeSet, NOP_WORD } from "../../../reference/encoding/encode.js";
import { type ExecutionSet, NOP, type Operand, unconditional } from "../../../reference/encoding/instruction.js";
import { printSet } from "../../../reference/syntax/print.js";
import { parseSet } from "../../../reference/syntax/resolve.js";
import { WORD_BYTES } from "../../../spec/pattern.js";
import { formNamed, spec } from "../../../spec/spec.js";
import { dollarHex, parseHex } from "../../../support/hex.js";
import { LONGEST_HOLD } from "../../oracle/latitude.js";
import { type Move, wordsOf } from "../../placement/move.js";
import type { Trace } from "../../placement/trace.js";
import { addressOfSlot, type Machine, Offset } from "./state.js";

/** The two ways out of a case into the harness: where the case must end, and anywhere else. */
export const EXITS = ["arrived", "astray"] as const;
type Exit = (typeof EXITS)[number];

export interface Line {
  readonly label: string | undefined;
  readonly text: string;
}

/** A set of the case, or one that joins it to the harness. */
interface Piece {
  readonly address: number;
  readonly own?: DecodedSet;
  /** Where it jumps to: an exit, or a set of the case by its old address. */
  readonly to?: Exit | number;
  /** A set that is the same in every case. */
  readonly fixed?: Written;
}

interface Written {
  readonly words: readonly number[];
  readonly text: string;
}

const JUMP = spec.forms.find(({ mnemonic, operands }) => mnemonic === "JMP" && operands[0]?.kind === "target")!;
const SHORT_BRANCH = formNamed("BRA <label").operands[0]!.name;

const jumpTo = (address: number): ExecutionSet =>
  unconditional({ form: JUMP, operands: [{ kind: "target", address }] });
export const jumpWords = (address: number): number[] => encodeSet(jumpTo(address), 0);

/** Without it, a checker that reads the text would give the next case's loop marks to a loop that this case skipped. */
const END_OF_ROUTINE: Written = {
  text: "rts ; never reached",
  words: encodeSet(unconditional({ form: formNamed("RTS"), operands: [] }), 0),
};
const IDLE: Written = { text: "nop", words: [NOP_WORD] };
const controlsLoop = ({ members }: ExecutionSet): boolean =>
  members.some(({ instruction }) => instruction.form.group === "loop");

const prologues = new WeakMap<Machine, Written[]>();

/** The harness comes through R0, so an entry first loads that. */
function prologueOf(machine: Machine): Written[] {
  if (!prologues.has(machine)) {
    const written = ["move.l (>now_r0),r0", "nop", "nop"].map((text) => ({
      text,
      words: encodeSet(parseSet(text.replace("now_r0", dollarHex(addressOfSlot(machine, "r0"))), 0), 0),
    }));
    prologues.set(machine, written);
  }
  return prologues.get(machine)!;
}

/** A set of nothing but NOPs decodes to no members. */
const encodable = (set: ExecutionSet): ExecutionSet =>
  set.members.length > 0 ? set : { ...set, ...unconditional(NOP) };

const operandsOf = ({ members }: ExecutionSet): Operand[] => members.flatMap(({ instruction }) => instruction.operands);

/** The sets that a case runs, packed together. Each set that it must not run becomes a jump to the harness. */
export class CodeMap {
  readonly end: number;
  /** Where the harness enters the handler of each exception. It enters the case itself at `base`. */
  readonly handlers = new Map<number, number>();
  private readonly pieces: Piece[] = [];
  private readonly addresses = new Map<number, number>();
  private readonly own = new Set<number>();
  private readonly labelled = new Set<number>();

  constructor(
    trace: Trace,
    private readonly machine: Machine,
    readonly base: number,
    readonly name: string,
  ) {
    // A case that ends by waiting in a loop waits only as long as its exceptions can take.
    const waits = trace.path.indexOf(trace.end);
    const late = waits < 0 ? [] : trace.exceptions.filter(({ after }) => after > waits);
    const sets = new Map([...trace.sets].filter(([address]) => address !== trace.end));
    const wanted = new Set([...sets.keys(), trace.end]);
    for (const set of sets.values()) {
      wanted.add((set.address + set.words.length * WORD_BYTES) >>> 0);
      for (const operand of operandsOf(set)) if (operand.kind === "target") wanted.add(operand.address >>> 0);
    }
    let address = base;
    const add = (piece: Omit<Piece, "address">, words: number): void => {
      this.pieces.push({ ...piece, address });
      if (piece.own) this.own.add(address);
      address += words * WORD_BYTES;
    };
    const enter = (to: number, next?: number): void => {
      this.labelled.add(address);
      for (const fixed of prologueOf(machine)) add({ fixed }, fixed.words.length);
      if (to !== next) add({ to }, JUMP.pattern.words);
    };
    const order = Float64Array.from(wanted).sort();
    enter(trace.path[0]!, order[0]);
    // A run of sets stays in one piece with its follower, even if some target points into the middle of a set.
    for (let from of order) {
      while (!this.addresses.has(from)) {
        this.addresses.set(from, address);
        const own = sets.get(from);
        for (let left = from === trace.end ? late.length * LONGEST_HOLD : 0; left > 0; left--) add({ fixed: IDLE }, 1);
        if (own) add({ own }, encodeSet(encodable(own), from).length);
        else add({ to: from === trace.end ? "arrived" : "astray" }, JUMP.pattern.words);
        from = (from + (own?.words.length ?? 0) * WORD_BYTES) >>> 0;
      }
    }
    for (const { vector, address: handler } of trace.exceptions) {
      if (this.handlers.has(vector)) continue;
      this.handlers.set(vector, address);
      enter(handler);
    }
    if (sets.size > 1 && [...sets.values()].some(controlsLoop))
      add({ fixed: END_OF_ROUTINE }, END_OF_ROUTINE.words.length);
    this.end = address;
  }

  /** Where a set or an exit is now. */
  moved(address: number): number | undefined {
    return this.addresses.get(address);
  }

  /** Whether a set is one of the case's own. */
  isOwn(address: number): boolean {
    return this.own.has(address);
  }

  /** Where the case is when it has gone the wrong way, as far as that can be told. */
  get astray(): number {
    const exits = this.pieces.filter(({ to }) => to === "astray");
    return exits.length === 1 ? exits[0]!.address : this.machine.origin + Offset.astray;
  }

  /** The label for a value that is the address of a set or an exit. */
  labelAt(value: number): string | undefined {
    if (value < this.base || value >= this.end || !this.pieces.some(({ address }) => address === value))
      return undefined;
    this.labelled.add(value);
    return value === this.base ? this.name : `${this.name}_${value - this.base}`;
  }

  /** Gives nothing if an operand no longer fits its field. */
  words(move: Move): number[] | undefined {
    const all: number[] = [];
    for (const piece of this.pieces) {
      const words = piece.fixed?.words ?? wordsOf(this.setOf(piece, move), piece.address);
      if (!words) return undefined;
      all.push(...words);
    }
    return all;
  }

  /** Only the labels that `labelAt` has given out by now are in them. */
  lines(move: Move): Line[] {
    return this.pieces
      .map((piece) => ({ address: piece.address, text: this.textOf(piece, move) }))
      .map(({ address, text }) => ({ label: this.labelled.has(address) ? this.labelAt(address) : undefined, text }));
  }

  private setOf({ own, to }: Piece, move: Move): ExecutionSet {
    if (own) return encodable(move.set(own));
    return jumpTo(typeof to === "string" ? this.machine.origin + Offset[to] : this.moved(to!)!);
  }

  private textOf(piece: Piece, move: Move): string {
    const { address, own, to, fixed } = piece;
    if (fixed) return fixed.text;
    if (typeof to === "string") return `jmp ${to}`;
    const set = this.setOf(piece, move);
    // Left to itself, an assembler may take the long form for a label further down.
    const short = set.members.find(({ instruction }) => instruction.form.operands[0]?.name === SHORT_BRANCH);
    const given = own ? operandsOf(own) : [];
    const addresses = operandsOf(set).flatMap((operand) => {
      if (operand.kind === "target") return [operand.address];
      return operand.kind === "immediate" && !given.includes(operand) ? [operand.value] : [];
    });
    return printSet(set, { address }).replace(/(\w+ )?\$([\da-f]+)/g, (text, mnemonic = "", digits) => {
      const label = addresses.includes(parseHex(digits)) ? this.labelAt(parseHex(digits)) : undefined;
      const isShort = short?.instruction.form.mnemonic === mnemonic.trim().toUpperCase();
      return label ? `${mnemonic}${isShort ? "<" : ""}${label}` : text;
    });
  }
}
