import { Modifier } from "../../reference/core/agu.js";
import type { Core } from "../../reference/core/core.js";
import { SLF } from "../../reference/core/flags.js";
import { activeLoop } from "../../reference/core/loops.js";
import type { Vector } from "../../reference/core/sequencer.js";
import { SLOT_BYTES } from "../../reference/core/stack.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { range } from "../../support/lists.js";
import type { Observation } from "../oracle/observation.js";
import type { Watcher } from "../oracle/oracle.js";
import { registersOf } from "../oracle/places.js";
import { Origins, siteOf } from "./origins.js";
import type { Stretch } from "./space.js";

/** Where a run goes, and what it touches. Addresses are unsigned. */
export class Course implements Watcher {
  /** By address, each as it first ran. */
  readonly sets = new Map<number, DecodedSet>();
  /** The address of each set that runs. */
  readonly path: number[] = [];
  /** Where each access starts. None is wider than a slot of the stack, and all that are defined are aligned. */
  readonly accesses: number[] = [];
  /** How far each step of a pointer in a buffer takes it. */
  readonly strides: number[] = [];

  beforeSet(set: DecodedSet, _: Core): void {
    this.path.push(set.address);
    if (!this.sets.has(set.address)) this.sets.set(set.address, set);
  }

  ran({ core, loaded, stored, step }: Observation): void {
    const address = loaded[0] ?? stored[0];
    // The debug unit is no memory, and stays where it is.
    if (address !== undefined && core.memory.placeOf(address) === undefined) this.accesses.push(address);
    if (step && step.modifier !== Modifier.linear) this.strides.push((step.to - step.from) | 0);
  }

  framePushed(address: number): void {
    this.accesses.push(address >>> 0);
  }
}

/** The memory that a run's accesses touch, in aligned pieces of a size. */
export const dataOf = ({ accesses }: Course, size = SLOT_BYTES): Stretch[] =>
  Array.from(new Set(accesses.map((address) => address - (address % size))), (start) => ({ start, end: start + size }));

/** A course, with what it takes to move it. */
export class Trace extends Course {
  readonly origins = new Origins();
  /** The exceptions that it takes, each with the address of its handler, and after how many sets of the path. */
  readonly exceptions: { readonly vector: Vector; readonly address: number; readonly after: number }[] = [];
  readonly written = new Set<string>();
  /** PC after the last set. */
  end = 0;
  halted = false;
  private set: DecodedSet | undefined;
  private core: Core | undefined;

  begin(core: Core): void {
    this.core = core;
    this.afterSet(core);
  }

  override beforeSet(set: DecodedSet, core: Core): void {
    super.beforeSet(set, core);
    this.set = set;
    const { sr, lc, sa } = core.registers;
    const loop = activeLoop(sr.value);
    if ((set.markA || set.markB) && !sr.has(SLF) && lc[loop]!.value > 1)
      this.origins.of(`sa${loop}`).leadTo(sa[loop]!.value);
  }

  override ran(seen: Observation): void {
    super.ran(seen);
    const { address, members } = this.set!;
    const member = members.findIndex(({ instruction }) => instruction === seen.instruction);
    this.origins.ran(seen, siteOf(address, member, 0));
    for (const name of registersOf(seen.effects.writes, seen)) this.written.add(name);
  }

  override framePushed(address: number): void {
    super.framePushed(address);
    const pointer = this.core!.registers.esp.next === ((address + SLOT_BYTES) | 0) ? "esp" : "nsp";
    this.origins.of(pointer).leadTo(address);
    this.origins.overwrite(range(SLOT_BYTES).map((byte) => (address + byte) >>> 0));
  }

  exceptionEntered(vector: Vector): void {
    const { pc, vba } = this.core!.registers;
    this.exceptions.push({ vector, address: pc >>> 0, after: this.path.length });
    this.afterSet(this.core!);
    this.origins.of("vba").leadTo(pc, vba.value >>> 0);
  }

  afterSet(core: Core): void {
    this.origins.afterSet();
    this.end = core.registers.pc >>> 0;
    this.halted = core.halted;
  }
}
