import type { Core } from "../../reference/core/core.js";
import { eonceRegisterAt } from "../../reference/core/eonce.js";
import { type Exception, HIGHEST_LEVEL, isExternal, KINDS } from "../../reference/core/exceptions.js";
import { DI, DOVF, EXP, INTERRUPT_LEVEL, LEVEL_SHIFT, LOOP_FLAGS, OVE, SLF } from "../../reference/core/flags.js";
import { IMPRECISE_DELAY } from "../../reference/core/sequencer.js";
import type { ExceptionKind } from "../../spec/exceptions.js";
import type { Distinct } from "../../support/distinct.js";
import { cross, range } from "../../support/lists.js";
import { eoncePlaceOf } from "../oracle/debug-unit.js";
import type { Observation } from "../oracle/observation.js";
import { type Bin, type BinKind, binId, binOf } from "./bin.js";

const [INTERRUPTS, EXCEPTIONS, EONCE] = ["interrupts", "exceptions in running code", "eonce"];

/** Where the flow stands, between two sets. */
const Place = {
  straight: "in straight code",
  slot: "before a delay slot",
  wrap: "before a loop's wrap",
  short: "in a short loop",
  long: "in a long loop",
  wait: "during WAIT",
} as const;
type Place = (typeof Place)[keyof typeof Place];

const [EXTERNAL, IMPRECISE] = [
  [KINDS.interrupt, KINDS.nmi],
  [KINDS.illegal, KINDS.overflow],
];
const RUNNING = [Place.straight, Place.slot, Place.wrap, Place.short, Place.long];
const JUMPS: readonly Place[] = [Place.slot, Place.wrap];

const levelName = (level: number, mask: number): string => `level ${level} under I=${mask}`;
const arisesName = ({ name }: ExceptionKind, place: Place): string => `${name} arises ${place}`;
const aheadName = ({ name }: ExceptionKind, sets: number, place: Place): string =>
  `${name} arises ${sets} sets ${place}`;
const vectorName = ({ name }: ExceptionKind, isDefault: boolean): string =>
  `${name} taken at ${isDefault ? "its default" : "a supplied"} vector`;
const modeName = ({ name }: ExceptionKind, exp: boolean): string =>
  `${name} taken in ${exp ? "exception" : "normal"} mode`;
const againName = ({ name }: ExceptionKind): string => `${name} arises again`;
const overflowName = (enabled: boolean, flagged: boolean): string => `overflow with OVE=${+enabled}, DOVF=${+flagged}`;
const accessName = (register: string, writes: boolean): string => `${register} ${writes ? "written" : "read"}`;
const Masking = {
  di: "interrupt held by DI",
  nmid: "nmi held by NMID",
  nmiUnderDi: "nmi taken under DI",
  unmasked: "taken after it was masked",
  chosen: "taken before another that is up",
  sleeps: "WAIT goes on under a masked request",
  wakes: "WAIT ends under DI",
} as const;

const BOTH = [false, true];
const ACCESSES = [
  ...cross(["ESR", "EMCR", "ECNT_VAL", "ECNT_EXT"], BOTH),
  ["PC_EXCP", false],
  ["ECNT_CTRL", true],
] as const;

const NAMES: Readonly<Record<string, readonly string[]>> = {
  [INTERRUPTS]: [
    ...cross(range(HIGHEST_LEVEL), range(HIGHEST_LEVEL + 1)).map(([level, mask]) => levelName(level + 1, mask)),
    ...cross(EXTERNAL, [...RUNNING, Place.wait]).map((each) => arisesName(...each)),
    ...cross(EXTERNAL, BOTH).flatMap((each) => [vectorName(...each), modeName(...each)]),
    ...EXTERNAL.map(againName),
    ...Object.values(Masking),
  ],
  [EXCEPTIONS]: [
    ...cross(IMPRECISE, RUNNING)
      // ILLEGAL shares a set with no jump.
      .filter(([kind, place]) => kind !== KINDS.illegal || place !== Place.slot)
      .map((each) => arisesName(...each)),
    ...cross(IMPRECISE, range(IMPRECISE_DELAY), JUMPS).map(([kind, sets, place]) => aheadName(kind, sets + 1, place)),
    // The rules keep a change of flow out of delay slots, short loops and the end of long ones.
    ...[Place.straight, Place.long].map((place) => arisesName(KINDS.trap, place)),
    ...[KINDS.trap, KINDS.illegal].map(againName),
    ...cross(BOTH, BOTH).map((each) => overflowName(...each)),
  ],
  [EONCE]: ACCESSES.map(([register, writes]) => accessName(register, writes)),
};

const BIN_KINDS: Readonly<Record<string, BinKind>> = {
  [INTERRUPTS]: "interrupt",
  [EXCEPTIONS]: "flow outcome",
  [EONCE]: "debug unit",
};

export const exceptionBins = (): Bin[] =>
  Object.entries(NAMES).flatMap(([owner, names]) => names.map((name) => binOf(BIN_KINDS[owner]!, owner, name)));

/** The bins and features that a run earns by its interrupts, its exceptions and its use of the debug unit. */
export class ExceptionCredits {
  /** When each was first seen to have arisen. */
  private readonly arisen = new Map<Exception, number>();
  /** Whether an interrupt has come since the last call. */
  private wasInterrupted = false;
  private readonly masked = new Set<Exception>();

  constructor(
    private readonly core: Core,
    private readonly into: { readonly bins: Distinct; readonly features: Distinct },
  ) {}

  private credit(owner: string, name: string): void {
    if (NAMES[owner]!.includes(name)) this.into.bins.add(binId(owner, name));
  }

  ran(seen: Observation): void {
    if (this.wasInterrupted && seen.instruction.form.reads.includes("RAS"))
      this.into.features.add("returns after an interrupt");
    if (this.wasInterrupted && seen.instruction.form.traits.has("call")) this.wasInterrupted = false;
    const place = eoncePlaceOf(seen);
    const register = place === undefined ? undefined : eonceRegisterAt(place);
    if (!register) return;
    this.credit(EONCE, accessName(register.name, seen.stored.length > 0));
    this.into.features.add("the debug unit").add(`the register ${register.name}`);
  }

  overflowed(): void {
    const { sr, emr } = this.core.registers;
    this.credit(EXCEPTIONS, overflowName(sr.has(OVE), emr.has(DOVF)));
    if (sr.has(OVE) && emr.has(DOVF)) this.into.features.add("an overflow with OVE and DOVF set");
  }

  private get place(): Place {
    const { sequencer, registers } = this.core;
    if (sequencer.waiting) return Place.wait;
    if (sequencer.jumping) return sequencer.inDelaySlot ? Place.slot : Place.wrap;
    return registers.sr.has(SLF) ? Place.short : registers.sr.has(LOOP_FLAGS) ? Place.long : Place.straight;
  }

  /** Between two sets, while anything is in the queue. */
  beforeChoice(): void {
    const { sequencer, sets } = this.core;
    const { place } = this;
    for (const exception of sequencer.exceptions.queue) {
      const { kind } = exception;
      const external = isExternal(exception);
      if (external && !sequencer.exceptions.isDue(exception)) continue;
      const owner = external ? INTERRUPTS : EXCEPTIONS;
      const since = this.arisen.get(exception);
      if (since === undefined) {
        if ([...this.arisen.keys()].some((each) => each.kind === kind)) this.credit(owner, againName(kind));
        this.credit(owner, arisesName(kind, place));
        this.arisen.set(exception, sets);
      } else {
        this.credit(owner, aheadName(kind, sets - since, place));
      }
      const name = external ? "interrupts" : "exceptions";
      if (place !== Place.straight) this.into.features.add(`${name} ${place}`);
      if (this.core.registers.sr.has(LOOP_FLAGS)) this.into.features.add(`${name} in a loop`);
      if (external) this.requestIsUp(exception, place);
      else if (this.core.registers.sr.has(DI)) this.into.features.add("exceptions under DI");
    }
  }

  private requestIsUp(request: Exception, place: Place): void {
    const { exceptions } = this.core.sequencer;
    const { sr } = this.core.registers;
    const isNmi = request.kind === KINDS.nmi;
    this.into.features.add(INTERRUPTS).add(isNmi ? "NMI" : "maskable interrupts");
    const mask = (sr.value & INTERRUPT_LEVEL) >> LEVEL_SHIFT;
    if (!isNmi && !sr.has(DI)) this.credit(INTERRUPTS, levelName(request.level, mask));
    if (!isNmi && request.level === mask) this.into.features.add("requests at the level of the mask");
    if (isNmi && sr.has(DI)) this.into.features.add("NMI under DI");
    if (isNmi && mask === HIGHEST_LEVEL) this.into.features.add("NMI under the highest mask");
    if (exceptions.admits(request)) return;
    this.masked.add(request);
    const byDi = !exceptions.isMasked(request);
    this.into.features.add(`requests held by ${byDi ? "DI" : isNmi ? "NMID" : "their level"}`);
    if (byDi || isNmi) this.credit(INTERRUPTS, byDi ? Masking.di : Masking.nmid);
    if (place === Place.wait) this.credit(INTERRUPTS, byDi ? Masking.wakes : Masking.sleeps);
  }

  /** Before the entry. */
  requestTaken(request: Exception): void {
    const { exceptions } = this.core.sequencer;
    const { sr } = this.core.registers;
    const { kind, vector } = request;
    const isChosen = exceptions.queue.some(
      (each) => each !== request && exceptions.isDue(each) && exceptions.admits(each),
    );
    this.credit(INTERRUPTS, vectorName(kind, vector === kind.offset));
    this.credit(INTERRUPTS, modeName(kind, sr.has(EXP)));
    if (sr.has(DI)) this.credit(INTERRUPTS, Masking.nmiUnderDi);
    if (this.masked.has(request)) this.credit(INTERRUPTS, Masking.unmasked);
    if (isChosen) this.credit(INTERRUPTS, Masking.chosen);
    const { features } = this.into;
    features
      .add("interrupt entry")
      .add(vector === kind.offset ? `the default vector of ${kind.name}` : "supplied vectors");
    if (this.masked.has(request)) features.add("requests that are taken once unmasked");
    this.wasInterrupted = true;
    if (isChosen) features.add("priority among requests");
  }
}
