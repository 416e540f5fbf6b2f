import type { EonceField, EonceRegister } from "../../spec/eonce.js";
import { ADDRESS_SPACE } from "../../spec/registers.js";
import { spec } from "../../spec/spec.js";
import { InputError } from "../../support/input.js";
import { BYTE_BITS } from "../../support/sizes.js";
import { LONG_BITS, LONG_BYTES, TWO_31 } from "./bits.js";
import type { Clock } from "./clock.js";
import type { Exceptions } from "./exceptions.js";
import type { Device } from "./memory.js";

/** What a chip decides: where the debug unit's registers lie, and which core it says it is. */
export interface EonceWiring {
  readonly base: number;
  readonly scid: number;
}

/** An offset has seven bits (4-8). */
const OFFSETS = 2 ** 7;
export const EONCE_BYTES = OFFSETS * LONG_BYTES;
/** The MSC8101's base, and the core of its revision A. */
export const USUAL_WIRING: EonceWiring = {
  base: 0x00effe00,
  scid: spec.eonce.cores.find(({ chips }) => chips.includes("MSC8101 rev A"))!.scid,
};

export const eonceRegister = (name: string): EonceRegister => spec.eonce.registers.get(name)!;
export const eonceField = (name: string): EonceField => spec.eonce.fields.get(name)!;
const REGISTERS = new Map([...spec.eonce.registers.values()].map((register) => [register.offset, register]));
/** `place` counts bytes from the base. */
export const eonceRegisterAt = (place: number): EonceRegister | undefined =>
  REGISTERS.get(Math.floor(place / LONG_BYTES));

const inField = ({ mask }: EonceField, value: number): number => value * (mask & -mask);
const [ESR, PC_EXCP, ECNT_CTRL, ECNT_VAL] = ["ESR", "PC_EXCP", "ECNT_CTRL", "ECNT_VAL"].map(
  (name) => eonceRegister(name).offset,
) as [number, number, number, number];
const [SCID, RESERVED, ENABLE, SOURCE] = ["SCID", "RESERVED", "ECNTEN", "ECNTWHAT"].map(eonceField) as [
  EonceField,
  EonceField,
  EonceField,
  EonceField,
];
/** The value of ECNT_CTRL that counts clocks from now on. */
export const COUNT_CLOCKS = inField(ENABLE, ENABLE.code!) | inField(SOURCE, SOURCE.code!);

/** Why no chip can be wired so, if none can. */
export function wiringFlawOf({ base, scid }: EonceWiring): string | undefined {
  if (!Number.isInteger(base) || base < 0 || base % LONG_BYTES !== 0 || base + EONCE_BYTES > ADDRESS_SPACE)
    return `the EOnCE's base is a multiple of ${LONG_BYTES}, with ${EONCE_BYTES} bytes of addresses from it on`;
  const bits = inField(SCID, scid);
  const fits = Number.isInteger(scid) && bits === (bits & SCID.mask & ~RESERVED.mask);
  return fits ? undefined : "an SCID has seven bits, of which bit 3 is 0";
}

export function wiringAt(base: number, scid: number = USUAL_WIRING.scid): EonceWiring {
  const flaw = wiringFlawOf({ base, scid });
  if (flaw) throw new InputError(flaw);
  return { base, scid };
}

/**
 * The debug unit's registers, as a program sees them: the core's identity, PC_EXCP, and the event counter on clocks.
 * The others only keep what is written.
 */
export class Eonce implements Device {
  readonly length = EONCE_BYTES;
  readonly base: number;
  /** Told of a write that asks for more than that. */
  onUnmodelled: ((register: string) => void) | undefined = undefined;

  private readonly values = new Array<number>(OFFSETS).fill(0);
  /** The cycle up to which ECNT_VAL has counted. */
  private countedTo = 0;
  private hasExpired = false;

  constructor(
    { base, scid }: EonceWiring,
    private readonly clock: Clock,
    private readonly exceptions: Pick<Exceptions, "offender">,
  ) {
    this.base = base | 0;
    this.values[ESR] = inField(SCID, scid);
  }

  // A narrower access finds the high half 2 bytes above the low one, in both byte orders (4-30).
  read(place: number, width: number): number {
    this.update();
    const unused = LONG_BITS - width * BYTE_BITS;
    return ((this.values[Math.floor(place / LONG_BYTES)]! >> ((place % LONG_BYTES) * BYTE_BITS)) << unused) >> unused;
  }

  write(place: number, width: number, value: number): void {
    const register = eonceRegisterAt(place);
    if (!register) return;
    this.update();
    const { offset, writable, readable, name } = register;
    const shift = (place % LONG_BYTES) * BYTE_BITS;
    const mask = ((-1 >>> (LONG_BITS - width * BYTE_BITS)) << shift) & writable;
    const written = (this.values[offset]! & ~mask) | ((value << shift) & mask);
    this.values[offset] = written;
    if (offset === ECNT_VAL || offset === ECNT_CTRL) this.hasExpired = false;
    const isUnmodelled = offset === ECNT_CTRL ? written & ENABLE.mask && written !== COUNT_CLOCKS : written & ~readable;
    if (mask !== 0 && isUnmodelled) this.onUnmodelled?.(name);
  }

  /** The counter runs down to 0 and stops there. Started at 0, it counts 2^31 events (4-50). */
  private update(): void {
    const { values, clock } = this;
    const elapsed = clock.cycles - this.countedTo;
    this.countedTo = clock.cycles;
    values[PC_EXCP] = this.exceptions.offender;
    const counts = (values[ECNT_CTRL]! & (ENABLE.mask | SOURCE.mask)) === COUNT_CLOCKS;
    if (!counts || elapsed === 0 || this.hasExpired) return;
    values[ECNT_VAL] = Math.max((values[ECNT_VAL] || TWO_31) - elapsed, 0);
    this.hasExpired = values[ECNT_VAL] === 0;
  }
}
