import { BANK_SIZE } from "../encoding/names.js";
import { reverse32 } from "./bits.js";
import type { Register } from "./register.js";
import type { RegisterFile } from "./register-file.js";

/** How a count moves a pointer. */
export interface Stride {
  /** Bytes for each count; negative for a subtraction. */
  readonly scale: number;
  /** Bytes in one element. */
  readonly width: number;
}

export const strideOf = (scale: number, width = Math.abs(scale)): Stride => ({ scale, width });

/** The codes of an MCTL field (2-37). The last two take the number of Mj in their low bits. */
export const Modifier = { linear: 0b0000, reverseCarry: 0b0001, modulo: 0b1000, wrapAround: 0b1100 } as const;
export const MODIFIER_BITS = 4;
export const MODIFIER_MASK = 0b1111;
export const MODULUS_MASK = 0b0011;

/** The address arithmetic of 2.3.4. */
export class Agu {
  constructor(private readonly registers: RegisterFile) {}

  modifierOf({ pointer }: Register): number {
    return pointer < 0 ? Modifier.linear : (this.registers.mctl.value >> (pointer * MODIFIER_BITS)) & MODIFIER_MASK;
  }

  baseOf({ pointer }: Register): number {
    return this.registers.r[pointer + BANK_SIZE]!.value;
  }

  modulusOf(modifier: number): number {
    return this.registers.m[modifier & MODULUS_MASK]!.value;
  }

  /** The register moved by `count` strides, in the arithmetic that MCTL selects for it. */
  add(register: Register, count: number, stride: Stride): number {
    const linear = (register.value + Math.imul(count, stride.scale)) | 0;
    const modifier = this.modifierOf(register);
    return modifier === Modifier.linear ? linear : this.modified(register, count, stride, linear, modifier);
  }

  private modified(register: Register, count: number, stride: Stride, linear: number, modifier: number): number {
    if (modifier >= Modifier.wrapAround) return this.wrapAround(register.value, linear, this.modulusOf(modifier));
    if (modifier >= Modifier.modulo) {
      return this.modulo(linear, (count ^ stride.scale) < 0, this.baseOf(register), this.modulusOf(modifier));
    }
    return modifier === Modifier.reverseCarry ? this.reverseCarry(register.value, count, stride) : linear;
  }

  /** Tests only the bound that the pointer moves towards, and corrects at most once. */
  modulo(linear: number, down: boolean, base: number, modulus: number): number {
    if (down) return ((linear - base) | 0) < 0 ? (linear + modulus) | 0 : linear;
    return ((linear - base - modulus) | 0) < 0 ? linear : (linear - modulus) | 0;
  }

  wrapAround(pointer: number, linear: number, modulus: number): number {
    return (pointer & ~modulus) | (linear & modulus);
  }

  reverseCarry(pointer: number, count: number, { scale, width }: Stride): number {
    const distance = reverse32(Math.imul(count, Math.abs(scale)));
    return reverse32((reverse32(pointer) + (scale < 0 ? -distance : distance)) | 0) & -width;
  }
}
