import { memoryField, parseMemoryField } from "../../generator/contract/state.js";
import type { Observation } from "../../generator/oracle/observation.js";
import { predictRequest, type Watcher } from "../../generator/oracle/oracle.js";
import { addressRegistersOf, registersOf } from "../../generator/oracle/places.js";
import type { Core } from "../../reference/core/core.js";
import { SLF } from "../../reference/core/flags.js";
import { activeLoop } from "../../reference/core/loops.js";
import { newRegisterValues } from "../../reference/core/register-file.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { WORD_BYTES } from "../../spec/pattern.js";
import { spec, statusBitNamed } from "../../spec/spec.js";
import { range } from "../../support/lists.js";
import type { Execute } from "./rerun.js";

/** A register or a status bit, by the name that findings give it, or the address of a byte. */
type Place = string | number;

/** One run of a set. */
export interface Run {
  readonly step: number;
  readonly set: DecodedSet;
}

interface Traced extends Run {
  /** The runs that last wrote what it reads. Their own sources are in `indirect`, so no chain holds the whole history. */
  readonly sources: Map<Place, Run>;
  readonly indirect: Map<Place, Run>[];
  readonly writes: Set<Place>;
}

const MOST_EARLIER = 8;

function bitField(name: string): string {
  return `${statusBitNamed(name).register.toUpperCase()}.${name}`;
}

const BITS = [...spec.statusBits.values()].map((bit) => ({ ...bit, field: bitField(bit.name) }));

/** A status register stands for its bits, or for those under a mask. */
const placesOf = (register: string, mask = -1): string[] =>
  register === "sr" || register === "emr"
    ? BITS.filter((bit) => bit.register === register && bit.mask & mask).map(({ field }) => field)
    : [register];

/** Follows a run on the oracle, and keeps the last writer of every place. */
class Dependencies implements Watcher {
  readonly span: Traced[] = [];
  private readonly writers = new Map<Place, Traced>();
  private current!: Traced;
  private readonly before = newRegisterValues();
  private readonly after = newRegisterValues();
  private next: number | undefined;

  constructor(private readonly good: number) {}

  beforeSet(set: DecodedSet, core: Core): void {
    this.current = { step: core.sets + 1, set, sources: new Map(), indirect: [], writes: new Set() };
    core.registers.save(this.before);
    core.memory.journal = [];
    if (this.next !== undefined && set.address !== this.next) this.read(["pc"]);
    this.next = set.address + set.words.length * WORD_BYTES;
    this.read(range(this.next - set.address).map((offset) => set.address + offset));
    if (set.members.some(({ condition }) => condition !== "always")) this.read([bitField("T")]);
    if (!set.markA && !set.markB) return;
    const { sr } = core.registers;
    const loop = activeLoop(sr.value);
    this.read([`lc${loop}`, bitField(`LF${loop}`), sr.has(SLF) ? bitField("SLF") : `sa${loop}`]);
    this.current.writes.add("pc");
  }

  ran(seen: Observation): void {
    const { reads, writes, updated, modified } = seen.effects;
    const isFlow = seen.instruction.form.traits.has("cof");
    // A call only copies SR into its frame.
    const sources = registersOf(reads, seen).filter((name) => !isFlow || name !== "sr");
    this.read([...sources, ...addressRegistersOf(seen)].flatMap((name) => placesOf(name)));
    this.read([...reads.bits.map(bitField), ...seen.loaded]);
    if (modified) this.read(["mctl"]);
    if (seen.usesStackPointer) this.read([bitField("EXP")]);
    const written = [...registersOf(writes, seen).flatMap((name) => placesOf(name)), ...writes.bits.map(bitField)];
    for (const place of [...written, ...(updated ? [updated] : []), ...(isFlow ? ["pc"] : [])])
      this.current.writes.add(place);
  }

  exceptionEntered(): void {
    this.read(["vba", "esp"]);
    this.current.writes.add("pc");
  }

  afterSet({ registers, memory }: Core): void {
    const { current, before, after } = this;
    registers.save(after);
    // Loop marks, frames and exceptions change state with no instruction to say so.
    for (const { name, index } of spec.registers) {
      if (name === "pc" || before[index] === after[index]) continue;
      for (const place of placesOf(name, before[index]! ^ after[index]!)) current.writes.add(place);
    }
    for (const address of memory.journal ?? []) current.writes.add(address);
    memory.journal = undefined;
    for (const place of current.writes) this.writers.set(place, current);
    if (current.step > this.good) this.span.push(current);
  }

  private read(places: readonly Place[]): void {
    for (const place of places) {
      const writer = this.writers.get(place);
      if (!writer) continue;
      this.current.sources.set(place, { step: writer.step, set: writer.set });
      this.current.indirect.push(writer.sources);
    }
  }
}

/** Neighbouring bytes become one field, and all the bits of a status register its name. */
function fieldsOf(places: ReadonlySet<Place>): string[] {
  const bytes = [...places].filter((place) => typeof place === "number");
  const starts = bytes.filter((address) => !places.has(address - 1));
  const lengthAt = (start: number): number => range(bytes.length + 1).find((offset) => !places.has(start + offset))!;
  const whole = ["sr", "emr"].filter((register) => placesOf(register).every((bit) => places.has(bit)));
  const covered = whole.flatMap((register) => placesOf(register));
  return [
    ...whole,
    ...[...places].filter((place) => typeof place === "string").filter((name) => !covered.includes(name)),
    ...starts.map((start) => memoryField(start, lengthAt(start))),
  ];
}

/** What the sets after step `good` of a request read and write. */
export class Span {
  readonly runs: readonly Traced[];

  constructor(request: Execute, good: number) {
    const watcher = new Dependencies(good);
    predictRequest(request, { watcher });
    this.runs = watcher.span;
  }

  /** Those that write a field of a difference. */
  writersOf(field: string): Run[] {
    const { address = 0, length = 0 } = parseMemoryField(field) ?? {};
    const places = [field, ...range(length).map((offset) => address + offset)];
    return this.runs.filter(({ writes }) => places.some((place) => writes.has(place)));
  }

  /** The runs that the one at `step` takes values from, in order. If there is room, also those that they take theirs from. */
  earlierThan(step: number): (Run & { readonly gives: string[] })[] {
    const { sources, indirect } = this.runs.find((run) => run.step === step)!;
    const found = new Map<number, Run & { places: Set<Place> }>();
    const latestFirst = indirect.flatMap((each) => [...each]).sort(([, a], [, b]) => b.step - a.step);
    for (const [place, run] of [...sources, ...latestFirst]) {
      const isDirect = sources.get(place) === run;
      if (!isDirect && (place === "pc" || found.size >= MOST_EARLIER)) continue;
      if (!found.has(run.step)) found.set(run.step, { ...run, places: new Set() });
      found.get(run.step)!.places.add(place);
    }
    return [...found.values()]
      .sort((a, b) => a.step - b.step)
      .map(({ places, ...run }) => ({ ...run, gives: fieldsOf(places) }));
  }
}
