import type { ExceptionKind } from "../../spec/exceptions.js";
import { spec } from "../../spec/spec.js";
import { dollarHex } from "../../support/hex.js";
import { type Clock, NEVER } from "./clock.js";
import { DI, INTERRUPT_LEVEL, LEVEL_SHIFT, NMID } from "./flags.js";
import type { RegisterFile } from "./register-file.js";

export const { kinds: KINDS, figures: FIGURES } = spec.exceptions;
export const HIGHEST_LEVEL = FIGURES["highest-level"].value;
const [FIRST_VECTOR, LAST_VECTOR] = [FIGURES["first-supplied-vector"].value, FIGURES["last-supplied-vector"].value];
const SPACING = FIGURES["vector-spacing"].value;
/** The offsets that a request can supply. */
export const SUPPLIED_VECTORS: readonly number[] = Array.from(
  { length: (LAST_VECTOR - FIRST_VECTOR) / SPACING + 1 },
  (_, index) => FIRST_VECTOR + index * SPACING,
);

/** What the interrupt controller puts before the core (5-47). */
export interface Interrupt {
  /** 1 to 7. An NMI has none. */
  readonly level?: number;
  readonly nmi?: boolean;
  /** The handler's offset from VBA, if it is not the default one. */
  readonly vector?: number;
}

/** Why a request is none that the manual defines, if it is not. */
export function flawOf({ level, nmi = false, vector }: Interrupt): string | undefined {
  if (typeof nmi !== "boolean") return "nmi is true or false";
  if (!nmi && !(Number.isInteger(level) && level! >= 1 && level! <= HIGHEST_LEVEL))
    return `an interrupt is an NMI, or has a level from 1 to ${HIGHEST_LEVEL}`;
  if (vector === undefined || SUPPLIED_VECTORS.includes(vector)) return undefined;
  return `a vector is a multiple of ${dollarHex(SPACING)} from ${dollarHex(FIRST_VECTOR)} to ${dollarHex(LAST_VECTOR)}`;
}

/** One that has arisen, or is to, and has not been taken. */
export interface Exception {
  readonly kind: ExceptionKind;
  readonly vector: number;
  /** 0, unless it is maskable. */
  readonly level: number;
  /** The count of sets from which it can be taken. */
  readonly dueAt: number;
}

export const isExternal = ({ kind }: Exception): boolean => kind === KINDS.nmi || kind === KINDS.interrupt;

const byRank = (a: Exception, b: Exception): number =>
  a.kind.priority - b.kind.priority || b.level - a.level || a.dueAt - b.dueAt;

/** The exceptions that wait for service, and the masks and ranks that choose among them (5-49 to 5-51). */
export class Exceptions {
  /** Best rank first. */
  readonly queue: Exception[] = [];
  /** The earliest `dueAt` in the queue. */
  dueAt = NEVER;
  /** The set behind an illegal or overflow exception: the first of the kind that came last (4-49). */
  offender = 0;
  private offence: ExceptionKind | undefined = undefined;

  constructor(
    private readonly registers: RegisterFile,
    private readonly clock: Clock,
  ) {}

  reset(): void {
    this.queue.length = this.offender = 0;
    this.dueAt = NEVER;
    this.offence = undefined;
  }

  /** An internal exception. Events of one kind share it until it is taken (5-51). */
  raise(vector: number, dueAt: number): void {
    const kind = Object.values(KINDS).find(({ offset }) => offset === vector)!;
    const isShared = this.queue.some((each) => each.kind === kind);
    if (!isShared) this.add({ kind, vector, level: 0, dueAt });
    if (kind === KINDS.trap || (isShared && kind === this.offence)) return;
    this.offence = kind;
    this.offender = this.registers.pc;
  }

  /** A request stays up until it is taken. */
  request({ level = 0, nmi, vector }: Interrupt, dueAt: number): void {
    const kind = nmi ? KINDS.nmi : KINDS.interrupt;
    this.add({ kind, vector: vector ?? kind.offset, level: nmi ? 0 : level, dueAt });
  }

  isDue({ dueAt }: Exception): boolean {
    return dueAt <= this.clock.sets;
  }

  /** Whether its level or NMID keeps it out. Any other request ends WAIT, whatever DI is (5-45). */
  isMasked({ kind, level }: Exception): boolean {
    const { sr, emr } = this.registers;
    if (kind === KINDS.interrupt) return level <= (sr.value & INTERRUPT_LEVEL) >> LEVEL_SHIFT;
    return kind === KINDS.nmi && emr.has(NMID);
  }

  admits(exception: Exception): boolean {
    return !this.isMasked(exception) && !(exception.kind === KINDS.interrupt && this.registers.sr.has(DI));
  }

  winner(): Exception | undefined {
    return this.queue.find((each) => this.isDue(each) && this.admits(each));
  }

  endsWait(): boolean {
    return this.queue.some((each) => isExternal(each) && this.isDue(each) && !this.isMasked(each));
  }

  /** When the next one falls due that is not due yet. */
  get nextAt(): number {
    return this.queue.reduce((next, each) => (this.isDue(each) ? next : Math.min(next, each.dueAt)), NEVER);
  }

  /** Drops one that has been entered, and shuts out its like (5-50). */
  serve(exception: Exception): void {
    const { sr, emr } = this.registers;
    this.queue.splice(this.queue.indexOf(exception), 1);
    this.dueAt = this.queue.reduce((first, { dueAt }) => Math.min(first, dueAt), NEVER);
    if (exception.kind === KINDS.nmi) emr.load(emr.value | NMID);
    if (exception.kind === KINDS.interrupt) sr.load((sr.value & ~INTERRUPT_LEVEL) | (exception.level << LEVEL_SHIFT));
  }

  private add(exception: Exception): void {
    this.queue.push(exception);
    this.queue.sort(byRank);
    this.dueAt = Math.min(this.dueAt, exception.dueAt);
  }
}
