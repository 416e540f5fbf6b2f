import { MODULUS_MASK } from "../../reference/core/agu.js";
import type { Core } from "../../reference/core/core.js";
import { SLF, T } from "../../reference/core/flags.js";
import { activeLoop } from "../../reference/core/loops.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { effectsOf, type Touched } from "../../reference/encoding/effects.js";
import { runsWhen } from "../../reference/encoding/instruction.js";
import { BANK_SIZE, remembered } from "../../reference/encoding/names.js";
import { spec } from "../../spec/spec.js";
import type { Distinct } from "../../support/distinct.js";
import { arithmeticOf, type Observation } from "../oracle/observation.js";
import { physical, registersOf, usesStackPointer } from "../oracle/places.js";
import type { Bin } from "./bin.js";
import { Gap, linksOf, MARK, PREFIX } from "./links.js";
import { PIECES, type Piece } from "./ways.js";

/** The last write of a register, a status bit or a byte. */
interface Write {
  readonly mnemonic: string;
  readonly at: number;
  /** The gaps that it makes by itself, or has met since. */
  gaps: number;
  wasRead: boolean;
}

const pieceOf = remembered((name) => Object.values(PIECES).find(({ names }) => names.test(name)));
const BITS_IN: Readonly<Record<string, readonly string[] | undefined>> = Object.fromEntries(
  ["sr", "emr"].map((name) => [
    name,
    [...spec.statusBits.values()].flatMap((bit) => (bit.register === name && pieceOf(bit.name) ? [bit.name] : [])),
  ]),
);

const CROSSED = [Gap.jump, Gap.call, Gap.return, Gap.wrap, Gap.exception];

/** Follows each value of a run from its writer to its readers, and credits what lay between them. */
export class Dataflow {
  private readonly writes = new Map<string | number, Write>();
  /** For each of `CROSSED`, the last set after which it happened. */
  private readonly crossedAt = CROSSED.map(() => -1);
  private readonly credited = new Map<Piece, number>();
  /** Their writes count from the next set on. A case of one set never gets that far, and so costs nothing. */
  private ranInSet: Observation[] = [];
  private now = 0;
  private lastBusy = 0;
  private isAgain = false;

  constructor(
    private readonly bins: Distinct,
    private readonly features: Distinct,
  ) {}

  beforeSet(set: DecodedSet, { registers }: Core, isAgain: boolean): void {
    if (this.ranInSet.length > 0) {
      for (const seen of this.ranInSet) this.record(seen);
      this.ranInSet = [];
      this.lastBusy = this.now;
    }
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
    for (const name of [`lc${loop}`, `LF${loop}`, "SLF", ...(sr & SLF ? [] : [`sa${loop}`])]) this.read(name, MARK);
  }

  ran(seen: Observation): void {
    this.ranInSet.push(seen);
    if (this.writes.size === 0) return;
    const { effects, step, loaded, sr } = seen;
    const { mnemonic } = seen.instruction.form;
    for (const name of registersOf(effects.reads, seen)) {
      for (const bit of BITS_IN[name] ?? [name]) this.read(bit, mnemonic);
    }
    for (const bit of effects.reads.bits) this.read(bit, mnemonic);
    for (const name of effects.addressing) this.read(physical(name, sr), mnemonic);
    for (const byte of loaded) this.read(byte, mnemonic, PIECES.memory);
    if (usesStackPointer(seen) || effects.reads.registers.includes("nsp")) this.read("EXP", mnemonic);
    if (!step || step.pointer < 0) return;
    this.read("mctl", mnemonic);
    if (arithmeticOf(step.modifier) !== "modulo") return;
    this.read(`m${step.modifier & MODULUS_MASK}`, mnemonic);
    this.read(`r${step.pointer + BANK_SIZE}`, mnemonic, PIECES.base);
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
    const write = (name: string | number): void => {
      const isSecond = this.writes.get(name)?.wasRead === false;
      this.writes.set(name, {
        mnemonic: form.mnemonic,
        at: this.now,
        gaps: gaps | (isSecond ? Gap.second : 0),
        wasRead: false,
      });
    };
    for (const name of registersOf(effects.writes, seen)) for (const bit of BITS_IN[name] ?? [name]) write(bit);
    for (const bit of effects.writes.bits) write(bit);
    for (const byte of stored) write(byte);
    if (effects.updated) write(effects.updated);
    if (target === undefined) return;
    const { traits } = form;
    this.cross(
      traits.has("call") ? Gap.call : traits.has("return") ? Gap.return : Gap.jump,
      Number(traits.has("delayed")),
    );
  }

  /** Where a store that does not run would have gone is not known, so it counts for all memory. */
  private fail({ registers, bits, memory }: Touched, sr: number): void {
    const names = [...registers.flatMap((name) => BITS_IN[name] ?? physical(name, sr)), ...bits];
    const bytes = memory ? [...this.writes.keys()].filter((key) => typeof key === "number") : [];
    for (const name of [...names, ...bytes]) {
      const write = this.writes.get(name);
      if (write) write.gaps |= Gap.failed;
    }
  }

  private read(name: string | number, mnemonic: string, meant?: Piece): void {
    const write = this.writes.get(name);
    const piece = write && (meant ?? pieceOf(name as string));
    if (!write || !piece) return;
    write.wasRead = true;
    let gaps = write.gaps | (this.isAgain ? Gap.again : 0);
    for (let index = 0; index < CROSSED.length; index++) {
      const at = this.crossedAt[index]!;
      if (at >= write.at && at < this.now) gaps |= CROSSED[index]!;
    }
    if (write.at === this.lastBusy) gaps |= Gap.none;
    const links = linksOf(piece);
    this.credit(links.writers.get(write.mnemonic));
    this.credit(links.readers.get(mnemonic));
    const known = this.credited.get(piece);
    if (known === undefined) this.features.add(links.feature);
    const fresh = gaps & ~(known ?? 0);
    if (fresh !== 0) for (const [gap, link] of links.gaps) if (fresh & gap) this.credit(link);
    this.credited.set(piece, gaps | (known ?? 0));
  }

  private credit(link: Bin | undefined): void {
    if (link) this.bins.add(link.id);
  }
}
