import type { Core } from "../../reference/core/core.js";
import { SLF, T } from "../../reference/core/flags.js";
import { activeLoop } from "../../reference/core/loops.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { effectsOf, LOOPS, type Touched } from "../../reference/encoding/effects.js";
import { runsWhen } from "../../reference/encoding/instruction.js";
import { remembered } from "../../reference/encoding/names.js";
import { spec } from "../../spec/spec.js";
import { interned } from "../../spec/table.js";
import type { Distinct } from "../../support/distinct.js";
import { arithmeticOf, type Observation } from "../oracle/observation.js";
import { baseOf, COUNTERS, modulusOf, physical, registersOf, STARTS } from "../oracle/places.js";
import type { Bin } from "./bin.js";
import { Gap, type Links, linksOf, MARK, PREFIX } from "./links.js";
import { PIECES, type Piece } from "./ways.js";

/** The last write of a register, a status bit or a byte. */
interface Write {
  readonly links: Links | undefined;
  mnemonic: string;
  at: number;
  /** The gaps that it makes by itself, or has met since. */
  gaps: number;
  wasRead: boolean;
  /** The last ones that have been credited. */
  writer: string;
  reader: string;
}

const pieceOf = (name: string): Piece | undefined => Object.values(PIECES).find(({ names }) => names.test(name));
const linksNamed = remembered((name) => {
  const piece = pieceOf(name);
  return piece && linksOf(piece);
});
const [SR_BITS, EMR_BITS] = ["sr", "emr"].map((name) =>
  [...spec.statusBits.values()].flatMap((bit) => (bit.register === name && pieceOf(bit.name) ? [bit.name] : [])),
);
const bitsIn = (name: string): readonly string[] | undefined =>
  name === "sr" ? SR_BITS : name === "emr" ? EMR_BITS : undefined;
/** What the mark of each loop reads, besides the start address of a long one. */
const MARK_READS = LOOPS.map((loop) => [COUNTERS[loop]!, interned(`LF${loop}`), "SLF"]);

const CROSSED = [Gap.jump, Gap.call, Gap.return, Gap.wrap, Gap.exception];

/** Follows each value of a run from its writer to its readers, and credits what lay between them. */
export class Dataflow {
  private readonly writes = new Map<string | number, Write>();
  /** For each of `CROSSED`, the last set after which it happened. */
  private readonly crossedAt = CROSSED.map(() => -1);
  private readonly credited = new Map<Links, number>();
  /** Their writes count from the next set on. A case of one set never gets that far, and so costs nothing. */
  private readonly ranInSet: Observation[] = [];
  private ranCount = 0;
  private now = 0;
  private lastBusy = 0;
  private isAgain = false;

  constructor(
    private readonly bins: Distinct,
    private readonly features: Distinct,
  ) {}

  beforeSet(set: DecodedSet, { registers }: Core, isAgain: boolean): void {
    for (let index = 0; index < this.ranCount; index++) this.record(this.ranInSet[index]!);
    if (this.ranCount > 0) this.lastBusy = this.now;
    this.ranCount = 0;
    this.now++;
    this.isAgain = isAgain;
    if (this.writes.size === 0) return;
    const sr = registers.sr.value;
    for (const { condition, instruction } of set.members) {
      if (condition === "always") continue;
      this.read("T", PREFIX);
      if (!runsWhen(condition, (sr & T) !== 0)) this.fail(effectsOf(instruction).writes, sr);
    }
    if (!set.markA && !set.markB) return;
    const loop = activeLoop(sr);
    for (const name of MARK_READS[loop]!) this.read(name, MARK);
    if (!(sr & SLF)) this.read(STARTS[loop]!, MARK);
  }

  ran(seen: Observation): void {
    this.ranInSet[this.ranCount++] = seen;
    if (this.writes.size === 0) return;
    const { effects, step, loaded, sr } = seen;
    const { mnemonic } = seen.instruction.form;
    for (const name of registersOf(effects.reads, seen)) {
      const bits = bitsIn(name);
      if (bits) for (const bit of bits) this.read(bit, mnemonic);
      else this.read(name, mnemonic);
    }
    for (const bit of effects.reads.bits) this.read(bit, mnemonic);
    for (const name of effects.addressing) this.read(physical(name, sr), mnemonic);
    for (const byte of loaded) this.read(byte, mnemonic);
    if (seen.usesStackPointer || (!effects.reads.isGeneral && effects.reads.registers.includes("nsp")))
      this.read("EXP", mnemonic);
    if (!step || step.pointer < 0) return;
    this.read("mctl", mnemonic);
    if (arithmeticOf(step.modifier) !== "modulo") return;
    this.read(modulusOf(step), mnemonic);
    this.read(baseOf(step), mnemonic, linksOf(PIECES.base));
  }

  /** It takes effect after this set and `delay` more. */
  cross(gap: number, delay = 0): void {
    this.crossedAt[CROSSED.indexOf(gap)] = this.now + delay;
  }

  private record(seen: Observation): void {
    const { effects, stored, target } = seen;
    const { form } = seen.instruction;
    const isRestore = form.reads.includes("stack");
    const gaps = (isRestore ? Gap.restore : 0) | (seen.overflowed ? Gap.overflow : 0);
    const { mnemonic } = form;
    for (const name of registersOf(effects.writes, seen)) {
      const bits = bitsIn(name);
      if (bits) for (const bit of bits) this.write(bit, mnemonic, gaps);
      else this.write(name, mnemonic, gaps);
    }
    for (const bit of effects.writes.bits) this.write(bit, mnemonic, gaps);
    for (const byte of stored) this.write(byte, mnemonic, gaps);
    if (effects.updated) this.write(effects.updated, mnemonic, gaps);
    if (target === undefined) return;
    const { traits } = form;
    this.cross(
      traits.has("call") ? Gap.call : traits.has("return") ? Gap.return : Gap.jump,
      Number(traits.has("delayed")),
    );
  }

  /** Where a store that does not run would have gone is not known, so it counts for all memory. */
  private fail({ registers, bits, memory }: Touched, sr: number): void {
    const note = (name: string | number): void => {
      const write = this.writes.get(name);
      if (write) write.gaps |= Gap.failed;
    };
    for (const name of registers) (bitsIn(name) ?? [physical(name, sr)]).forEach(note);
    bits.forEach(note);
    if (memory) for (const key of this.writes.keys()) if (typeof key === "number") note(key);
  }

  private write(name: string | number, mnemonic: string, gaps: number): void {
    const write = this.writes.get(name);
    if (!write) {
      const links = typeof name === "number" ? linksOf(PIECES.memory) : linksNamed(name);
      this.writes.set(name, { links, mnemonic, at: this.now, gaps, wasRead: false, writer: "", reader: "" });
      return;
    }
    write.mnemonic = mnemonic;
    write.at = this.now;
    write.gaps = gaps | (write.wasRead ? 0 : Gap.second);
    write.wasRead = false;
  }

  private read(name: string | number, mnemonic: string, meant?: Links): void {
    const write = this.writes.get(name);
    const links = meant ?? write?.links;
    if (!write || !links) return;
    write.wasRead = true;
    let gaps = write.gaps | (this.isAgain ? Gap.again : 0);
    for (let index = 0; index < CROSSED.length; index++) {
      const at = this.crossedAt[index]!;
      if (at >= write.at && at < this.now) gaps |= CROSSED[index]!;
    }
    if (write.at === this.lastBusy) gaps |= Gap.none;
    if (meant || write.writer !== write.mnemonic) this.credit(links.writers.get(write.mnemonic));
    if (meant || write.reader !== mnemonic) this.credit(links.readers.get(mnemonic));
    if (!meant) {
      write.writer = write.mnemonic;
      write.reader = mnemonic;
    }
    const known = this.credited.get(links);
    const fresh = gaps & ~(known ?? 0);
    if (known !== undefined && fresh === 0) return;
    if (known === undefined) this.features.add(links.feature);
    for (let rest = fresh; rest !== 0; rest &= rest - 1) this.credit(links.gaps.get(rest & -rest));
    this.credited.set(links, gaps | (known ?? 0));
  }

  private credit(link: Bin | undefined): void {
    if (link) this.bins.add(link.id);
  }
}
