import type { RegisterSpec } from "../../spec/registers.js";
import { registerIndex, registerNamed, registersOfFamily, spec } from "../../spec/spec.js";
import { modifiedPointer } from "../encoding/names.js";
import { unsigned40, wrap40 } from "./bits.js";
import { EXP } from "./flags.js";
import { DataRegister, ExceptionRegister, Register, StackPointer } from "./register.js";

/** The values of the protocol's registers, unsigned, in the order of `spec.registers`. */
export type RegisterValues = number[];

/** Every array of values is a copy of this one. The fraction makes the engine hold them all as doubles. */
const ZEROS = Array.from(spec.registers, () => 0.5).fill(0);
export const newRegisterValues = (): RegisterValues => ZEROS.slice();

/** Values from a function of each register. */
export function registerValuesOf(valueFor: (register: RegisterSpec) => number): RegisterValues {
  const values = newRegisterValues();
  for (const register of spec.registers) values[register.index] = valueFor(register);
  return values;
}

const plain = (name: string): Register => new Register(registerNamed(name).mask, modifiedPointer(name));
const [D0, L0, NSP, ESP, PC] = [
  registerIndex("d0"),
  registerIndex("l0"),
  registerIndex("nsp"),
  registerIndex("esp"),
  registerIndex("pc"),
];
const PC_MASK = registerNamed("pc").mask;

export class RegisterFile {
  readonly d = registersOfFamily("d").map(() => new DataRegister());
  readonly r = registersOfFamily("r").map(plain);
  readonly n = registersOfFamily("n").map(plain);
  readonly m = registersOfFamily("m").map(plain);
  readonly sa = registersOfFamily("sa").map(plain);
  readonly lc = registersOfFamily("lc").map(plain);
  readonly mctl = plain("mctl");
  readonly vba = plain("vba");
  readonly sr = plain("sr");
  readonly emr = new ExceptionRegister(registerNamed("emr").mask);
  /** The active stack pointer and the other one. They trade values when EXP changes, so that no use has to ask. */
  readonly sp = new StackPointer(registerNamed("esp").mask);
  readonly osp = new StackPointer(registerNamed("nsp").mask);
  /** The address of the next set to run. */
  pc = 0;

  /** The 32-bit registers that keep one name. */
  private readonly byName = new Map<string, Register>();
  private readonly dataByName = new Map(this.d.map((register, number) => [`d${number}`, register]));
  private readonly byIndex: { readonly index: number; readonly register: Register }[];

  constructor() {
    for (const letters of ["r", "n", "m", "sa", "lc"] as const) {
      for (const [number, register] of this[letters].entries()) this.byName.set(`${letters}${number}`, register);
    }
    for (const name of ["mctl", "vba", "sr", "emr"] as const) this.byName.set(name, this[name]);
    this.byIndex = [...this.byName].map(([name, register]) => ({ index: registerIndex(name), register }));
    this.byName.set("sp", this.sp).set("osp", this.osp);
  }

  get esp(): StackPointer {
    return this.sr.has(EXP) ? this.sp : this.osp;
  }

  get nsp(): StackPointer {
    return this.sr.has(EXP) ? this.osp : this.sp;
  }

  /** A 32-bit register by an operand's name for it. */
  named(name: string): Register | undefined {
    return this.byName.get(name);
  }

  /** A whole register of any width. */
  whole(name: string): Register | DataRegister | undefined {
    return this.dataByName.get(name) ?? this.byName.get(name);
  }

  dataNamed(name: string): DataRegister {
    return this.dataByName.get(name)!;
  }

  jumpTo(address: number): void {
    this.pc = address & PC_MASK;
  }

  /** Comes after the commit of the stack pointers, which a set writes under its old mode. */
  commitStatus(): void {
    const { sr, sp, osp } = this;
    if ((sr.value ^ sr.next) & EXP) {
      const { value, shadowValid } = sp;
      sp.load(osp.value).shadowValid = osp.shadowValid;
      osp.load(value).shadowValid = shadowValid;
    }
    sr.value = sr.next;
    this.emr.value = this.emr.next;
  }

  load(values: RegisterValues): void {
    for (let n = 0; n < this.d.length; n++) this.d[n]!.load(wrap40(values[D0 + n]!), values[L0 + n]! | 0);
    for (const { index, register } of this.byIndex) register.load(values[index]!);
    this.esp.load(values[ESP]!);
    this.nsp.load(values[NSP]!);
    this.jumpTo(values[PC]!);
  }

  save(values: RegisterValues = newRegisterValues()): RegisterValues {
    for (let n = 0; n < this.d.length; n++) {
      values[D0 + n] = unsigned40(this.d[n]!.value) + 0;
      values[L0 + n] = this.d[n]!.limit;
    }
    for (const { index, register } of this.byIndex) values[index] = register.value >>> 0;
    values[ESP] = this.esp.value >>> 0;
    values[NSP] = this.nsp.value >>> 0;
    values[PC] = this.pc >>> 0;
    return values;
  }
}
