import type { Registers } from "../../generator/contract/protocol.js";
import { registerNamed, spec } from "../../spec/spec.js";
import { InputError, suggestion } from "../../support/input.js";
import { fieldKindOf } from "../judge/verdict.js";
import type { ModuleMap } from "./map.js";
import { type Bits, bitsIn, maskOf, STACK_NAMES, shortNameOf, stateNames, withBits } from "./state.js";

const BYTE_BITS = 8;
const BIT_RANGE = /^(.*?)(?:\[\s*(\d+)\s*,\s*(\d+)\s*\])?$/;

/** Where a module keeps some of the core's state. Its place may be wider. */
interface Binding {
  readonly ours: Bits;
  readonly theirs: Bits;
}

/** A module's registers, with their sizes in bytes. */
export type Sizes = Readonly<Record<string, number>>;

const plain = (name: string): string => name.toLowerCase().replace(/[._]/g, "");
const hexValue = (digits: string | undefined): bigint => BigInt(`0x${digits ?? 0}`);

/** The state that a name in a map stands for. `Rn` is a whole file, with the number of each for `{n}`. */
export function stateCalled(typed: string): [name: string, number: string][] {
  const [wanted, names] = [typed.toLowerCase(), [...stateNames().keys()]];
  const own = names.find((name) => name === wanted) ?? names.find((name) => shortNameOf(name) === wanted);
  const file = names.filter((name) => name.replace(/^([a-z]+)\d+/, "$1n") === wanted);
  if (!own && file.length === 0)
    throw new InputError(
      `the map names "${typed}", which is no register or status bit of the SC140.${suggestion(typed, names)}`,
    );
  return (own ? [own] : file).map((name) => [name, /\d+/.exec(name)?.[0] ?? ""]);
}

function placeNamed(text: string, sizes: Sizes): Bits {
  const [, typed = "", low = "0", count] = BIT_RANGE.exec(text) ?? [];
  const names = Object.keys(sizes);
  const register =
    names.find((name) => name === typed) ?? names.find((name) => name.toLowerCase() === typed.toLowerCase());
  if (!register)
    throw new InputError(`the map names "${typed}", which is no register of the module.${suggestion(typed, names)}`);
  const width = (sizes[register] ?? 0) * BYTE_BITS;
  const place = { register, low: Number(low), count: count === undefined ? width : Number(count) };
  if (place.count === 0 || place.low + place.count > width)
    throw new InputError(`the map names ${text}, and ${register} has ${width} bits`);
  return place;
}

function bindingsOf(sizes: Sizes, map: ModuleMap["registers"]): Binding[] {
  const mapped = new Map(
    Object.entries(map).flatMap(([typed, place]) =>
      stateCalled(typed).map(
        ([name, n]) => [name, place === null ? null : placeNamed(place.replaceAll("{n}", n), sizes)] as const,
      ),
    ),
  );
  const taken = new Set([...mapped.values()].map((place) => place?.register));
  const byName = new Map(Object.keys(sizes).flatMap((name) => (taken.has(name) ? [] : [[plain(name), name] as const])));
  const bindings: Binding[] = [];
  for (const [name, state] of stateNames()) {
    const own = byName.get(plain(name)) ?? byName.get(plain(shortNameOf(name)));
    const theirs = mapped.has(name) ? mapped.get(name) : own && placeNamed(own, sizes);
    // D0L is a view of D0, where the module has that.
    const isView =
      state.count > 1 &&
      name.includes(".") &&
      !mapped.has(name) &&
      (coverOf(bindings, state.register) & maskOf(state)) !== 0n;
    if (theirs && !isView) bindings.push({ ours: { ...state, count: Math.min(state.count, theirs.count) }, theirs });
  }
  return bindings;
}

const coverOf = (bindings: readonly Binding[], register: string): bigint =>
  bindings.reduce((cover, { ours }) => (ours.register === register ? cover | maskOf(ours) : cover), 0n);

/** Carries the core's state into a module's registers, and back. */
export class Bindings {
  /** Whether a register that is wider than 40 bits repeats the sign in the rest. */
  isSignExtended = true;
  private readonly all: readonly Binding[];

  constructor(sizes: Sizes, map: ModuleMap["registers"]) {
    this.all = bindingsOf(sizes, map);
  }

  placeOf(register: string): Bits | undefined {
    return this.all.find(({ ours }) => ours.register === register)?.theirs;
  }

  /** The state that the module lacks, as `ignore` names it. */
  get lacking(): string[] {
    const has = (name: string): boolean => this.placeOf(name) !== undefined;
    const isKept = (name: string): boolean => name === "pc" || has(name) || (/^[ne]sp$/.test(name) && has("sp"));
    const names = spec.registers.map(({ name }) => name);
    const lost = names.filter((name) => !isKept(name));
    const isWholeFile = (name: string): boolean =>
      names.every((each) => fieldKindOf(each) !== fieldKindOf(name) || lost.includes(each));
    const bits = [...spec.statusBits.values()]
      .filter(({ register, mask }) => has(register) && (coverOf(this.all, register) & BigInt(mask >>> 0)) === 0n)
      .map(({ register, name }) => `${register.toUpperCase()}.${name}`);
    return [...new Set(lost.map((name) => (isWholeFile(name) ? fieldKindOf(name) : name))), ...bits];
  }

  /** The values of the module's registers, for some of the core's. */
  load(registers: Registers): Registers {
    const values = new Map<string, bigint>();
    const stacks = stacksFor(hexValue(registers.sr));
    for (const { ours, theirs } of this.all) {
      const field = bitsIn(hexValue(registers[stacks.get(ours.register) ?? ours.register]), ours);
      const isTop = ours.count > 1 && ours.low + ours.count === registerNamed("d0").bits;
      const widened = this.isSignExtended && isTop ? BigInt.asIntN(ours.count, field) : field;
      values.set(theirs.register, withBits(values.get(theirs.register) ?? 0n, theirs, widened));
    }
    return Object.fromEntries([...values].map(([name, value]) => [name, value.toString(16)]));
  }

  /**
   * The core's registers that change with some of the module's. Where a module has two for one, as B0 and R8, either
   * may change it. A flag with a register of its own is what that holds.
   */
  store(before: Registers, loaded: Registers, changed: Registers): Registers {
    const after = new Map<string, bigint>();
    const current = (name: string): bigint => after.get(name) ?? hexValue(before[name]);
    const apply = ({ ours, theirs }: Binding, register: string): void => {
      const place = bitsIn(hexValue(changed[theirs.register] ?? loaded[theirs.register]), theirs);
      after.set(register, withBits(current(register), ours, ours.count === 1 ? BigInt(place !== 0n) : place));
    };
    const isChanged = ({ ours, theirs }: Binding): boolean =>
      theirs.register in changed || (ours.count === 1 && after.has(ours.register));
    const isStack = ({ ours }: Binding): boolean => STACK_NAMES.includes(ours.register);
    for (const binding of this.all) if (!isStack(binding) && isChanged(binding)) apply(binding, binding.ours.register);
    const stacks = stacksFor(current("sr"));
    for (const binding of this.all)
      if (isStack(binding) && isChanged(binding)) apply(binding, stacks.get(binding.ours.register) ?? "");
    return Object.fromEntries([...after].map(([name, value]) => [name, value.toString(16)]));
  }
}

function stacksFor(sr: bigint): Map<string, string> {
  const isException = (sr & BigInt(spec.statusBits.get("EXP")?.mask ?? 0)) !== 0n;
  const pointers = isException ? ["esp", "nsp"] : ["nsp", "esp"];
  return new Map(STACK_NAMES.map((name, at) => [name, pointers[at] ?? ""]));
}
