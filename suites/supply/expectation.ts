import type { Hello } from "../../generator/contract/protocol.js";
import { wholeMask } from "../../generator/oracle/places.js";
import { without } from "../../generator/oracle/uncertainty.js";
import { newRegisterValues, type RegisterValues, registerValuesOf } from "../../reference/core/register-file.js";
import type { RegisterSpec } from "../../spec/registers.js";
import { spec } from "../../spec/spec.js";
import { rememberingLast } from "../../support/memo.js";
import { keyOf, Mark, numberOfName, type Skimmer } from "../../support/skimmer.js";
import { ignoredOf } from "../fit/ignored.js";
import { leaveSameMemory, Span } from "../judge/same-memory.js";

// Whether a line plainly says what a case expects, as most do. The case then passes, whatever else it holds. This may
// miss a right reply, which only costs time: the judge gets every line that is not accepted here.

/** What an execute case expects. Its parts are worked out only if they are needed. */
export interface Expectation {
  /** Sets the registers that change, and gives their number. */
  putChanges(values: RegisterValues): number;
  /** Sets all registers as they start, if it can. */
  putStart(values: RegisterValues): boolean;
  writes(): readonly Span[] | undefined;
  memory(): readonly Span[];
}

const Key = {
  id: keyOf("id"),
  registers: keyOf("registers"),
  memory: keyOf("memory"),
  cycles: keyOf("cycles"),
  address: keyOf("address"),
  bytes: keyOf("bytes"),
} as const;
const PLACES = new Map(
  spec.registers.flatMap(({ name, index }) => (numberOfName(name) > 0 ? [[numberOfName(name), index]] : [])),
);
export const NO_SPANS: readonly Span[] = [];

/** In place of a change. No value is negative. */
const [UNCHANGED, SEEN] = [-1, -2];
const [changes, start] = [newRegisterValues(), newRegisterValues()];

/** By register, the bits that an implementation does not model. */
export const ignoredBitsOf = rememberingLast(({ ignore }: Hello): RegisterValues | undefined => {
  const ignored = ignoredOf(ignore);
  return ignored && registerValuesOf(({ name }) => ignored.of(name));
});

function agrees(value: number, wanted: number, place: number, ignored: RegisterValues | undefined): boolean {
  if (value === wanted) return true;
  const bits = ignored?.[place];
  const { name } = spec.registers[place] as RegisterSpec;
  return !!bits && wanted >= 0 && value <= wholeMask(name) && without(value, bits) === without(wanted, bits);
}

/** Passes the registers, and says whether they leave all that is judged as it is expected. */
function hasRegisters(reply: Skimmer, expectation: Expectation, ignored: RegisterValues | undefined): boolean {
  for (let place = 0; place < changes.length; place++) changes[place] = UNCHANGED;
  let missing = expectation.putChanges(changes);
  let hasStart = false;
  if (!reply.takes(Mark.object)) return false;
  for (let isFirst = true; !reply.takes(Mark.objectEnd); isFirst = false) {
    const place = isFirst || reply.takes(Mark.comma) ? PLACES.get(reply.name()) : undefined;
    if (place === undefined || !reply.takes(Mark.colon)) return false;
    if (changes[place] === UNCHANGED) {
      hasStart ||= expectation.putStart(start);
      if (!hasStart || !agrees(reply.hex(), start[place] as number, place, ignored)) return false;
    } else {
      if (!agrees(reply.hex(), changes[place] as number, place, ignored)) return false;
      changes[place] = SEEN;
      missing--;
    }
  }
  if (missing === 0) return true;
  if (!ignored || !(hasStart || expectation.putStart(start))) return false;
  return changes.every((change, place) => change < 0 || agrees(start[place] as number, change, place, ignored));
}

/** The next list of blocks, whatever their strings hold. */
export function skimBlocks(json: Skimmer): readonly Span[] | undefined {
  if (!json.takes(Mark.list)) return undefined;
  if (json.takes(Mark.listEnd)) return NO_SPANS;
  const spans: Span[] = [];
  do {
    if (!json.takes(Mark.object) || !json.takesKey(Key.address)) return undefined;
    const address = json.hex();
    if (!json.takes(Mark.comma) || !json.takesKey(Key.bytes)) return undefined;
    const at = json.string();
    spans.push(new Span(address, json.bytes, at, json.at - 1 - at));
    if (!json.takes(Mark.objectEnd)) return undefined;
  } while (json.takes(Mark.comma));
  return json.takes(Mark.listEnd) ? spans : undefined;
}

/** Without `wantedCycles`, any count passes. */
export function isExpectedState(
  reply: Skimmer,
  id: number,
  expectation: Expectation,
  wantedCycles: number | undefined,
  ignored: RegisterValues | undefined,
): boolean {
  let hasId = false;
  let hasChanges = false;
  let hasCycles = wantedCycles === undefined;
  let given: readonly Span[] | undefined;
  if (!reply.takes(Mark.object)) return false;
  do {
    let isRight = false;
    if (reply.takesKey(Key.id)) isRight = hasId = reply.count() === id;
    else if (reply.takesKey(Key.registers)) isRight = hasChanges = hasRegisters(reply, expectation, ignored);
    else if (!given && reply.takesKey(Key.memory)) {
      given = skimBlocks(reply);
      isRight = given !== undefined;
    } else if (reply.takesKey(Key.cycles)) {
      const cycles = reply.count();
      isRight = hasCycles = cycles === (wantedCycles ?? cycles);
    }
    if (!isRight) return false;
  } while (reply.takes(Mark.comma));
  if (!reply.takes(Mark.objectEnd) || !reply.isAtEnd || !hasId || !hasChanges || !hasCycles) return false;
  const writes = expectation.writes();
  given ??= NO_SPANS;
  return writes === given || (writes !== undefined && leaveSameMemory(() => expectation.memory(), writes, given));
}

/** Passes the opening of a reply, up to the field after its id. */
export const opensWith = (reply: Skimmer, id: number): boolean =>
  reply.takes(Mark.object) && reply.takesKey(Key.id) && reply.count() === id && reply.takes(Mark.comma);
