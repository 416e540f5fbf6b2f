import { TWO_32, unsigned40 } from "../../reference/core/bits.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { tryEncodeSet } from "../../reference/encoding/encode.js";
import type { ExecutionSet, Operand } from "../../reference/encoding/instruction.js";
import type { Endian } from "../../spec/endian.js";
import { registerNamed } from "../../spec/spec.js";
import { parseHex } from "../../support/hex.js";
import { InputError } from "../../support/input.js";
import type { Request } from "../contract/protocol.js";
import { bytesOf } from "../contract/state.js";
import type { Layout } from "./layout.js";
import { type Origin, siteOf } from "./origins.js";
import type { Space } from "./space.js";
import type { Course, Trace } from "./trace.js";

/** The words of a set, or nothing if an operand no longer fits its field. */
export function wordsOf(set: ExecutionSet, address: number): number[] | undefined {
  try {
    const words = tryEncodeSet(set, address);
    return typeof words === "string" ? undefined : words;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const isSame = (a: readonly number[], b: readonly number[], map: Layout): boolean =>
  a.length === b.length && a.every((value, index) => map(value) === b[index]);

/** For a case that shares its memory with others. */
interface Fixed {
  /** Where all vectors go, as they cannot move with their handlers. */
  readonly vectorBase?: number;
  /** Where an access that must not run is pointed, if it would otherwise harm `shared` by running. */
  readonly idle?: { readonly address: number; readonly shared: Space };
}

/** Rewrites the numbers of a case for a layout. */
export class Move {
  constructor(
    private readonly request: Request<"execute">,
    private readonly trace: Trace,
    private readonly moved: Layout,
    private readonly fixed: Fixed = {},
  ) {}

  /** A register's value at the start. */
  register(name: string): number {
    const value = parseHex(this.request.registers[name] ?? "0");
    if (name === "pc") return this.moved(value)!;
    const shift = this.shiftOf(this.trace.origins.registers.get(name));
    if (shift === 0) return value;
    const long = (value + shift) | 0;
    return registerNamed(name).bits > 32 && (value < TWO_32 / 2 || value >= TWO_32) ? unsigned40(long) : long >>> 0;
  }

  /** The same object, if it is the same set at its new address. */
  set(set: DecodedSet): ExecutionSet {
    let isChanged = false;
    const members = set.members.map(({ condition, instruction }, member) => {
      const operands = instruction.operands.map((operand, place) => {
        const slot = instruction.form.operands[place]!;
        const moved =
          slot.kind === "target"
            ? this.target(operand, slot.relative ? this.moved(set.address)! - set.address : 0)
            : this.number(operand, this.trace.origins.operands.get(siteOf(set.address, member, place)));
        isChanged ||= moved !== operand;
        return moved;
      });
      return { condition, instruction: { ...instruction, operands } };
    });
    return isChanged ? { members, markA: set.markA, markB: set.markB } : set;
  }

  /** What each load must find at its new address, in either byte order. */
  *loads(endian: Endian): Generator<{ address: number; bytes: Buffer; isChanged: boolean }> {
    const { loads } = this.trace.origins;
    const given = loads.size > 0 ? bytesOf(this.request.memory) : undefined;
    // Where two overlap, the one that comes first has its way.
    for (const { address, width, origin } of [...loads.values()].reverse()) {
      const bytes = Buffer.allocUnsafe(width).map((_, byte) => given!.get(address + byte) ?? 0) as Buffer;
      if (this.request.endian === "little") bytes.reverse();
      const shift = this.shiftOf(origin);
      if (shift !== 0) bytes.writeUIntBE(((bytes.readUIntBE(0, width) + shift) >>> 0) % 2 ** (8 * width), 0, width);
      if (endian === "little") bytes.reverse();
      yield { address: this.moved(address)!, bytes, isChanged: shift !== 0 };
    }
  }

  /** Whether the moved case runs the same sets. */
  keepsPath(path: readonly number[], original: readonly number[] = this.trace.path): boolean {
    return isSame(original, path, this.moved);
  }

  /** Whether it touches the same data too, and its buffers wrap where they did. */
  keepsData({ accesses, strides }: Course): boolean {
    return isSame(this.trace.accesses, accesses, this.moved) && isSame(this.trace.strides, strides, (each) => each);
  }

  private shiftOf(origin: Origin | undefined): number {
    if (!origin || origin.addresses.size === 0) return 0;
    const { vectorBase } = this.fixed;
    if (vectorBase !== undefined && origin.vectorBase !== undefined) return vectorBase - origin.vectorBase;
    const [first] = origin.addresses;
    return (this.moved(first!) ?? first!) - first!;
  }

  /** One that the case never reaches keeps its distance, if the instruction holds a distance. */
  private target(operand: Operand, shift: number): Operand {
    if (operand.kind !== "target") return operand;
    const address = this.moved(operand.address >>> 0) ?? (operand.address + shift) >>> 0;
    return address === operand.address ? operand : { ...operand, address };
  }

  private number(operand: Operand, origin: Origin | undefined): Operand {
    const { idle } = this.fixed;
    if (!origin && operand.kind === "memory" && !operand.base && idle?.shared.holds(operand.offset ?? 0))
      return { ...operand, offset: idle.address };
    const shift = this.shiftOf(origin);
    if (shift === 0) return operand;
    if (operand.kind === "immediate") return { ...operand, value: (operand.value + shift) >>> 0 };
    return operand.kind === "memory" ? { ...operand, offset: ((operand.offset ?? 0) + shift) >>> 0 } : operand;
  }
}

/** Of the moves that work, the first that keeps the case's data as it was, or else the first of all. */
export function bestOf<Moved extends { readonly move: Move; readonly course: Course }>(
  units: readonly number[],
  attempt: (unit: number) => Moved | undefined,
): Moved | undefined {
  let first: Moved | undefined;
  for (const unit of units) {
    const moved = attempt(unit);
    if (moved?.move.keepsData(moved.course)) return moved;
    first ??= moved;
  }
  return first;
}
