import { LONG_BYTES } from "../../reference/core/bits.js";
import type { Core } from "../../reference/core/core.js";
import { memoryOperandOf } from "../../reference/encoding/effects.js";
import type { Operand } from "../../reference/encoding/instruction.js";
import { BANK_SIZE, partOf, registersIn } from "../../reference/encoding/names.js";
import { arithmeticOf, type Observation } from "../oracle/observation.js";
import { loopOf, physical, registersOf } from "../oracle/places.js";

// Every address that a case uses is some number of its own plus an offset. To move what lies there, add to that number.
// Which number it is, is partly a guess. No verdict rests on it, as the oracle runs the moved case afresh.

/** A number that a case is given: in a register, in memory or in an instruction. */
export class Origin {
  private leader: Origin = this;
  private readonly own = new Set<number>();
  private base: number | undefined;

  /** The addresses that it leads to. They must all move alike. */
  get addresses(): ReadonlySet<number> {
    return this.first.own;
  }

  /** The value of VBA that it leads to, if it does. */
  get vectorBase(): number | undefined {
    return this.first.base;
  }

  leadTo(address: number, vectorBase?: number): void {
    this.first.own.add(address >>> 0);
    this.first.base ??= vectorBase;
  }

  /** From here on the two move together. */
  join(other: Origin): void {
    const [mine, theirs] = [this.first, other.first];
    if (mine === theirs) return;
    for (const address of theirs.own) mine.leadTo(address, theirs.base);
    theirs.leader = mine;
  }

  private get first(): Origin {
    while (this.leader.leader !== this.leader) this.leader = this.leader.leader;
    return this.leader;
  }
}

/** One value that is read from memory as the case was given it. */
export interface Load {
  readonly address: number;
  readonly width: number;
  readonly origin: Origin;
}

/** Numbers this near to zero are more likely counts than addresses. */
const SMALL = 2 ** 16;
/** Two numbers this close that are compared are taken for a pointer and its limit. */
const NEAR = 2 ** 12;
const OPERANDS_PER_BYTE = 32;
const MOST_OPERANDS = 4;

/** Names one operand in a case's code. */
export const siteOf = (setAddress: number, member: number, place: number): number =>
  setAddress * OPERANDS_PER_BYTE + member * MOST_OPERANDS + place;

const distance = (a: number, b: number): number => Math.abs((a - b) | 0);
const registerIn = ({ registers }: Core, name: string) =>
  name === "esp" || name === "nsp" ? registers[name] : registers.whole(name);

function obtain<Key>(map: Map<Key, Origin>, key: Key): Origin {
  if (!map.has(key)) map.set(key, new Origin());
  return map.get(key)!;
}

/** Follows each value of a run back to the number that it comes from. */
export class Origins {
  readonly registers = new Map<string, Origin>();
  /** By `siteOf`. */
  readonly operands = new Map<number, Origin>();
  /** By address. */
  readonly loads = new Map<number, Load>();
  /** Of what the run has written: registers by name, and memory by the address of a value's first byte. */
  private readonly current = new Map<string | number, Origin>();
  private readonly stored = new Set<number>();
  private readonly pending: [place: string | number, origin: Origin][] = [];

  of(register: string): Origin {
    return this.current.get(register) ?? obtain(this.registers, register);
  }

  /** `site` is that of the instruction's first operand. */
  ran(seen: Observation, site: number): void {
    const { form, operands } = seen.instruction;
    const { step, target, loaded, stored } = seen;
    const address = loaded[0] ?? stored[0];
    if (address !== undefined) this.pointerOf(seen, site).leadTo(address);
    if (step && arithmeticOf(step.modifier) === "modulo")
      this.of(`r${step.pointer}`).join(this.of(`r${step.pointer + BANK_SIZE}`));
    if (form.traits.has("cof")) {
      if (target !== undefined) this.destinationOf(seen)?.leadTo(target);
      if (form.writes.includes("SR")) this.loadAt(loaded[0]!, LONG_BYTES);
    } else if (address === undefined) this.compute(seen, site);
    else this.transfer(seen, site, operands[loaded.length > 0 ? operands.length - 1 : 0]!);
  }

  /** What the core stores by itself moves by itself. */
  overwrite(addresses: readonly number[]): void {
    for (const address of addresses) {
      this.stored.add(address);
      this.current.delete(address);
    }
  }

  afterSet(): void {
    for (const [place, origin] of this.pending.splice(0)) this.current.set(place, origin);
  }

  private pointerOf(seen: Observation, site: number): Origin {
    const { instruction, effects, sr } = seen;
    const memory = memoryOperandOf(instruction);
    if (memory && !memory.base) return obtain(this.operands, site + instruction.operands.indexOf(memory));
    return this.of(physical(effects.addressing[0] ?? (instruction.form.reads.includes("NSP") ? "nsp" : "sp"), sr));
  }

  /** A target in the instruction needs no origin, as it is known for an address. */
  private destinationOf(seen: Observation): Origin | undefined {
    const { form, operands } = seen.instruction;
    const [first] = operands;
    if (form.traits.has("return")) return this.loadAt(seen.loaded.at(-LONG_BYTES)!, LONG_BYTES);
    if (first?.kind === "register") return this.of(registersIn(first.name)[0]!);
    const goesBack = form.reads.includes("SAn") && first?.kind === "target" && first.address !== seen.target! >>> 0;
    return goesBack ? this.of(`sa${loopOf(seen)}`) : undefined;
  }

  private loadAt(address: number, width: number): Origin {
    if (this.stored.has(address)) return obtain(this.current, address);
    const known = this.loads.get(address);
    if (!known || known.width < width) this.loads.set(address, { address, width, origin: new Origin() });
    return this.loads.get(address)!.origin;
  }

  /** `other` is the operand that is not in memory. */
  private transfer({ loaded, stored, sr }: Observation, site: number, other: Operand): void {
    const isWhole = other.kind === "register" && partOf(other.name) === undefined;
    const names = isWhole ? registersIn(other.name).map((name) => physical(name, sr)) : [undefined];
    const bytes = loaded.length > 0 ? loaded : stored;
    const width = bytes.length / names.length;
    for (const [index, name] of names.entries()) {
      const address = bytes[index * width]!;
      if (loaded.length === 0) this.pending.push([address, name ? this.of(name) : obtain(this.operands, site)]);
      else if (name) this.pending.push([name, this.loadAt(address, width)]);
      else this.loadAt(address, width);
    }
    this.overwrite(stored);
  }

  /** A result comes from the source that is nearest to it, and a sum from the pointer that it adds to. */
  private compute(seen: Observation, site: number): void {
    const { core, effects } = seen;
    const { form, operands } = seen.instruction;
    const sources = registersOf(effects.reads, seen).flatMap((name) => {
      const register = registerIn(core, name);
      return register ? [{ value: register.value, origin: this.of(name) }] : [];
    });
    for (const [place, operand] of operands.entries())
      if (operand.kind === "immediate")
        sources.push({ value: operand.value, origin: obtain(this.operands, site + place) });
    const [a, b] = sources;
    if (b && form.writes.includes("T") && distance(a!.value, b.value) < NEAR) a!.origin.join(b.origin);
    const summand = form.modified === undefined ? 0 : seen.value(form.modified);
    for (const name of registersOf(effects.writes, seen)) {
      const register = registerIn(core, name);
      if (!register || (form.reads.includes("T") && register.next === register.value)) continue;
      const wanted = distance(summand, 0) < SMALL ? register.next : summand;
      const nearest = sources.reduce(
        (best, each) => (distance(each.value, wanted) < distance(best!.value, wanted) ? each : best),
        a,
      );
      this.pending.push([name, nearest?.origin ?? new Origin()]);
    }
  }
}
