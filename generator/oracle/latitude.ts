import { LONG_BYTES } from "../../reference/core/bits.js";
import { NEVER } from "../../reference/core/clock.js";
import type { Core } from "../../reference/core/core.js";
import { HIGHEST_LEVEL, KINDS } from "../../reference/core/exceptions.js";
import { newRegisterValues, type RegisterValues } from "../../reference/core/register-file.js";
import { PROTECTED_SETS } from "../../reference/core/sequencer.js";
import type { DecodedSet } from "../../reference/encoding/decode.js";
import { spec } from "../../spec/spec.js";
import { parseHex } from "../../support/hex.js";
import { cross, range } from "../../support/lists.js";
import { BYTE_MASK } from "../../support/sizes.js";
import type { Request } from "../contract/protocol.js";
import { LONG_MASK, wholeMask } from "./places.js";
import type { Standings } from "./standings.js";
import { type Course, LONGEST_DELAY, type Start, TimedCore, type Timing } from "./timings.js";
import { Uncertainty, without } from "./uncertainty.js";

// The manual does not fix the set at which a request or an imprecise exception is taken. So such a run is repeated under
// every delay, and only what they all leave alike stays firm.

const DELAYS = range(LONGEST_DELAY + 1);
const EXTREMES = [0, LONGEST_DELAY];
const UNIFORM: readonly Timing[] = DELAYS.map((delay) => ({ delays: [delay] }));
const FROM_UNMASKING = UNIFORM.slice(1).map((timing) => ({ ...timing, fromUnmasking: true }));
const UNGUARDED = UNIFORM.map((timing) => ({ ...timing, ignoresGuards: true }));
/** Exceptions in a row overtake each other: two by any number of steps, and three in any order. */
const MIXED: readonly Timing[] = [
  ...DELAYS.slice(1).flatMap((delay) => [{ delays: [0, delay] }, { delays: [delay, 0] }]),
  ...cross(EXTREMES, EXTREMES, EXTREMES).map((delays) => ({ delays })),
];

/** The most steps that one exception can cost a late implementation more than an early one. */
export const LONGEST_HOLD = LONGEST_DELAY + PROTECTED_SETS;

/** Whether a set that has just run was a branch to itself, with no request still to rise. */
export function isParked({ registers, sequencer }: Core, { members, address }: DecodedSet): boolean {
  const [target] = members[0]?.instruction.operands ?? [];
  const spins = members.length === 1 && target?.kind === "target" && target.address === address;
  return spins && registers.pc >>> 0 === address && sequencer.exceptions.nextAt === NEVER;
}

/** One handler for each level, and one for each other kind of exception. */
const DEEPEST_NESTING = HIGHEST_LEVEL + Object.keys(KINDS).length;
const STATUS_REGISTERS = ["sr", "emr"];

let timed: TimedCore | undefined;
const [ours, theirs] = [newRegisterValues(), newRegisterValues()];

/** Compares other timings with the run that the oracle has followed. */
class Comparison {
  readonly courses: Course[] = [];

  constructor(
    private readonly start: Start,
    private readonly followed: Core,
    private readonly written: readonly number[],
  ) {
    followed.registers.save(ours);
  }

  markDifferences(timings: readonly Timing[], into: Uncertainty): void {
    timed ??= new TimedCore();
    const { registers, memory } = timed.core;
    for (const timing of timings) {
      const course = timed.run(this.start, timing);
      this.courses.push(course);
      if (!course.settled || registers.pc !== this.followed.registers.pc) into.everything = true;
      registers.save(theirs);
      for (let index = 0; index < ours.length; index++) {
        if (ours[index] === theirs[index]) continue;
        const { name } = spec.registers[index]!;
        into.add(name, STATUS_REGISTERS.includes(name) ? (ours[index]! ^ theirs[index]!) >>> 0 : wholeMask(name));
      }
      for (const addresses of [this.written, course.written]) {
        for (const address of addresses) {
          const differs = memory.readByte(address) !== this.followed.memory.readByte(address);
          if (differs) into.addLong(address - (address % LONG_BYTES), LONG_MASK);
        }
      }
    }
  }

  /** Where the cut moves, the handlers' longs could lie above any ESP, nested in any order, and hold anything. */
  movingFrames(): Set<number> {
    const { courses } = this;
    const first = String(courses[0]!.cuts);
    if (courses.every(({ cuts }) => String(cuts) === first)) return new Set(courses[0]!.imprecise);
    const bytes = Math.max(...courses.map(({ depth, cuts }) => depth * Math.min(cuts.length + 1, DEEPEST_NESTING)));
    const tops = new Set(courses.flatMap(({ tops }) => tops));
    return new Set(
      [...tops].flatMap((top) => range(bytes / LONG_BYTES).map((long) => (top + long * LONG_BYTES) >>> 0)),
    );
  }

  some(test: (course: Course) => boolean): boolean {
    return this.courses.some(test);
  }
}

/** Makes doubtful what is not open already, and says whether there was any. */
function addUnlessOpen({ everything, registers, bytes }: Uncertainty, { open, doubtful }: Standings): boolean {
  const names = [...registers].filter(([name, bits]) => without(bits, open.of(name)) !== 0);
  const addresses = [...bytes.keys()].filter((address) => open.bytes.get(address) !== BYTE_MASK);
  for (const [name, bits] of names) doubtful.add(name, bits);
  doubtful.addBytes(addresses);
  doubtful.everything ||= everything;
  return everything || names.length + addresses.length > 0;
}

/** Takes from a finished run's standings whatever another timing would change. */
export function allowLatitude(
  request: Request<"execute">,
  values: RegisterValues,
  followed: Core,
  written: readonly number[],
  standings: Standings,
): void {
  const blocks = request.memory.map(({ address, bytes }) => ({
    address: parseHex(address),
    bytes: Buffer.from(bytes, "hex"),
  }));
  const start = { ...request, values, blocks };
  const { open } = standings;
  const comparison = new Comparison(start, followed, written);
  const requests = start.interrupts ?? [];
  const timings = [...UNIFORM, ...(requests.length > 0 ? FROM_UNMASKING : [])];
  comparison.markDifferences(timings, open);
  if (comparison.some(({ cuts }) => cuts.length > 1)) comparison.markDifferences(MIXED, open);
  if (requests.some(({ nmi }) => !nmi) && comparison.some(({ guessedLevel }) => guessedLevel)) {
    const keeping = timings.map((timing) => ({ ...timing, keepsLevel: true }));
    comparison.markDifferences(keeping, open);
  }

  const unguarded = new Uncertainty(followed.memory.littleEndian);
  if (comparison.some(({ guarded }) => guarded)) comparison.markDifferences(UNGUARDED, unguarded);

  for (const address of comparison.movingFrames()) open.addLong(address, LONG_MASK);

  if (addUnlessOpen(unguarded, standings)) standings.note("guarded-boundary");
  if (requests.length > 0) standings.note("interrupt-delay");
  if (comparison.some(({ imprecise }) => imprecise.length > 0)) standings.note("imprecise-exception");
  for (const { points } of comparison.courses) for (const id of points) standings.note(id);
  if (comparison.some(({ points }) => points.has("leaving-halt"))) open.everything = true;
  standings.afterSet();
}
